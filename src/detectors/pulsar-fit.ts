// A pulsar's heterodyned signal is h0 · A, with A = gain · exp(2i phase) [(1 + cos²ι) F₊ - 2i cos ι F×]. That is linear
// in the two antenna patterns at ψ = 0, so a few sums over the data give χ² at any point.
import { Matrix, SingularValueDecomposition } from "ml-matrix";

export interface PulsarPoint {
  readonly h0: number;
  readonly cosIota: number;
  readonly phaseRad: number;
  readonly psiRad: number;
}

export const PULSAR_PARAMETERS = ["h0", "cosIota", "phaseRad", "psiRad"] as const;

/** The real part of a model is c[0] F₊ + c[1] F×, and its imaginary part c[2] F₊ + c[3] F×, both at ψ = 0. */
type Coefficients = readonly number[];

export function coefficientsOf(gain: number, cosIota: number, phaseRad: number, psiRad: number): Coefficients {
  const [plus, cross] = [gain * (1 + cosIota ** 2), gain * 2 * cosIota];
  const [cos, sin] = [Math.cos(2 * phaseRad), Math.sin(2 * phaseRad)];
  const [cosPsi, sinPsi] = [Math.cos(2 * psiRad), Math.sin(2 * psiRad)];
  return [
    plus * cos * cosPsi - cross * sin * sinPsi,
    plus * cos * sinPsi + cross * sin * cosPsi,
    plus * sin * cosPsi + cross * cos * sinPsi,
    plus * sin * sinPsi - cross * cos * cosPsi,
  ];
}

/** Weighted sums of F₊², F₊F× and F×². */
class Gram {
  readonly sums = new Float64Array(3);

  add(plus: number, cross: number, weight: number): void {
    this.sums[0] += weight * plus * plus;
    this.sums[1] += weight * plus * cross;
    this.sums[2] += weight * cross * cross;
  }

  /** Of the real parts of two models if `at` is 0, and of the imaginary parts if it is 2. */
  product(u: Coefficients, v: Coefficients, at: number): number {
    const { sums } = this;
    return (
      sums[0] * u[at] * v[at] + sums[1] * (u[at] * v[at + 1] + u[at + 1] * v[at]) + sums[2] * u[at + 1] * v[at + 1]
    );
  }
}

export class PulsarSums {
  count = 0;
  /** χ² with no signal. */
  power = 0;
  private readonly overlaps = new Float64Array(4);
  private readonly grams = { both: new Gram(), real: new Gram(), imaginary: new Gram() };

  add(plus: number, cross: number, re: number, im: number, varianceRe: number, varianceIm: number): void {
    const weight = 1 / (varianceRe + varianceIm);
    this.count++;
    this.power += weight * (re * re + im * im);
    this.overlaps[0] += weight * re * plus;
    this.overlaps[1] += weight * re * cross;
    this.overlaps[2] += weight * im * plus;
    this.overlaps[3] += weight * im * cross;
    this.grams.both.add(plus, cross, weight);
    this.grams.real.add(plus, cross, 1 / varianceRe);
    this.grams.imaginary.add(plus, cross, 1 / varianceIm);
  }

  /** χ² of h0 times a model is power - 2 h0 overlap(model) + h0² product(model, model). */
  overlap(model: Coefficients): number {
    return model.reduce((sum, each, i) => sum + each * this.overlaps[i], 0);
  }

  product(u: Coefficients, v: Coefficients): number {
    return this.grams.both.product(u, v, 0) + this.grams.both.product(u, v, 2);
  }

  /** LAL's `eh0`. It holds the other three parameters fixed. */
  lalError(model: Coefficients): number {
    return Math.hypot(this.grams.real.product(model, model, 0), this.grams.imaginary.product(model, model, 2)) ** -0.5;
  }

  /** The least χ² on or off any grid. Every set of coefficients is some pulsar's, so this is a linear fit. */
  leastChiSquared(): number {
    const [[pp, pc, cc], [r0, r1, i0, i1]] = [this.grams.both.sums, this.overlaps];
    const determinant = pp * cc - pc * pc;
    const explained =
      determinant > 1e-12 * (pp + cc) ** 2
        ? (cc * (r0 * r0 + i0 * i0) - 2 * pc * (r0 * r1 + i0 * i1) + pp * (r1 * r1 + i1 * i1)) / determinant
        : (r0 * r0 + r1 * r1 + i0 * i0 + i1 * i1) / (pp + cc);
    return Math.max(0, this.power - explained);
  }

  /**
   * Standard errors of the `free` parameters, from the curvature of the likelihood exp(-χ² / `unit`). Undefined where
   * the data cannot tell them apart, as for a pulsar that is seen face on.
   */
  errorsAt(gain: number, point: PulsarPoint, free: readonly (keyof PulsarPoint)[], unit: number): number[] | undefined {
    if (free.length === 0) return [];
    const { h0, cosIota, phaseRad, psiRad } = point;
    const at = (cos: number): Coefficients => coefficientsOf(gain * h0, cos, phaseRad, psiRad);
    const [above, below] = [at(cosIota + 0.5), at(cosIota - 0.5)];
    // All exact: the model is quadratic in cos ι, and a sinusoid's slope is its value a quarter turn on.
    const slopes = {
      h0: coefficientsOf(gain, cosIota, phaseRad, psiRad),
      cosIota: above.map((each, i) => each - below[i]),
      phaseRad: coefficientsOf(2 * gain * h0, cosIota, phaseRad + Math.PI / 4, psiRad),
      psiRad: coefficientsOf(2 * gain * h0, cosIota, phaseRad, psiRad + Math.PI / 4),
    };
    const sizes = free.map((name) => Math.sqrt(this.product(slopes[name], slopes[name])));
    if (!sizes.every((size) => size > 0)) return undefined;
    const correlations = free.map((a, i) =>
      free.map((b, j) => this.product(slopes[a], slopes[b]) / sizes[i] / sizes[j]),
    );
    const decomposition = new SingularValueDecomposition(new Matrix(correlations));
    if (!(decomposition.condition < 1e12)) return undefined;
    const inverse = decomposition.inverse();
    return sizes.map((size, i) => Math.sqrt((unit * inverse.get(i, i)) / 2) / size);
  }
}
