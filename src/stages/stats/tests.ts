import { kruskalWallisTest, rankSumTest, welchTest } from "../../stats/compare.js";
import { kendallTest } from "../../stats/correlation.js";
import { chiSquaredTail, normalTail } from "../../stats/distributions.js";
import { kolmogorovTail, ksTest } from "../../stats/kolmogorov.js";
import { moments } from "../../stats/moments.js";
import { permutationTest, type ResampleOptions } from "../../stats/resample.js";
import { ranksOf, sum, type TestResult } from "../../stats/samples.js";
import { dispersionTest, steadyRateTest, steadyValueTest } from "../../stats/steady.js";
import type { Collected } from "./collectors.js";
import { type Course, LEAST_COUNTS, runsOf } from "./course.js";
import { type Basis, brief, withUnit } from "./figures.js";
import type { Slicing } from "./slices.js";

/** A test, with a sentence for each way that it can come out. */
export interface Trial extends TestResult {
  readonly basis: Basis;
  readonly ifFlagged: string;
  readonly otherwise: string;
}

type Trials = Record<string, Trial | undefined>;

/** Fewer slices than this say too little to be ranked or compared. */
const LEAST_SLICES = 5;
/** Resampling works on at most this many runs of slices. */
export const MOST_RUNS = 64;

export function testRows({ rows, whole, chiSquared, spread, quantity, variances }: Collected, slices: number): Trials {
  // With a row in each slice, the test of the slices has already judged the scatter.
  if (whole && rows > slices) {
    const { statistic, pValue } = dispersionTest(whole.bins, whole.total, whole.squares);
    const bins = `Counts in whole ${brief(whole.widthS, 6)} s bins`;
    const cause = statistic > 1 ? "pulses, flares or other changes of rate" : "dead time or pile-up";
    const ifFlagged = `${bins} have ${brief(statistic, 5)} times the Poisson variance, which ${cause} can cause.`;
    const otherwise = `${bins} scatter as Poisson noise does.`;
    return { scatter: { statistic, pValue, basis: "exact", ifFlagged, otherwise } };
  }
  if (chiSquared !== undefined && rows > Math.max(1, slices)) {
    const statistic = chiSquared / (rows - 1);
    const above = chiSquaredTail(chiSquared, rows - 1);
    const cause = statistic > 1 ? "the source varies or the errors are too small" : "the errors are too large";
    const ifFlagged = `Chi-squared of the rows is ${brief(statistic)} times what their errors predict, so ${cause}.`;
    const otherwise = "Rows scatter as their stated errors say.";
    return { scatter: { statistic, pValue: 2 * Math.min(above, 1 - above), basis: "exact", ifFlagged, otherwise } };
  }
  if (!spread || variances || quantity.binned || rows < 8 || !(spread.moments.variance > 0)) return {};
  const { mean, variance } = spread.moments;
  const deviation = Math.sqrt(variance);
  return {
    normality: {
      ...ksTest(spread.values, (value) => normalTail((mean - value) / deviation)),
      basis: spread.sampled ? "sample" : "exact",
      ifFlagged: "The values do not follow a normal distribution, unless they are strongly correlated.",
      otherwise: "The values are consistent with a normal distribution.",
    },
  };
}

export function testCourse(found: Collected, course: Course, slicing: Slicing, resampling: ResampleOptions): Trials {
  const { scores, timesS } = course;
  if (scores.length < 2 || !scores.every(Number.isFinite) || found.spread?.moments.variance === 0) return {};
  if (course.counts && sum(course.counts) === 0) return {};
  const noun = found.countsPerSum ? "rate" : "level";
  const trials = { steady: testSteady(found, course, noun), cumulative: testCumulative(found, slicing) };
  if (scores.length < LEAST_SLICES) return trials;
  const trend = kendallTest(timesS, scores);
  return {
    ...trials,
    ...compareGroups(course, slicing, noun),
    trend: {
      ...trend,
      basis: "slices",
      ifFlagged: `On the whole, the ${noun} ${trend.statistic > 0 ? "rises" : "falls"} with time.`,
      otherwise: "There is no steady rise or fall.",
    },
    neighbors: testNeighbors(scores, noun, resampling),
  };
}

function testSteady(found: Collected, { counts, weights, values, errors }: Course, noun: string): Trial | undefined {
  if (!counts && !(found.variances && errors.every(Number.isFinite))) return undefined;
  const test = counts ? steadyRateTest(counts, weights, LEAST_COUNTS) : steadyValueTest(values, errors);
  const { mean, variance } = moments(values, weights);
  const [count, weight] = [values.length, sum(weights)];
  const noiseVariance = sum(errors.map((error, i) => weights[i] * (1 - weights[i] / weight) * error ** 2)) / weight;
  const excess = Math.sqrt(Math.max(0, (variance * (count - 1)) / count - noiseVariance));
  const share = mean > excess / 10 ? ` (${brief((100 * excess) / mean, 2)}%)` : "";
  const across = `From slice to slice, the ${noun}`;
  const amount = excess > 0 ? ` by about ${withUnit(excess, found.quantity.unit, 2)} rms${share}` : "";
  const noise = counts ? "Poisson noise" : "the stated errors";
  return {
    ...test,
    basis: "slices",
    ifFlagged: `${across} varies${amount} beyond ${noise}.`,
    otherwise: `${across} is steady to within ${noise}.`,
  };
}

/** The distance is taken at the ends of slices alone, which can only make the test more cautious. */
function testCumulative({ sums, weights, offset, countsPerSum }: Collected, { slices }: Slicing): Trial | undefined {
  if (!countsPerSum) return undefined;
  const counts = sums.map((total, i) => (total + offset * weights[i]) * countsPerSum);
  const [allCounts, allWeight] = [sum(counts), sum(weights)];
  if (allCounts < LEAST_COUNTS) return undefined;
  let [ahead, exposed, most, exposedThen] = [0, 0, 0, 0];
  for (let i = 0; i < slices.length; i++) {
    exposed += weights[i] / allWeight;
    ahead += counts[i] / allCounts - weights[i] / allWeight;
    if (Math.abs(ahead) > Math.abs(most)) [most, exposedThen] = [ahead, exposed];
  }
  const [photons, time] = [exposedThen + most, exposedThen].map((share) => brief(100 * share));
  return {
    statistic: Math.abs(most),
    pValue: kolmogorovTail(Math.abs(most), Math.round(allCounts)),
    basis: "slices",
    ifFlagged: `Photons come too ${most > 0 ? "early" : "late"} for a steady rate: ${photons}% of them in the first ${time}% of the exposure.`,
    otherwise: "Photons build up in step with the exposure.",
  };
}

export function groupName([first, last]: Slicing["groups"][number]): string {
  return first === last ? `${first}` : `${first}–${last}`;
}

/** All groups at once, then the one that stands out most against the rest. With one group, its two halves. */
function compareGroups({ groups, scores }: Course, slicing: Slicing, noun: string): Trials {
  const present = [...new Set(groups)];
  const several = present.length > 1;
  const parts = several
    ? present.map((group) => scores.subarray(groups.indexOf(group), groups.lastIndexOf(group) + 1))
    : [scores.subarray(0, scores.length >> 1)];
  const trials: Trials = {};
  if (several) {
    const ifFlagged = `The ${noun} differs between good intervals.`;
    const otherwise = `The good intervals agree in their ${noun}s.`;
    trials.intervals = { ...kruskalWallisTest(parts), basis: "slices", ifFlagged, otherwise };
  }
  const candidates = parts.filter(({ length }) => Math.min(length, scores.length - length) >= LEAST_SLICES);
  if (candidates.length === 0) return trials;
  const mean = sum(scores) / scores.length;
  const offBy = (part: Float64Array): number => Math.abs(sum(part) - mean * part.length) / Math.sqrt(part.length);
  const chosen = candidates.reduce((most, part) => (offBy(part) > offBy(most) ? part : most));
  const group = present[parts.indexOf(chosen)];
  const rest = several ? scores.filter((_, i) => groups[i] !== group) : scores.subarray(chosen.length);
  const [first, last] = slicing.groups[group];
  const [name, others] = several
    ? [`good interval${first === last ? "" : "s"} ${groupName([first, last])}`, "the rest"]
    : ["the first half of the data", "the second"];
  // The part was picked as the most extreme, which counts as a test of each.
  const picked = (test: TestResult, higher: boolean, manner: string): Trial => ({
    statistic: test.statistic,
    pValue: Math.min(1, test.pValue * (parts.length === 2 ? 1 : candidates.length)),
    basis: "slices",
    ifFlagged: `The ${noun} is ${higher ? "higher" : "lower"} ${manner} in ${name} than in ${others}.`,
    otherwise: several
      ? `No good interval stands out from the rest ${manner}.`
      : `The two halves of the data agree ${manner}.`,
  });
  const [welch, ranks] = [welchTest(chosen, rest), rankSumTest(chosen, rest)];
  return {
    ...trials,
    welch: picked(welch, welch.statistic > 0, "on average"),
    rankSum: picked(ranks, 2 * ranks.statistic > chosen.length * rest.length, "by rank"),
  };
}

/** The rank correlation of each run of slices with the next, against that of shuffled runs. It needs no errors. */
function testNeighbors(scores: Float64Array, noun: string, resampling: ResampleOptions): Trial | undefined {
  const runs = runsOf(scores.length, MOST_RUNS);
  const levels = Float64Array.from(runs, ([from, to]) => sum(scores.subarray(from, to)) / Math.sqrt(to - from));
  // Ranks keep one flare or dropout from hiding the rest.
  const offsets = ranksOf(levels).ranks.map((rank) => rank - (levels.length + 1) / 2);
  const power = sum(offsets.map((offset) => offset * offset));
  if (!(power > 0)) return undefined;
  const correlation = (values: Float64Array): number => {
    let total = 0;
    for (let i = 1; i < values.length; i++) total += values[i - 1] * values[i];
    return total / power;
  };
  return {
    ...permutationTest([offsets], correlation, { ...resampling, alternative: "greater" }),
    basis: "slices",
    ifFlagged: `Neighboring stretches are more alike than shuffled ones, so the ${noun} wanders slowly.`,
    otherwise: "Neighboring stretches are no more alike than shuffled ones.",
  };
}
