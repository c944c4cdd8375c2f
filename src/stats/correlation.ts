import { normalTail, studentTails } from "./distributions.js";
import { checked, paired, ranksOf, type Sample, sum, type TestResult } from "./samples.js";

/** Spearman's rank correlation, with the probability from Student's t. Below about 10 pairs, prefer Kendall's. */
export function spearmanTest(x: Sample, y: Sample): TestResult {
  const n = x.length;
  const [a, b] = [checked("spearmanTest", x, 3), paired("spearmanTest", y, n)].map((values) =>
    ranksOf(values).ranks.map((rank) => rank - (n + 1) / 2),
  );
  const dot = (u: Float64Array, v: Float64Array): number => sum(u.map((each, i) => each * v[i]));
  const statistic = Math.max(-1, Math.min(1, dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))));
  const t = statistic * Math.sqrt((n - 2) / ((1 - statistic) * (1 + statistic)));
  return { statistic, pValue: studentTails(t, n - 2) };
}

/** Kendall's tau-b. Without ties it is exact for up to 33 pairs, or if at most one pair is out of order. */
export function kendallTest(x: Sample, y: Sample): TestResult {
  const n = x.length;
  const [a, b] = [checked("kendallTest", x, 2), paired("kendallTest", y, n)].map(ranksOf);
  const pairsIn = (sizes: readonly number[]): number => sum(sizes.map((size) => (size * (size - 1)) / 2));
  // Twice a rank is a whole number, so one key orders the points by x and then by y.
  const keys = a.ranks.map((rank, i) => 2 * rank * (2 * n + 1) + 2 * b.ranks[i]).sort();
  const discordant = inversions(
    keys.map((key) => key % (2 * n + 1)),
    2 * n,
  );
  const [pairs, tiedX, tiedY] = [[n], a.ties, b.ties].map(pairsIn);
  const excess = pairs - tiedX - tiedY + pairsIn(ranksOf(keys).ties) - 2 * discordant;
  const statistic = excess / Math.sqrt((pairs - tiedX) * (pairs - tiedY));
  if (Number.isNaN(statistic)) return { statistic, pValue: Number.NaN };
  const fewer = Math.min(discordant, pairs - discordant);
  if (tiedX + tiedY === 0 && (n <= 33 || fewer <= 1)) {
    return { statistic, pValue: Math.min(1, 2 * chanceOfInversions(fewer, n)) };
  }
  // Kendall 1970, Rank Correlation Methods, equation 4.3.
  const over = (term: (size: number) => number): number[] => [[n], a.ties, b.ties].map((all) => sum(all.map(term)));
  const spread = over((size) => size * (size - 1) * (2 * size + 5));
  const triples = over((size) => size * (size - 1) * (size - 2));
  const variance =
    (spread[0] - spread[1] - spread[2]) / 18 + (triples[1] * triples[2]) / (9 * triples[0]) + (tiedX * tiedY) / pairs;
  return { statistic, pValue: 2 * normalTail(Math.abs(excess) / Math.sqrt(variance)) };
}

/** The pairs out of order among whole numbers from 1 to `largest`, counted with a Fenwick tree. */
function inversions(values: Float64Array, largest: number): number {
  const tree = new Uint32Array(largest + 1);
  let count = 0;
  for (let i = 0; i < values.length; i++) {
    count += i;
    for (let at = values[i]; at > 0; at -= at & -at) count -= tree[at];
    for (let at = values[i]; at <= largest; at += at & -at) tree[at]++;
  }
  return count;
}

/** The chance of at most `most` inversions. Placing the i-th item adds from 0 to i - 1, each as likely. */
function chanceOfInversions(most: number, n: number): number {
  let chances = new Float64Array(most + 1);
  chances[0] = 1;
  for (let i = 2; i <= n; i++) {
    chances = chances.map((_, k, before) => sum(before.subarray(Math.max(0, k - i + 1), k + 1)) / i);
  }
  return sum(chances);
}
