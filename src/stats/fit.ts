import { studentTails } from "./distributions.js";
import { quantileOfSorted } from "./quantiles.js";
import { checked, checkedWeights, orderOf, paired, requireThat, type Sample } from "./samples.js";

/** The errors come from the scatter about the line, and the probability is that of such a slope from level data. */
export interface Line {
  readonly slope: number;
  readonly intercept: number;
  readonly slopeError: number;
  readonly interceptError: number;
  readonly pValue: number;
}

export interface LowessOptions {
  /** The share of the points in each local fit. Default 2/3. */
  readonly span?: number;
  /** Further passes that turn down the weight of outliers. Default 3. */
  readonly iterations?: number;
  readonly weights?: Sample;
}

interface Centered {
  readonly weight: number;
  readonly meanX: number;
  readonly meanY: number;
  readonly xx: number;
  readonly xy: number;
}

/** Weighted means, and sums of products about them, over the points [from, to). */
function centered(x: Float64Array, y: Float64Array, weights: Float64Array, from: number, to: number): Centered {
  let weight = 0;
  let meanX = 0;
  let meanY = 0;
  for (let i = from; i < to; i++) {
    weight += weights[i];
    meanX += weights[i] * (x[i] - x[from]);
    meanY += weights[i] * (y[i] - y[from]);
  }
  meanX = x[from] + meanX / weight;
  meanY = y[from] + meanY / weight;
  let xx = 0;
  let xy = 0;
  for (let i = from; i < to; i++) {
    xx += weights[i] * (x[i] - meanX) * (x[i] - meanX);
    xy += weights[i] * (x[i] - meanX) * (y[i] - meanY);
  }
  return { weight, meanX, meanY, xx, xy };
}

/** Least squares. Weights are relative: exposures, or 1 / error². */
export function fitLine(x: Sample, y: Sample, weights?: Sample): Line {
  const xs = checked("fitLine", x, 3);
  const [ys, ws] = [paired("fitLine", y, xs.length), checkedWeights("fitLine", weights, xs.length)];
  const { weight, meanX, meanY, xx, xy } = centered(xs, ys, ws, 0, xs.length);
  const degrees = ws.filter((each) => each > 0).length - 2;
  requireThat(xx > 0 && degrees > 0, "fitLine", "the points do not fix a line", "Give 3 with weight, at 2 or more x.");
  const slope = xy / xx;
  const variance = xs.reduce((sum, at, i) => sum + ws[i] * (ys[i] - meanY - slope * (at - meanX)) ** 2, 0) / degrees;
  const slopeError = Math.sqrt(variance / xx);
  return {
    slope,
    intercept: meanY - slope * meanX,
    slopeError,
    interceptError: Math.sqrt(variance * (1 / weight + meanX ** 2 / xx)),
    pValue: studentTails(slope / slopeError, degrees),
  };
}

/** The smoothed y at each x, in the order given (Cleveland 1979, JASA 74, 829). The work grows as span * n². */
export function lowess(x: Sample, y: Sample, options: LowessOptions = {}): Float64Array {
  const { span = 2 / 3, iterations = 3 } = options;
  requireThat(span > 0 && span <= 1, "lowess", `the span is ${span}`, "Give one above 0 and at most 1.");
  const passes = Number.isInteger(iterations) && iterations >= 0;
  requireThat(passes, "lowess", `there are ${iterations} iterations`, "Give a whole number.");
  const n = x.length;
  const given = [checked("lowess", x, 2), paired("lowess", y, n), checkedWeights("lowess", options.weights, n)];
  const order = orderOf(given[0]);
  const [xs, ys, prior] = given.map((values) => values.map((_, i) => values[order[i]]));
  const neighbors = Math.max(2, Math.floor(span * n + 1e-10));
  let smooth = localLines(xs, ys, prior, neighbors);
  for (let pass = 0; pass < iterations; pass++) {
    const misses = smooth.map((value, i) => Math.abs(ys[i] - value));
    const limit = 6 * quantileOfSorted(misses.filter((_, i) => prior[i] > 0).sort(), 0.5);
    if (limit === 0) break;
    const robust = misses.map((miss, i) => prior[i] * Math.max(0, 1 - (miss / limit) ** 2) ** 2);
    smooth = localLines(xs, ys, robust, neighbors);
  }
  const result = new Float64Array(n);
  for (let i = 0; i < n; i++) result[order[i]] = smooth[i];
  return result;
}

function localLines(x: Float64Array, y: Float64Array, prior: Float64Array, neighbors: number): Float64Array {
  const [smooth, weights] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let i = 0, from = 0, to = neighbors; i < x.length; i++) {
    for (; to < x.length && x[i] - x[from] > x[to] - x[i]; to++) from++;
    const radius = Math.max(x[i] - x[from], x[to - 1] - x[i]);
    let end = to;
    while (radius === 0 && x[end] === x[i]) end++;
    for (let j = from; j < end; j++) {
      const distance = radius > 0 ? Math.abs(x[j] - x[i]) / radius : 0;
      const near = 1 - distance * distance * distance;
      weights[j] = prior[j] * near * near * near;
    }
    const { weight, meanX, meanY, xx, xy } = centered(x, y, weights, from, end);
    // Where all the weight is at one x, there is a level but no slope.
    const slope = xx > 1e-14 * weight * radius * radius && radius > 0 ? xy / xx : 0;
    smooth[i] = weight > 0 ? meanY + slope * (x[i] - meanX) : y[i];
  }
  return smooth;
}
