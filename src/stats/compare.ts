import { chiSquaredTail, normalTail, studentTails } from "./distributions.js";
import { moments } from "./moments.js";
import { checked, joined, ranksOf, requireThat, type Sample, sum, type TestResult } from "./samples.js";

/** Welch's t for equal means, without assuming equal variances. */
export function welchTest(a: Sample, b: Sample): TestResult & { degrees: number } {
  const [first, second] = [a, b].map((sample) => moments(checked("welchTest", sample, 2)));
  const [u, v] = [first.variance / first.count, second.variance / second.count];
  const statistic = (first.mean - second.mean) / Math.sqrt(u + v);
  const share = u + v > 0 ? u / (u + v) : 0.5;
  const degrees = 1 / (share ** 2 / (first.count - 1) + (1 - share) ** 2 / (second.count - 1));
  return { statistic, degrees, pValue: studentTails(statistic, degrees) };
}

/**
 * The Wilcoxon-Mann-Whitney test; the statistic is U of the first sample. It is exact if there are no ties and a sample
 * has 8 values or fewer, and otherwise normal, corrected for ties and continuity.
 */
export function rankSumTest(a: Sample, b: Sample): TestResult {
  const { ranks, ties } = ranksOf(joined([checked("rankSumTest", a), checked("rankSumTest", b)]));
  const [m, n] = [a.length, b.length];
  const statistic = sum(ranks.subarray(0, m)) - (m * (m + 1)) / 2;
  const nearer = Math.min(statistic, m * n - statistic);
  const deviation = Math.sqrt(((m * n * (m + n + 1)) / 12) * untiedShare(ties, m + n));
  const tail =
    ties.length === 0 && Math.min(m, n) <= 8
      ? chanceOfUpTo(nearer, Math.min(m, n), Math.max(m, n))
      : normalTail(((m * n) / 2 - nearer - 0.5) / deviation);
  return { statistic, pValue: Math.min(1, 2 * tail) };
}

/** U has the generating function of the product of (1 - q^(n + i)) / (1 - q^i), for i from 1 to m. */
function chanceOfUpTo(u: number, m: number, n: number): number {
  const ways = new Float64Array(u + 1);
  ways[0] = 1;
  let all = 1;
  for (let i = 1; i <= m; i++) {
    for (let k = u; k >= n + i; k--) ways[k] -= ways[k - n - i];
    for (let k = i; k <= u; k++) ways[k] += ways[k - i];
    all *= (n + i) / i;
  }
  return sum(ways) / all;
}

/** Kruskal and Wallis's H for two or more groups, corrected for ties, with its chi-squared probability. */
export function kruskalWallisTest(groups: readonly Sample[]): TestResult & { degrees: number } {
  const caller = "kruskalWallisTest";
  requireThat(groups.length >= 2, caller, `there are ${groups.length} groups`, "Give at least 2.");
  const { ranks, ties } = ranksOf(joined(groups.map((group) => checked(caller, group))));
  const n = ranks.length;
  let [between, from] = [0, 0];
  for (const { length } of groups) {
    between += length * (sum(ranks.subarray(from, from + length)) / length - (n + 1) / 2) ** 2;
    from += length;
  }
  const statistic = (12 * between) / (n * (n + 1)) / untiedShare(ties, n);
  const degrees = groups.length - 1;
  return { statistic, degrees, pValue: chiSquaredTail(statistic, degrees) };
}

/** What ties leave of the variance of n ranks. */
function untiedShare(ties: readonly number[], n: number): number {
  return 1 - sum(ties.map((size) => size ** 3 - size)) / (n ** 3 - n);
}
