import { doubles, type NumberArray, numbers } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";
import { sum } from "../../stats/samples.js";
import type { Collected, Collecting, Collector } from "./collectors.js";
import { Distribution } from "./distribution.js";
import type { Quantity } from "./quantities.js";

/** Above this many counts a row, errors of sqrt(N) serve as they are. */
const MANY_COUNTS = 1000;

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
    const plain = !errors && !fractions && !quantity.binned;
    const addRow = (row: number, slice: number): void => {
      const weight = (fractions ? fractions[row] : 1) * (widthsS ? widthsS[row] : usualS);
      const divisor = quantity.summed ? weight : 1;
      const value = values[row] / divisor;
      const error = errors ? errors[row] / divisor : 0;
      if (!(weight > 0 && Number.isFinite(value + error)) || marks?.[row]) {
        seen.missing++;
        return;
      }
      if (Number.isNaN(seen.offset)) seen.offset = value;
      weights[slice] += weight;
      sums[slice] += weight * (value - seen.offset);
      distribution.add(value, weight);
      if (!errors) return;
      variances[slice] += (weight * error) ** 2;
      errorsSeen.add(value, error, weight);
    };
    return (from, to, slice) => {
      for (let row = from; row < to; row++) {
        if (plain && !Number.isNaN(seen.offset)) {
          const stop = sumPlain(values, marks, row, to, seen.offset, sums, slice);
          weights[slice] += stop - row;
          distribution.addAll(values.subarray(row, stop));
          row = stop;
        }
        if (row < to) addRow(row, slice);
      }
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

/** The hot loop, for rows of weight 1. It stops at the first that is spoiled or not finite, and gives its row. */
function sumPlain(
  values: Float64Array,
  marks: NumberArray | undefined,
  from: number,
  to: number,
  offset: number,
  sums: Float64Array,
  slice: number,
): number {
  let total = sums[slice];
  let row = from;
  for (; row < to && Number.isFinite(values[row]) && (marks === undefined || marks[row] === 0); row++) {
    total += values[row] - offset;
  }
  sums[slice] = total;
  return row;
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
