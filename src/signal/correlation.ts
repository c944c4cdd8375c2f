import { type Complex, conjugate, minus, over, plus, times, timesReal } from "../numerics/complex.js";
import { complexTransform, inverseOf, powerOfTwoFrom, type Transform } from "../numerics/fourier.js";

export type CorrelationNorm = "coefficient" | "covariance" | "sum";

/** A stretch of samples as complex pairs, with zeros where there is none. */
export interface Stretch {
  readonly cells: readonly Float64Array[];
  /** 1 where there is a sample. */
  readonly present: Float64Array;
}

interface Totals {
  /** Spectra of x with y, of x with y's presence, and of x's presence with y. */
  readonly cross: Float64Array[];
  /** Of |x|² and |y|², where both are present. */
  readonly squares: Float64Array;
}

/**
 * Sums of x[n + lag] conj(y[n]) over every n where both are present. Correlating with the marks of presence too gives
 * the number of pairs and the sums that take the means out, so one pass is enough, whatever the gaps.
 */
export class Correlator {
  /** A stretch of x has this length. One of y has `block` samples, and starts `lags` later. */
  readonly size: number;
  readonly block: number;
  private readonly forward: Transform;
  private readonly pairs: Float64Array;
  private readonly totals: Totals[];
  private readonly scratch: Float64Array[];

  constructor(
    private readonly lags: number,
    cells: number,
  ) {
    this.size = powerOfTwoFrom(Math.max(256, 4 * lags));
    this.block = this.size - 2 * lags;
    this.forward = complexTransform(this.size);
    const spectra = (count: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(2 * this.size));
    [this.pairs, ...this.scratch] = spectra(5);
    this.totals = Array.from({ length: cells }, () => ({ cross: spectra(3), squares: new Float64Array(2) }));
  }

  /** `y` has one cell for each of x, or one for all. */
  add(x: Stretch, y: Stretch): void {
    const [xs, ys, xPresent, yPresent] = this.scratch;
    this.forward(x.present, xPresent);
    this.forward(y.present, yPresent);
    addCross(xPresent, yPresent, this.pairs);
    for (const [i, { cross, squares }] of this.totals.entries()) {
      const [a, b] = [x.cells[i], y.cells[i] ?? y.cells[0]];
      this.forward(a, xs);
      if (i < y.cells.length) this.forward(b, ys);
      addCross(xs, ys, cross[0]);
      addCross(xs, yPresent, cross[1]);
      addCross(xPresent, ys, cross[2]);
      for (let n = 0, m = 2 * this.lags; n < 2 * this.block; n += 2, m += 2) {
        squares[0] += y.present[n] * (a[m] * a[m] + a[m + 1] * a[m + 1]);
        squares[1] += x.present[m] * (b[n] * b[n] + b[n + 1] * b[n + 1]);
      }
    }
  }

  /** By lag, from the most negative. Means and variances are those of the pairs at lag zero. */
  result(norm: CorrelationNorm): { pairs: Float64Array; cells: [re: Float64Array, im: Float64Array][] } {
    const inverse = inverseOf(this.forward, this.size);
    const byLag = (spectrum: Float64Array, output: Float64Array): ((place: number) => Complex) => {
      inverse(spectrum, output);
      return (place) => [output[2 * place], output[2 * place + 1]];
    };
    const counted = byLag(this.pairs, this.scratch[0]);
    const pairs = new Float64Array(2 * this.lags + 1).map((_, place) => Math.abs(Math.round(counted(place)[0])));
    const cells = this.totals.map(({ cross, squares }): [Float64Array, Float64Array] => {
      const [xy, x, yConjugate] = cross.map((spectrum, i) => byLag(spectrum, this.scratch[i]));
      const together = pairs[this.lags];
      const [xMean, yMeanConjugate] = [x, yConjugate].map((sum) => over(sum(this.lags), [together, 0]));
      const [xVariance, yVariance] = [xMean, yMeanConjugate].map(
        (mean, i) => squares[i] / together - times(mean, conjugate(mean))[0],
      );
      const spread = norm === "coefficient" ? Math.sqrt(xVariance) * Math.sqrt(yVariance) : 1;
      const valueAt = (place: number): Complex => {
        if (pairs[place] === 0) return norm === "sum" ? [0, 0] : [Number.NaN, Number.NaN];
        if (norm === "sum") return xy(place);
        const fromMeans = plus(times(x(place), yMeanConjugate), times(xMean, yConjugate(place)));
        const covariance = plus(timesReal(minus(xy(place), fromMeans), 1 / pairs[place]), times(xMean, yMeanConjugate));
        return timesReal(covariance, spread > 0 ? 1 / spread : Number.NaN);
      };
      return [pairs.map((_, place) => valueAt(place)[0]), pairs.map((_, place) => valueAt(place)[1])];
    });
    return { pairs, cells };
  }
}

function addCross(a: Float64Array, b: Float64Array, sums: Float64Array): void {
  for (let i = 0; i < sums.length; i += 2) {
    sums[i] += a[i] * b[i] + a[i + 1] * b[i + 1];
    sums[i + 1] += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
}
