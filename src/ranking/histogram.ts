import { InputError } from "../errors.js";
import { Binning } from "./binning.js";
import type { RankingConstants } from "./settings.js";
import { gaussianKernel, smoothInLayers } from "./smoothing.js";
import { Surface } from "./surface.js";

const MOST_CELLS = 2 ** 22;

export function sumOf(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Counts over the SNR (rows) and chi², divided by SNR² (columns). */
export class Histogram {
  readonly counts: Float64Array;

  constructor(
    readonly snr: Binning = new Binning("atanlogbins", 2.6, 26, 300),
    readonly chi: Binning = new Binning("atanlogbins", 0.001, 0.2, 280),
    counts?: Float64Array,
  ) {
    const cells = snr.length * chi.length;
    if (cells > MOST_CELLS) throw new InputError(`a histogram has ${cells} cells, over the limit of ${MOST_CELLS}`);
    this.counts = counts ?? new Float64Array(cells);
    if (this.counts.length !== cells) throw new InputError(`${this.counts.length} counts do not fill ${cells} bins`);
    const bad = this.counts.find((count) => !(count >= 0 && count < Infinity));
    if (bad !== undefined) throw new InputError(`a histogram holds ${bad}, which is no count`);
  }

  get total(): number {
    return sumOf(this.counts);
  }

  row(index: number): Float64Array {
    return this.counts.subarray(index * this.chi.length, (index + 1) * this.chi.length);
  }

  copy(): Histogram {
    return new Histogram(this.snr, this.chi, this.counts.slice());
  }

  count(snr: number, chi: number): void {
    this.counts[this.snr.indexOf(snr) * this.chi.length + this.chi.indexOf(chi)]++;
  }

  requireSameBins({ snr, chi }: Histogram): void {
    if (`${snr} ${chi}` === `${this.snr} ${this.chi}`) return;
    throw new InputError(`a histogram of ${snr} by ${chi} cannot be added to one of ${this.snr} by ${this.chi}`);
  }

  add(other: Histogram): void {
    this.requireSameBins(other);
    for (let i = 0; i < this.counts.length; i++) this.counts[i] += other.counts[i];
  }

  scaleTo(total: number): void {
    const factor = total / this.total;
    for (let i = 0; i < this.counts.length; i++) this.counts[i] *= factor;
  }

  /** The kernel narrows as the sixth root of the count, as in Silverman's rule. */
  smooth({ snrMin, snrKernelWidth, chiKernelWidth }: RankingConstants): void {
    const { snr, chi, counts } = this;
    const root = Math.max(this.total / 10 + 1, 1e6) ** (1 / 6);
    const kernel = (axis: Binning, width: number, near: number): Float64Array =>
      gaussianKernel(Math.max(2.5, width / (axis.width(axis.indexOf(near)) * root)), axis.length);
    counts.set(smoothInLayers(counts, chi.length, kernel(snr, snrKernelWidth, 8), kernel(chi, chiKernelWidth, 0.02)));
    counts.fill(0, 0, snr.indexOf(snrMin) * chi.length);
  }

  /** The log of the density of both values, or of the second given the SNR. */
  lnDensity(kind: "joint" | "givenSnr"): Surface {
    const { snr, chi } = this;
    const values = new Float64Array(this.counts.length);
    const lnTotal = Math.log(this.total);
    for (let i = 0; i < snr.length; i++) {
      const row = this.row(i);
      const [height, norm] = kind === "joint" ? [snr.width(i), lnTotal] : [1, Math.log(sumOf(row))];
      for (let j = 0; j < row.length; j++)
        values[i * row.length + j] = Math.log(row[j] / (height * chi.width(j))) - norm;
    }
    return new Surface([snr, chi], values);
  }
}
