import { normalQuantile } from "../../stats/distributions.js";
import { gammaTail } from "../../stats/gamma.js";
import { Random } from "../../stats/random.js";
import { sum } from "../../stats/samples.js";
import { poolEnds } from "../../stats/steady.js";
import type { Collected } from "./collectors.js";
import type { Slicing } from "./slices.js";

/** Slices are pooled until each expects this many counts. */
export const LEAST_COUNTS = 10;

/** A quantity against time: an entry for each slice that has data, or for each pool of them. */
export interface Course {
  readonly timesS: Float64Array;
  readonly groups: Float64Array;
  readonly weights: Float64Array;
  readonly values: Float64Array;
  /** What the noise would be if the quantity were steady. Without counts or stated errors, from the rows' scatter. */
  readonly errors: Float64Array;
  /** Departures from the mean. For steady data they are standard normal whatever the exposure, so they can be ranked. */
  readonly scores: Float64Array;
  readonly counts?: Float64Array;
}

export function courseOf(found: Collected, { slices }: Slicing, seed: number): Course {
  const { offset, countsPerSum, zeroErrors, variances, rows } = found;
  const weight = sum(found.weights);
  const mean = offset + sum(found.sums) / weight;
  // With errors of sqrt(N), the share of bins whose error is zero tells how many counts a bin expects.
  const countsPerWeight = countsPerSum
    ? countsPerSum * mean
    : zeroErrors && (Math.log(rows / zeroErrors) * rows) / weight;
  const least = countsPerWeight === undefined ? 0 : LEAST_COUNTS / countsPerWeight;

  const pools: [from: number, to: number][] = [];
  for (let from = 0, to = 0; from < slices.length; from = to) {
    while (slices[to]?.group === slices[from].group) to++;
    const own = found.weights.subarray(from, to);
    if (sum(own) > 0)
      poolEnds(own, least).forEach((end, i, ends) => void pools.push([from + (ends[i - 1] ?? 0), from + end]));
  }
  const pooled = (of: (slice: number) => number): Float64Array =>
    Float64Array.from(pools, ([from, to]) => {
      let total = 0;
      for (let slice = from; slice < to; slice++) total += of(slice);
      return total;
    });
  const weights = pooled((slice) => found.weights[slice]);
  const averaged = (of: (slice: number) => number): Float64Array => pooled(of).map((total, i) => total / weights[i]);
  const values = averaged((slice) => found.sums[slice]).map((value) => value + offset);
  const course = {
    timesS: averaged((slice) => found.weights[slice] * slices[slice].timeS),
    groups: Float64Array.from(pools, ([from]) => slices[from].group),
    weights,
    values,
  };

  if (countsPerSum) {
    const random = new Random(seed);
    const counts = values.map((value, i) => Math.max(0, value * weights[i] * countsPerSum));
    const scores = counts.map((count, i) => poissonScore(Math.round(count), mean * weights[i] * countsPerSum, random));
    return { ...course, counts, scores, errors: weights.map((each) => Math.sqrt(mean / each / countsPerSum)) };
  }
  const perWeight = variances ? sum(variances) / weight : ((found.spread?.moments.variance ?? 0) * weight) / rows;
  const errors =
    variances && !zeroErrors
      ? pooled((slice) => variances[slice]).map((variance, i) => Math.sqrt(variance) / weights[i])
      : weights.map((each) => Math.sqrt(perWeight / each));
  const precisions = errors.map((error) => (errors[0] / error) ** 2);
  const best = mean + sum(values.map((value, i) => (value - mean) * precisions[i])) / sum(precisions);
  const about = (center: number): Float64Array => values.map((value, i) => (value - center) / errors[i]);
  // The best mean of steady data is a poor one of variable data, whose dips have the smallest errors.
  const varies = sum(about(best).map((score) => score * score)) > 2 * values.length + 20;
  return { ...course, errors, scores: about(varies ? mean : best) };
}

/** The randomized quantile residual of Dunn & Smyth 1996, J. Comput. Graph. Stat. 5, 236. */
function poissonScore(count: number, expected: number, random: Random): number {
  const share = random.uniform();
  if (expected === 0) return 0;
  const jittered = Math.max(0, count + share - 0.5);
  const deviance = 2 * ((jittered && jittered * Math.log(jittered / expected)) - (jittered - expected));
  // The root of the deviance is as good at high counts, and goes on where the tails are too small for a double.
  if (expected > 100 || deviance > 100) {
    return Math.sign(jittered - expected) * Math.sqrt(Math.max(0, deviance)) + 1 / (6 * Math.sqrt(expected + 1));
  }
  const side = count < expected ? "above" : "below";
  const before = count > 0 ? gammaTail(expected, count, side) : Number(side === "below");
  const tail = before + share * (gammaTail(expected, count + 1, side) - before);
  return (side === "above" ? 1 : -1) * normalQuantile(tail);
}

/** The entries [from, to) of at most `most` runs of neighbors. */
export function runsOf(length: number, most: number): [from: number, to: number][] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, i) => [
    Math.floor((i * length) / count),
    Math.floor(((i + 1) * length) / count),
  ]);
}
