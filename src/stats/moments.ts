import { checked, checkedWeights, type Sample } from "./samples.js";

export interface Moments {
  /** Values with a weight above zero. */
  readonly count: number;
  readonly mean: number;
  /** With the factor count / (count - 1). With weights, that of a value of average weight. */
  readonly variance: number;
  /** From the plain central moments, with no correction for small samples. */
  readonly skewness: number;
  /** Excess kurtosis, which is 0 for a normal distribution. */
  readonly kurtosis: number;
  readonly min: number;
  readonly max: number;
}

/** Central moments of blocks of values, joined by the formulas of Pébay 2008 (Sandia report SAND2008-6212). */
export class MomentSums {
  private count = 0;
  private weight = 0;
  /** Means are kept as offsets from the first value, so that a large constant costs no digits. */
  private origin = Number.NaN;
  private mean = 0;
  private m2 = 0;
  private m3 = 0;
  private m4 = 0;
  private min = Number.POSITIVE_INFINITY;
  private max = Number.NEGATIVE_INFINITY;

  /** Adds the first `length` values, whose weights are above zero. Together they stand for `count` rows. */
  add(values: Float64Array, weights: Float64Array, length: number, count = length): void {
    if (length === 0) return;
    if (this.count === 0) this.origin = values[0];
    const { origin } = this;
    let { min, max } = this;
    let weight = 0;
    let total = 0;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      weight += weights[i];
      total += weights[i] * (value - origin);
      if (value < min) min = value;
      if (value > max) max = value;
    }
    const mean = total / weight;
    let m2 = 0;
    let m3 = 0;
    let m4 = 0;
    for (let i = 0; i < length; i++) {
      const offset = values[i] - origin - mean;
      const term = weights[i] * offset * offset;
      m2 += term;
      m3 += term * offset;
      m4 += term * offset * offset;
    }
    const both = this.weight + weight;
    const [a, b, step] = [this.weight / both, weight / both, mean - this.mean];
    const between = both * a * b * step * step;
    this.m4 += m4 + between * step * step * (a * a - a * b + b * b);
    this.m4 += 6 * step * step * (a * a * m2 + b * b * this.m2) + 4 * step * (a * m3 - b * this.m3);
    this.m3 += m3 + between * step * (a - b) + 3 * step * (a * m2 - b * this.m2);
    this.m2 += m2 + between;
    this.mean += b * step;
    this.count += count;
    [this.weight, this.min, this.max] = [both, min, max];
  }

  get moments(): Moments {
    const { count, weight } = this;
    const spread = this.m2 / weight;
    return {
      count,
      mean: this.origin + this.mean,
      variance: count > 1 ? (spread * count) / (count - 1) : Number.NaN,
      skewness: this.m3 / weight / spread ** 1.5,
      kurtosis: this.m4 / weight / spread ** 2 - 3,
      min: count > 0 ? this.min : Number.NaN,
      max: count > 0 ? this.max : Number.NaN,
    };
  }
}

/** Weights, such as exposures, are relative: scaling them all changes nothing. */
export function moments(values: Sample, weights?: Sample): Moments {
  const all = checked("moments", values);
  const given = checkedWeights("moments", weights, all.length);
  const kept = given.filter((weight) => weight > 0);
  const sums = new MomentSums();
  sums.add(
    all.filter((_, i) => given[i] > 0),
    kept,
    kept.length,
  );
  return sums.moments;
}
