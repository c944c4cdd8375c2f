import { type Complex, ONE, over, plus, times, timesReal } from "./complex.js";

/** A modulus with its complement, sqrt(1 - k²). Sharp filters have one so near 1 that it cannot give the other. */
export type Modulus = readonly [k: number, complement: number];

export function modulusOf(k: number): Modulus {
  return [k, Math.sqrt((1 - k) * (1 + k))];
}

/** K'/K, the ratio of the quarter periods. */
export function periodRatio([k, complement]: Modulus): number {
  const quarter = (modulus: Modulus): number => landen(modulus).reduce((total, each) => total * (1 + each), 1);
  return quarter([complement, k]) / quarter([k, complement]);
}

/** The modulus with a given K'/K, from theta functions of its nome. */
export function modulusWithRatio(ratio: number): Modulus {
  const fromLogNome = (logNome: number): number => {
    let [theta2, theta3] = [0, -1];
    for (let n = 0; logNome * n * (n - 1) > -50; n++) {
      theta2 += 2 * Math.exp(logNome * (n + 0.5) ** 2);
      theta3 += 2 * Math.exp(logNome * n ** 2);
    }
    return (theta2 / theta3) ** 2;
  };
  return [fromLogNome(-Math.PI * ratio), fromLogNome(-Math.PI / ratio)];
}

/** Jacobi's cd(u K), for u in quarter periods. */
export function cd(u: Complex, modulus: Modulus): Complex {
  const [x, y] = timesReal(u, Math.PI / 2);
  return landen(modulus).reduceRight<Complex>(
    (w, k) => over(timesReal(w, 1 + k), plus(ONE, timesReal(times(w, w), k))),
    [Math.cos(x) * Math.cosh(y), -Math.sin(x) * Math.sinh(y)],
  );
}

/** The v, in quarter periods, for which sn(i v K) = i y. */
export function imaginaryArcSn(y: number, modulus: Modulus): number {
  let [value, before] = [y, modulus[0]];
  for (const k of landen(modulus)) {
    value = (2 * value) / ((1 + k) * (1 + Math.hypot(1, value * before)));
    before = k;
  }
  return (2 / Math.PI) * Math.asinh(value);
}

/** Landen's descending moduli, down to where the elliptic functions are circular ones. */
function landen(modulus: Modulus): number[] {
  const moduli: number[] = [];
  for (let [k, complement] = modulus; k > 1e-40 && moduli.length < 30; moduli.push(k)) {
    [k, complement] = [(k / (1 + complement)) ** 2, (2 * Math.sqrt(complement)) / (1 + complement)];
  }
  return moduli;
}
