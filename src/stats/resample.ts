import { quantileOfSorted } from "./quantiles.js";
import { Random } from "./random.js";
import {
  type ConfidenceInterval,
  checked,
  joined,
  requireThat,
  type Sample,
  type TestResult,
  tailOf,
} from "./samples.js";

export interface ResampleOptions {
  /** Default 9999. */
  readonly resamples?: number;
  /** A 32-bit integer. The same seed gives the same answer. Default 1. */
  readonly seed?: number;
}

export interface PermutationOptions extends ResampleOptions {
  /** Default: two-sided, which is twice the smaller tail. */
  readonly alternative?: "two-sided" | "greater" | "less";
}

function settled(caller: string, { resamples = 9999, seed = 1 }: ResampleOptions): [number, Random] {
  const usable = Number.isInteger(resamples) && resamples >= 1 && resamples <= 1e8;
  requireThat(usable, caller, `there are ${resamples} resamples`, "Give a whole number from 1 to 100 million.");
  requireThat(Number.isInteger(seed), caller, `the seed is ${seed}`, "Give a whole number.");
  return [resamples, new Random(seed)];
}

function defined(caller: string, value: number): number {
  requireThat(!Number.isNaN(value), caller, "the statistic is NaN for a resample", "Use one that allows for ties.");
  return value;
}

/** The percentile interval of a statistic of independent values. To resample whole rows, give their indices. */
export function bootstrapInterval(
  values: Sample,
  statistic: (sample: Float64Array) => number,
  options: ResampleOptions & { readonly level?: number } = {},
): ConfidenceInterval {
  const caller = "bootstrapInterval";
  const all = checked(caller, values, 2);
  const tail = tailOf(caller, options.level ?? 0.95);
  const [resamples, random] = settled(caller, options);
  const [drawn, results] = [all.slice(), new Float64Array(resamples)];
  const estimate = statistic(drawn);
  for (let round = 0; round < resamples; round++) {
    for (let i = 0; i < all.length; i++) drawn[i] = all[Math.floor(random.uniform() * all.length)];
    results[round] = defined(caller, statistic(drawn));
  }
  results.sort();
  return { estimate, low: quantileOfSorted(results, tail), high: quantileOfSorted(results, 1 - tail) };
}

/**
 * How unusual a statistic is when the values are dealt anew among the samples, or, with one sample, put in a new
 * order. It is exact where there are no more ways to do so than resamples.
 */
export function permutationTest(
  samples: readonly Sample[],
  statistic: (...samples: Float64Array[]) => number,
  options: PermutationOptions = {},
): TestResult & { exact: boolean } {
  const caller = "permutationTest";
  const { alternative = "two-sided" } = options;
  requireThat(samples.length > 0, caller, "there are no samples", "Give a list of one or more.");
  const sides = ["two-sided", "greater", "less"];
  requireThat(sides.includes(alternative), caller, `"${alternative}" is no alternative`, `Use ${sides.join(", ")}.`);
  const all = joined(samples.map((sample) => checked(caller, sample)));
  const [resamples, random] = settled(caller, options);
  // Each value has a label that says where it goes: to which sample, or to which place in the only one.
  const sizes = samples.length === 1 ? Array.from(all, () => 1) : samples.map((sample) => sample.length);
  const labels = Uint32Array.from(sizes.flatMap((size, label) => Array<number>(size).fill(label)));
  const starts = new Uint32Array(sizes.length);
  for (let i = 1; i < sizes.length; i++) starts[i] = starts[i - 1] + sizes[i - 1];
  const [dealt, next] = [all.slice(), starts.slice()];
  const parts = samples.map(({ length }, i) => dealt.subarray(starts[i], starts[i] + length));
  const evaluate = (): number => {
    next.set(starts);
    for (let i = 0; i < all.length; i++) dealt[next[labels[i]]++] = all[i];
    return defined(caller, statistic(...parts));
  };

  const ways = labels.reduce((product, label, i) => (product * (i + 1)) / (i - starts[label] + 1), 1);
  const exact = Math.round(ways) <= resamples;
  const observed = evaluate();
  const results = new Float64Array(exact ? Math.round(ways) : resamples + 1).fill(observed);
  for (let round = 1; round < results.length; round++) {
    if (exact) advance(labels);
    else for (let i = labels.length - 1; i > 0; i--) swap(labels, i, Math.floor(random.uniform() * (i + 1)));
    results[round] = evaluate();
  }
  // A statistic that differs only by rounding is a tie, also where the observed one is zero.
  const typical = quantileOfSorted(results.map(Math.abs).sort(), 0.5);
  const slack = 1e-12 * Math.max(...[typical, Math.abs(observed)].filter(Number.isFinite), 0);
  const greater = results.filter((each) => each >= observed - slack).length / results.length;
  const less = results.filter((each) => each <= observed + slack).length / results.length;
  const pValue = { greater, less, "two-sided": Math.min(1, 2 * Math.min(greater, less)) }[alternative];
  return { statistic: observed, pValue, exact };
}

/** To the next distinct arrangement in dictionary order. */
function advance(labels: Uint32Array): void {
  let pivot = labels.length - 2;
  while (labels[pivot] >= labels[pivot + 1]) pivot--;
  let above = labels.length - 1;
  while (labels[above] <= labels[pivot]) above--;
  swap(labels, pivot, above);
  labels.subarray(pivot + 1).reverse();
}

function swap(labels: Uint32Array, i: number, j: number): void {
  const held = labels[i];
  labels[i] = labels[j];
  labels[j] = held;
}
