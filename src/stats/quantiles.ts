import { countBelow, firstIndex } from "../numerics/search.js";
import { checked, checkedWeights, orderOf, requireThat, type Sample } from "./samples.js";

/** The distinct values in rising order, and the share of the weight that lies at or below each. */
export interface Ecdf {
  readonly values: Float64Array;
  readonly fractions: Float64Array;
}

export interface BoxPlot {
  /** The whiskers end at the last values within 1.5 box lengths of the box. */
  readonly low: number;
  readonly q1: number;
  readonly median: number;
  readonly q3: number;
  readonly high: number;
  readonly outliers: number[];
}

/** Rounding in a sum of weights stays below this share of it. */
const TIED = 1e-12;

export function ecdf(values: Sample, weights?: Sample): Ecdf {
  const all = checked("ecdf", values);
  const given = checkedWeights("ecdf", weights, all.length);
  // A sort without a comparison function is several times faster.
  const order = given.every((weight) => weight === given[0]) ? undefined : orderOf(all);
  if (!order) all.sort();
  const [distinct, sums] = [new Float64Array(all.length), new Float64Array(all.length)];
  let count = 0;
  let total = 0;
  for (let i = 0; i < all.length; i++) {
    const at = order ? order[i] : i;
    if (given[at] === 0) continue;
    if (count === 0 || all[at] !== distinct[count - 1]) distinct[count++] = all[at];
    total += order ? given[at] : 1;
    sums[count - 1] = total;
  }
  for (let i = 0; i < count; i++) sums[i] /= total;
  return { values: distinct.slice(0, count), fractions: sums.slice(0, count) };
}

/** The value at which the curve passes a probability, or the middle of a level stretch at just that height. */
export function quantileOfEcdf({ values, fractions }: Ecdf, probability: number): number {
  const last = values.length - 1;
  const at = Math.min(last, countBelow(fractions, probability - TIED));
  return at < last && probability > 0 && fractions[at] < probability + TIED
    ? (values[at] + values[at + 1]) / 2
    : values[at];
}

export function quantileOfSorted(sorted: Sample, probability: number): number {
  const place = probability * (sorted.length - 1);
  const below = Math.floor(place);
  return below === place ? sorted[below] : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
}

/** Types 7 (linear, without weights) and 2 (with weights) of Hyndman & Fan 1996, Am. Stat. 50, 361. */
export function quantiles(values: Sample, probabilities: readonly number[], weights?: Sample): number[] {
  for (const each of probabilities) {
    requireThat(each >= 0 && each <= 1, "quantiles", `a probability is ${each}`, "Give ones from 0 to 1.");
  }
  const all = checked("quantiles", values);
  const curve = weights && ecdf(all, checkedWeights("quantiles", weights, all.length));
  if (!curve) all.sort();
  return probabilities.map((each) => (curve ? quantileOfEcdf(curve, each) : quantileOfSorted(all, each)));
}

export function boxPlot(values: Sample): BoxPlot {
  const sorted = checked("boxPlot", values).sort();
  const [q1, median, q3] = [0.25, 0.5, 0.75].map((each) => quantileOfSorted(sorted, each));
  const reach = 1.5 * (q3 - q1);
  const from = countBelow(sorted, q1 - reach);
  const to = firstIndex(sorted.length, (i) => sorted[i] > q3 + reach);
  const outliers = [...sorted.subarray(0, from), ...sorted.subarray(to)];
  return { low: Math.min(q1, sorted[from]), q1, median, q3, high: Math.max(q3, sorted[to - 1]), outliers };
}

/** `bins` is a number of equal bins over the range, or their edges. Only the last bin holds its upper edge. */
export function histogram(
  values: Sample,
  bins: number | Sample = 10,
  weights?: Sample,
): { edges: Float64Array; counts: Float64Array } {
  const all = checked("histogram", values);
  const given = checkedWeights("histogram", weights, all.length);
  const edges = typeof bins === "number" ? evenEdges(all, bins) : checked("histogram", bins, 2);
  const rising = edges.every((edge, i) => i === 0 || edge > edges[i - 1]);
  requireThat(rising, "histogram", "the edges do not rise", "Give rising edges, or fewer bins.");
  const counts = new Float64Array(edges.length - 1);
  for (let i = 0; i < all.length; i++) {
    const value = all[i];
    if (value < edges[0] || value > edges[counts.length]) continue;
    counts[firstIndex(counts.length - 1, (bin) => edges[bin + 1] > value)] += given[i];
  }
  return { edges, counts };
}

function evenEdges(values: Float64Array, bins: number): Float64Array {
  const usable = Number.isInteger(bins) && bins >= 1 && bins <= 1e7;
  requireThat(usable, "histogram", `there are ${bins} bins`, "Give a whole number from 1 to 10 million.");
  const [min, max] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const [low, high] = min < max ? [min, max] : [min - 0.5, max + 0.5];
  return new Float64Array(bins + 1).map((_, i) => (i === bins ? high : low + i * ((high - low) / bins)));
}
