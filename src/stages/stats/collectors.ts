import { doubles, type NumberArray, numbers } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";
import { sum } from "../../stats/samples.js";
import { Distribution, type Spread } from "./distribution.js";
import type { Quantity } from "./quantities.js";
import type { Slice } from "./slices.js";

/** Whole bins with fewer counts than this are tallied by their count. */
const TALLIED_COUNTS = 2 ** 16;
/** Above this many counts a row, errors of sqrt(N) serve as they are. */
const MANY_COUNTS = 1000;

/** What one pass leaves of a quantity. The arrays have an entry for each slice. */
export interface Collected {
  readonly quantity: Quantity;
  readonly rows: number;
  /** Rows with no value, no exposure or a spoiled mark. */
  readonly missing: number;
  /** Of the rows. Events have none. */
  readonly spread?: Spread;
  /** Exposed seconds, or else rows. */
  readonly weights: Float64Array;
  /** Sums of weight * (value - offset). */
  readonly sums: Float64Array;
  readonly offset: number;
  /** Sums of (weight * error)². */
  readonly variances?: Float64Array;
  /** Where the noise is Poisson, what turns a sum with its offset into counts. */
  readonly countsPerSum?: number;
  readonly zeroErrors?: number;
  /** Of the rows against their errors. */
  readonly chiSquared?: number;
  /** Of the bins that are fully exposed and of one width. */
  readonly whole?: { readonly bins: number; readonly total: number; readonly squares: number; readonly widthS: number };
}

export interface Collector {
  /** Gives the function that adds rows [from, to) of this chunk to a slice. */
  open(chunk: Chunk): (from: number, to: number, slice: number) => void;
  finish(): Collected;
}

export interface Collecting {
  readonly slices: readonly Slice[];
  /** The width of every bin of a series. Other bins have a column of widths. */
  readonly stepS?: number;
  readonly spoiled?: string;
  readonly seed: number;
}

export function collectPhotons(quantity: Quantity, { slices }: Collecting): Collector {
  const sums = new Float64Array(slices.length);
  const weights = Float64Array.from(slices, ({ goodS }) => goodS);
  return {
    open: () => (from, to, slice) => {
      sums[slice] += to - from;
    },
    finish: () => ({ quantity, rows: sum(sums), missing: 0, weights, sums, offset: 0, countsPerSum: 1 }),
  };
}

export function collectCounts(quantity: Quantity, { slices, stepS, seed }: Collecting): Collector {
  const [sums, partS, wholeBins] = [0, 1, 2].map(() => new Float64Array(slices.length));
  const tallies = new Float64Array(TALLIED_COUNTS);
  const others = new Distribution(seed);
  const large = { bins: 0, total: 0, squares: 0 };
  let [usualS, missing] = [stepS, 0];

  function open(chunk: Chunk): ReturnType<Collector["open"]> {
    const counts = totalOf(quantity.columns.map((name) => numbers(chunk.columns[name])));
    const fractions = quantity.exposure ? numbers(chunk.columns[quantity.exposure]) : ones(chunk.length);
    const widthsS = stepS === undefined ? numbers(chunk.columns.width) : undefined;
    return (from, to, slice) => {
      usualS ??= widthsS?.[from] ?? 0;
      for (let row = from; row < to; row++) {
        const end = widthsS ? row + Number(widthsS[row] === usualS) : to;
        const stop = tallyWhole(counts, fractions, row, end, tallies, sums, slice);
        wholeBins[slice] += stop - row;
        if (stop === end && stop > row) {
          row = stop - 1;
          continue;
        }
        row = stop;
        const count = counts[row];
        const widthS: number = widthsS?.[row] ?? usualS;
        const exposedS = fractions[row] * widthS;
        if (!(exposedS > 0)) {
          missing++;
          continue;
        }
        sums[slice] += count;
        partS[slice] += exposedS;
        others.add(count / exposedS, exposedS);
        if (fractions[row] !== 1 || widthS !== usualS) continue;
        large.bins++;
        large.total += count;
        large.squares += count * count;
      }
    };
  }

  function finish(): Collected {
    const widthS = usualS ?? 0;
    const seen: number[] = [];
    for (let count = 0, left = sum(wholeBins); left > 0; left -= tallies[count++]) if (tallies[count]) seen.push(count);
    const [bins, total, squares] = [0, 1, 2].map((power) => sum(seen.map((count) => tallies[count] * count ** power)));
    const spread = others.finish({
      values: Float64Array.from(seen, (count) => count / widthS),
      weights: Float64Array.from(seen, (count) => tallies[count] * widthS),
      rows: bins,
    });
    const whole = { bins: bins + large.bins, total: total + large.total, squares: squares + large.squares, widthS };
    const weights = partS.map((seconds, i) => seconds + wholeBins[i] * widthS);
    return { quantity, rows: spread.moments.count, missing, spread, weights, sums, offset: 0, countsPerSum: 1, whole };
  }
  return { open, finish };
}

/** The hot loop. It stops at the first bin that is not whole or has too many counts, and gives its row. */
function tallyWhole(
  counts: NumberArray,
  fractions: NumberArray,
  from: number,
  to: number,
  tallies: Float64Array,
  sums: Float64Array,
  slice: number,
): number {
  let total = 0;
  let row = from;
  for (; row < to; row++) {
    const count = counts[row];
    if (fractions[row] !== 1 || count >= TALLIED_COUNTS) break;
    tallies[count]++;
    total += count;
  }
  sums[slice] += total;
  return row;
}

function totalOf(channels: readonly NumberArray[]): NumberArray {
  if (channels.length === 1) return channels[0];
  const total = new Float64Array(channels[0].length);
  for (const counts of channels) for (let i = 0; i < total.length; i++) total[i] += counts[i];
  return total;
}

function ones(length: number): Float32Array {
  return new Float32Array(length).fill(1);
}

export function collectValues(quantity: Quantity, { slices, stepS, spoiled, seed }: Collecting): Collector {
  const [weights, sums, variances] = [0, 1, 2].map(() => new Float64Array(Math.max(1, slices.length)));
  const distribution = new Distribution(seed);
  const errorsSeen = new StatedErrors();
  const seen = { offset: Number.NaN, missing: 0 };

  function open(chunk: Chunk): ReturnType<Collector["open"]> {
    const column = (name: string | undefined): Float64Array | undefined =>
      name === undefined ? undefined : doubles(chunk.columns[name]);
    const values = doubles(chunk.columns[quantity.columns[0]]);
    const [errors, fractions] = [column(quantity.error), column(quantity.exposure)];
    const widthsS = quantity.binned && stepS === undefined ? column("width") : undefined;
    const marks = spoiled === undefined ? undefined : numbers(chunk.columns[spoiled]);
    const usualS = quantity.binned ? (stepS ?? 1) : 1;
    const { summed } = quantity;
    return (from, to, slice) => {
      let weightSum = weights[slice];
      let total = sums[slice];
      for (let row = from; row < to; row++) {
        const weight = (fractions ? fractions[row] : 1) * (widthsS ? widthsS[row] : usualS);
        const value = summed ? values[row] / weight : values[row];
        const error = errors ? (summed ? errors[row] / weight : errors[row]) : 0;
        if (!(weight > 0 && Number.isFinite(value + error)) || (marks && marks[row] !== 0)) {
          seen.missing++;
          continue;
        }
        if (Number.isNaN(seen.offset)) seen.offset = value;
        weightSum += weight;
        total += weight * (value - seen.offset);
        distribution.add(value, weight);
        if (!errors) continue;
        variances[slice] += (weight * error) ** 2;
        errorsSeen.add(value, error, weight);
      }
      weights[slice] = weightSum;
      sums[slice] = total;
    };
  }

  function finish(): Collected {
    const spread = distribution.finish();
    const { count, mean } = spread.moments;
    const found = { quantity, rows: count, spread, weights, sums, ...seen };
    if (!(sum(variances) > 0)) return found;
    const countsPerSum = (mean * sum(weights)) / sum(variances);
    const fewCounts = errorsSeen.areRootsOfCounts && countsPerSum * mean * sum(weights) < MANY_COUNTS * count;
    if (fewCounts) return { ...found, variances, countsPerSum };
    const { zeros, chiSquared } = errorsSeen;
    return { ...found, variances, ...(zeros > 0 ? { zeroErrors: zeros } : { chiSquared }) };
  }
  return { open, finish };
}

/** Chi-squared about the running weighted mean, and whether the errors just follow from the values. */
class StatedErrors {
  chiSquared = 0;
  zeros = 0;
  private weight = 0;
  private mean = 0;
  private leastRatio = Number.POSITIVE_INFINITY;
  private mostRatio = Number.NEGATIVE_INFINITY;

  add(value: number, error: number, exposure: number): void {
    if (value !== 0 || error !== 0) {
      const ratio = (error * error * exposure) / value;
      this.leastRatio = Math.min(this.leastRatio, ratio);
      this.mostRatio = Math.max(this.mostRatio, ratio);
    }
    if (error === 0) {
      this.zeros++;
      return;
    }
    const [weight, step] = [1 / (error * error), value - this.mean];
    const share = weight / (this.weight + weight);
    this.chiSquared += this.weight * share * step * step;
    this.mean += share * step;
    this.weight += weight;
  }

  /** For errors of sqrt(N), the ratio is a constant but for dead time. */
  get areRootsOfCounts(): boolean {
    return this.leastRatio > 0 && this.mostRatio < 1.25 * this.leastRatio;
  }
}
