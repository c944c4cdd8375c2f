import type { NumberArray } from "../../model/columns.js";
import type { Quantity } from "./quantities.js";

/** The totals of one quantity in each cell. Rows are added in order, so where chunks end cannot change a sum. */
export class Trace {
  readonly sum: Float64Array;
  /** Exposure. For counts and sums it is in seconds once the curve is finished. */
  readonly weight: Float64Array;
  readonly variance: Float64Array;
  /** Rows with exposure, and the least and the greatest of them. */
  readonly rows: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The first of the greatest rows. */
  peak = { value: -Infinity, timeS: Number.NaN };

  constructor(
    readonly quantity: Quantity,
    cells: number,
  ) {
    [this.sum, this.weight, this.variance, this.rows] = Array.from({ length: 4 }, () => new Float64Array(cells));
    this.low = new Float64Array(cells).fill(Infinity);
    this.high = new Float64Array(cells).fill(-Infinity);
  }

  /** The loop that nearly every bin goes through, so it does nothing that counts do not need. */
  addCounts(cell: number, counts: NumberArray, weights: NumberArray, from: number, to: number): void {
    let sum = this.sum[cell];
    let weight = this.weight[cell];
    let low = this.low[cell];
    let high = this.high[cell];
    let unexposed = 0;
    for (let i = from; i < to; i++) {
      if (weights[i] > 0) {
        const count = counts[i];
        sum += count;
        weight += weights[i];
        if (count < low) low = count;
        if (count > high) high = count;
      } else unexposed++;
    }
    this.store(cell, sum, weight, sum, low, high);
    this.rows[cell] += to - from - unexposed;
  }

  addValues(
    cell: number,
    values: NumberArray,
    weights: NumberArray,
    errors: NumberArray | undefined,
    from: number,
    to: number,
  ): void {
    const isMean = this.quantity.role === "mean";
    let sum = this.sum[cell];
    let weight = this.weight[cell];
    let variance = this.variance[cell];
    let low = this.low[cell];
    let high = this.high[cell];
    let rows = 0;
    for (let i = from; i < to; i++) {
      const value = values[i];
      const error = errors ? errors[i] : 0;
      if (!(weights[i] > 0) || !Number.isFinite(value + error)) continue;
      const factor = isMean ? weights[i] : 1;
      sum += factor * value;
      variance += (factor * error) ** 2;
      weight += weights[i];
      rows++;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    this.store(cell, sum, weight, variance, low, high);
    this.rows[cell] += rows;
  }

  /** Adds a cell of another trace to one of these. */
  merge(cell: number, other: Trace, from: number): void {
    const [low, high] = [Math.min(this.low[cell], other.low[from]), Math.max(this.high[cell], other.high[from])];
    const [sum, weight] = [this.sum[cell] + other.sum[from], this.weight[cell] + other.weight[from]];
    this.store(cell, sum, weight, this.variance[cell] + other.variance[from], low, high);
    this.rows[cell] += other.rows[from];
  }

  store(cell: number, sum: number, weight: number, variance: number, low: number, high: number): void {
    this.sum[cell] = sum;
    this.weight[cell] = weight;
    this.variance[cell] = variance;
    this.low[cell] = low;
    this.high[cell] = high;
  }

  /** The rate or the mean in each cell. NaN where there is no exposure. */
  get values(): Float64Array {
    return this.sum.map((sum, cell) => (this.weight[cell] > 0 ? sum / this.weight[cell] : Number.NaN));
  }

  get errors(): Float64Array | undefined {
    if (this.quantity.role !== "counts" && !this.quantity.error) return undefined;
    return this.variance.map((variance, cell) => Math.sqrt(variance) / this.weight[cell]);
  }
}
