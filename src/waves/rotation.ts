import type { Scratch } from "./scratch.js";
import { MOST_L } from "./table.js";

/** A complex function of time. */
export interface ComplexCurve {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export interface Mode extends ComplexCurve {
  readonly l: number;
  readonly m: number;
}

export function zeroCurve(length: number): ComplexCurve {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

function choose(n: number, k: number): number {
  return factorial(n) / factorial(k) / factorial(n - k);
}

/**
 * Wigner's D(l, m, n) is alpha^(m+n) beta^(m-n) times a real polynomial in x = |alpha|^2 - |beta|^2, where a negative
 * power stands for the positive power of the conjugate. These are its coefficients, from the constant up.
 */
function wignerPolynomial(l: number, m: number, n: number): Float64Array {
  const sum = new Float64Array(MOST_L + 1);
  const scale = Math.sqrt((factorial(l + m) * factorial(l - m)) / (factorial(l + n) * factorial(l - n)));
  for (let rho = Math.max(0, n - m); rho <= Math.min(l + n, l - m); rho++) {
    let term = new Float64Array(MOST_L + 1);
    term[0] = (-1) ** rho * scale * choose(l + n, rho) * choose(l - n, l - m - rho);
    // |alpha|^2 is (1 + x) / 2, and |beta|^2 is (1 - x) / 2.
    const alphas = Math.min(l + n, l - m) - rho;
    const betas = Math.min(m - n, 0) + rho;
    for (let k = 0; k < alphas + betas; k++) {
      term = term.map((value, i, all) => (value + (k < alphas ? 1 : -1) * (i > 0 ? all[i - 1] : 0)) / 2);
    }
    for (let i = 0; i < sum.length; i++) sum[i] += term[i];
  }
  return sum;
}

const polynomials = new Map<number, Float64Array>();

function polynomialOf(l: number, m: number, n: number): Float64Array {
  const key = (l * 16 + m) * 16 + n;
  const polynomial = polynomials.get(key) ?? wignerPolynomial(l, m, n);
  polynomials.set(key, polynomial);
  return polynomial;
}

/** The powers of a curve, each made when it is first needed. */
class Powers {
  private readonly known: ComplexCurve[];

  constructor(
    base: ComplexCurve,
    private readonly scratch: Scratch,
  ) {
    const one = scratch.curve();
    one.re.fill(1);
    this.known = [one, base];
  }

  get(power: number): ComplexCurve {
    const { known } = this;
    while (known.length <= power) {
      const { re: ar, im: ai } = known[known.length - 1];
      const { re: br, im: bi } = known[1];
      const { re, im } = this.scratch.curve();
      for (let i = 0; i < re.length; i++) {
        re[i] = ar[i] * br[i] - ai[i] * bi[i];
        im[i] = ar[i] * bi[i] + ai[i] * br[i];
      }
      known.push({ re, im });
    }
    return known[power];
  }
}

/** The co-orbital frame at each time: the quaternion of the co-precessing frame, then a turn about its z axis. */
export interface Frame {
  readonly quaternion: readonly Float64Array[];
  readonly phaseRad: Float64Array;
}

/**
 * Takes modes from the co-orbital frame to the inertial frame whose z axis points to (polarRad, azimuthRad). Along its
 * own z axis only m = 2 radiates, so one row of Wigner's matrix gives the strain in that direction.
 */
export class Rotation {
  private readonly alphas: Powers;
  private readonly betas: Powers;
  private readonly x: Float64Array;

  constructor(
    { quaternion: [q0, q1, q2, q3], phaseRad }: Frame,
    polarRad: number,
    azimuthRad: number,
    scratch: Scratch,
  ) {
    const alpha = scratch.curve();
    const beta = scratch.curve();
    const x = scratch.zeros();
    // Each rotation is a matrix [[a, b], [-b*, a*]]. The observer's has a = u and b = v.
    const ur = Math.cos(polarRad / 2) * Math.cos(azimuthRad / 2);
    const ui = Math.cos(polarRad / 2) * Math.sin(azimuthRad / 2);
    const vr = Math.sin(polarRad / 2) * Math.cos(azimuthRad / 2);
    const vi = -Math.sin(polarRad / 2) * Math.sin(azimuthRad / 2);
    for (let i = 0; i < x.length; i++) {
      const cos = Math.cos(phaseRad[i] / 2);
      const sin = Math.sin(phaseRad[i] / 2);
      const ar = q0[i] * cos - q3[i] * sin;
      const ai = -q3[i] * cos - q0[i] * sin;
      const br = q1[i] * sin - q2[i] * cos;
      const bi = -q1[i] * cos - q2[i] * sin;
      alpha.re[i] = ur * ar - ui * ai - vr * br - vi * bi;
      alpha.im[i] = ur * ai + ui * ar - vi * br + vr * bi;
      beta.re[i] = ur * br - ui * bi + vr * ar + vi * ai;
      beta.im[i] = ur * bi + ui * br + vi * ar - vr * ai;
      x[i] = 1 - 2 * (beta.re[i] * beta.re[i] + beta.im[i] * beta.im[i]);
    }
    this.alphas = new Powers(alpha, scratch);
    this.betas = new Powers(beta, scratch);
    this.x = x;
  }

  /** Adds `factor` times what a co-orbital mode gives to the inertial mode of the same l and of order `m`. */
  add(sum: ComplexCurve, m: number, mode: Mode, factor: number): void {
    const { x } = this;
    const { re: sumRe, im: sumIm } = sum;
    const { re, im } = mode;
    const { re: alphaRe, im: alphaIm } = this.alphas.get(Math.abs(m + mode.m));
    const { re: betaRe, im: betaIm } = this.betas.get(Math.abs(m - mode.m));
    const alphaSign = Math.sign(m + mode.m);
    const betaSign = Math.sign(m - mode.m);
    const polynomial = polynomialOf(mode.l, m, mode.m);
    const c0 = factor * polynomial[0];
    const c1 = factor * polynomial[1];
    const c2 = factor * polynomial[2];
    const c3 = factor * polynomial[3];
    const c4 = factor * polynomial[4];
    for (let i = 0; i < x.length; i++) {
      const size = c0 + x[i] * (c1 + x[i] * (c2 + x[i] * (c3 + x[i] * c4)));
      const ai = alphaSign * alphaIm[i];
      const bi = betaSign * betaIm[i];
      const dr = size * (alphaRe[i] * betaRe[i] - ai * bi);
      const di = size * (alphaRe[i] * bi + ai * betaRe[i]);
      sumRe[i] += dr * re[i] - di * im[i];
      sumIm[i] += dr * im[i] + di * re[i];
    }
  }
}
