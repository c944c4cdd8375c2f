import { logFactorial } from "./gamma.js";
import { checked, requireThat, type Sample, type TestResult } from "./samples.js";

/** Two samples get an exact probability up to this size of each. */
const MOST_EXACT = 10_000;

/** Kolmogorov-Smirnov, against a continuous distribution function or a second sample. Ties make it conservative. */
export function ksTest(values: Sample, against: Sample | ((value: number) => number)): TestResult {
  const sorted = checked("ksTest", values).sort();
  if (typeof against !== "function") return twoSamples(sorted, checked("ksTest", against).sort());
  const n = sorted.length;
  let statistic = 0;
  for (let i = 0; i < n; i++) {
    const below = against(sorted[i]);
    if (!(below >= 0 && below <= 1)) {
      requireThat(false, "ksTest", `the function gives ${below} at ${sorted[i]}`, "It must give a probability.");
    }
    statistic = Math.max(statistic, below - i / n, (i + 1) / n - below);
  }
  return { statistic, pValue: kolmogorovTail(statistic, n) };
}

function twoSamples(a: Float64Array, b: Float64Array): TestResult {
  const [m, n] = [a.length, b.length];
  let widest = 0;
  for (let i = 0, j = 0; i < m && j < n; ) {
    const value = Math.min(a[i], b[j]);
    while (i < m && a[i] === value) i++;
    while (j < n && b[j] === value) j++;
    widest = Math.max(widest, Math.abs(i * n - j * m));
  }
  const statistic = widest / (m * n);
  const exact = Math.max(m, n) <= MOST_EXACT;
  return {
    statistic,
    pValue: exact ? pathTail(widest, m, n) : kolmogorovTail(statistic, Math.round((m * n) / (m + n))),
  };
}

/** The chance that a random merging of m and n values has |i n - j m| >= `widest` after some i and j of them. */
function pathTail(widest: number, m: number, n: number): number {
  if (widest === 0) return 1;
  // The share of the paths to (i, j) that have been outside the band. It is 1 outside, and never needs a subtraction.
  const left = new Float64Array(n + 1).fill(1);
  for (let i = 0, from = 0; i <= m; i++) {
    while (from <= n && i * n - from * m >= widest) left[from++] = 1;
    for (let j = from; j <= n && j * m - i * n < widest; j++) {
      left[j] = i + j === 0 ? 0 : (i * left[j] + (j > 0 ? j * left[j - 1] : 0)) / (i + j);
    }
  }
  return left[n];
}

/** The chance of a distance of d or more among n values, by the regions of Simard & L'Ecuyer 2011, J. Stat. Softw. 39. */
export function kolmogorovTail(d: number, n: number): number {
  const square = n * d * d;
  if (n * d <= 0.5) return 1;
  if (d >= 1 || square >= 370) return 0;
  if (d >= 0.5 || square > (n <= 140 ? 4 : 2.2)) return Math.min(1, 2 * oneSidedTail(d, n));
  const exact = n <= 140 || (n <= 100_000 && n * d ** 1.5 <= 1.4);
  return Math.max(0, Math.min(1, 1 - (exact ? withinBand(d, n) : withinBandSeries(d, n))));
}

/** Birnbaum & Tingey 1951, Ann. Math. Stat. 22, 592. Past 100,000 values its expansion is good to about 1e-6. */
function oneSidedTail(d: number, n: number): number {
  if (n > 100_000) {
    const square = n * d * d;
    return Math.exp(-2 * square - (2 * d) / 3 - (4 * square * square - 4 * square + 0.5) / (9 * n));
  }
  let total = 0;
  const logOrders = logFactorial(n);
  for (let j = 0; j < n * (1 - d); j++) {
    const logWays = logOrders - logFactorial(j) - logFactorial(n - j);
    const place = Math.min(1, d + j / n);
    total += Math.exp(logWays + (n - j) * Math.log1p(-place) + (j - 1) * Math.log(place));
  }
  return d * total;
}

/** Durbin 1968, Ann. Math. Stat. 39, 398: a Poisson process is stepped n times between the two bounds. */
function withinBand(d: number, n: number): number {
  const k = Math.ceil(n * d);
  const [size, h] = [2 * k - 1, k - n * d];
  const inverseFactorials = [1];
  for (let i = 1; i <= size; i++) inverseFactorials.push(inverseFactorials[i - 1] / i);
  const step = Array.from({ length: size }, (_, i) =>
    new Float64Array(Math.min(size, i + 2)).map((_, j) => {
      const [first, last, jump] = [j === 0, i === size - 1, i - j + 1];
      const corner = first && last ? Math.max(0, 2 * h - 1) ** size : 0;
      return (1 - (Number(first) + Number(last)) * h ** jump + corner) * inverseFactorials[jump];
    }),
  );
  let [state, next] = [new Float64Array(size), new Float64Array(size)];
  state[k - 1] = 1;
  for (let done = 0; done < n; done++) {
    for (let i = 0; i < size; i++) {
      const row = step[i];
      let total = 0;
      // Jumps of more than 24 have a chance below 1e-25.
      for (let j = Math.max(0, i - 23); j < row.length; j++) total += row[j] * state[j];
      next[i] = total / Math.E;
    }
    [state, next] = [next, state];
  }
  return state[k - 1] * Math.exp(logFactorial(n) + n - n * Math.log(n));
}

/** Pelz & Good 1976, J. R. Stat. Soc. B 38, 152: four terms in powers of 1 / sqrt(n). */
function withinBandSeries(d: number, n: number): number {
  const z = Math.sqrt(n) * d;
  const s = z * z;
  let [k0, k1, k2, k3] = [0, 0, 0, 0];
  for (let k = 1; k <= 20; k++) {
    const [odd, even] = [(Math.PI * (k - 0.5)) ** 2, (Math.PI * k) ** 2];
    const [atOdd, atEven] = [Math.exp(-odd / (2 * s)), Math.exp(-even / (2 * s))];
    k0 += atOdd / z;
    k1 += ((odd - s) * atOdd) / (6 * s * s);
    k2 += ((6 * s ** 3 + 2 * s * s + (2 * s * s - 5 * s) * odd + (1 - 2 * s) * odd ** 2) * atOdd) / (72 * z ** 7);
    k2 -= (even * atEven) / (36 * z ** 3);
    const cubic = (5 - 30 * s) * odd ** 3 + (212 * s * s - 60 * s) * odd ** 2 + (135 * s * s - 96 * s ** 3) * odd;
    k3 += ((cubic - 30 * s ** 3 - 90 * s ** 4) * atOdd) / (6480 * s ** 5);
    k3 += ((3 * s - even) * even * atEven) / (216 * s ** 3);
  }
  return Math.sqrt(2 * Math.PI) * (k0 + k1 / Math.sqrt(n) + k2 / n + k3 / n ** 1.5);
}
