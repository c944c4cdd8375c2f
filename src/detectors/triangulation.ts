// The direction of a plane wave from its arrival times, by least squares on the unit sphere.
import { SingularValueDecomposition } from "ml-matrix";
import { addScaled, dot, norm, scaled, type Vector3 } from "../numerics/vector.js";

/** Sites whose weighted spread along an axis is below this share of their greatest are in a plane, or on a line. */
const FLAT = 1e-8;
const ZERO: Vector3 = [0, 0, 0];

export interface Solution {
  /** The unit direction of propagation. */
  readonly direction: Vector3;
  /** When the wave passes the origin, counted as the arrival times are. */
  readonly originS: number;
}

export interface Triangulation {
  /** One best fit, or two mirror images with the source of the first further north. None if a whole ring fits. */
  readonly solutions: readonly Solution[];
  /** The directions of propagation that are `radiusRad` from `axis`. */
  readonly ring?: { readonly axis: Vector3; readonly radiusRad: number };
  readonly chiSquared: number;
  /** The root of the summed squares of the residuals. */
  readonly residualS: number;
}

/** Sites with their timing errors. The model is t = originS + direction · position / speed. */
export class Network {
  private readonly weights: number[];
  private readonly centerS: Vector3;
  private readonly offsetsS: Vector3[];
  /** The principal axes of the weighted offsets, and the spread along each, greatest first. */
  private readonly axes: Vector3[];
  private readonly spreads: number[];

  constructor(
    positionsM: readonly Vector3[],
    private readonly sigmasS: readonly number[],
    speedMPerS: number,
  ) {
    const total = sigmasS.reduce((sum, sigmaS) => sum + sigmaS ** -2, 0);
    this.weights = sigmasS.map((sigmaS) => sigmaS ** -2 / total);
    this.centerS = positionsM.reduce((sum, each, i) => addScaled(sum, each, this.weights[i] / speedMPerS), ZERO);
    this.offsetsS = positionsM.map((each) => addScaled(scaled(each, 1 / speedMPerS), this.centerS, -1));
    const rows = [...this.offsetsS.map((each, i) => [...scaled(each, 1 / sigmasS[i])]), [...ZERO]];
    const { diagonal, rightSingularVectors } = new SingularValueDecomposition(rows, {
      computeLeftSingularVectors: false,
    });
    this.spreads = diagonal.map((value) => (value < FLAT * diagonal[0] ? 0 : value));
    this.axes = [0, 1, 2].map((k) => rightSingularVectors.getColumn(k) as unknown as Vector3);
  }

  /** The times should count from an instant near them, so that doubles resolve their differences. */
  solve(timesS: readonly number[]): Triangulation {
    const { axes, spreads, offsetsS, sigmasS } = this;
    const meanS = timesS.reduce((sum, timeS, i) => sum + this.weights[i] * timeS, 0);
    const pull = offsetsS.reduce((sum, each, i) => addScaled(sum, each, (timesS[i] - meanS) / sigmasS[i] ** 2), ZERO);
    const pulls = axes.map((axis, k) => (spreads[k] > 0 ? dot(axis, pull) : 0));
    const gaps = spreads.map((spread) => spread ** 2 - spreads[2] ** 2);
    const { parts, free } = onSphere(pulls, gaps);
    const fixed = axes.reduce((sum, axis, k) => addScaled(sum, axis, parts[k]), ZERO);
    const signs = free > 0 || spreads[2] === 0 ? [1, -1] : [1];
    const directions = signs.map((sign) => addScaled(fixed, axes[2], sign * free)).sort((a, b) => a[2] - b[2]);

    const residualsS = offsetsS.map((each, i) => timesS[i] - meanS - dot(directions[0], each));
    const fit = {
      chiSquared: residualsS.reduce((sum, each, i) => sum + (each / sigmasS[i]) ** 2, 0),
      residualS: Math.hypot(...residualsS),
    };
    if (spreads[1] === 0 && free > 0) {
      const axis = scaled(axes[0], dot(axes[0], offsetsS[0]) > 0 ? -1 : 1);
      return { ...fit, solutions: [], ring: { axis, radiusRad: Math.atan2(free, dot(axis, fixed)) } };
    }
    const solutions = directions.map((direction) => ({ direction, originS: meanS - dot(direction, this.centerS) }));
    return { ...fit, solutions };
  }
}

/**
 * The minimum has the components pulls[k] / (gaps[k] + μ) for the μ ≥ 0 that makes a unit vector. If even μ = 0 gives a
 * shorter one, the rest, `free`, lies along the last axis with either sign (Moré & Sorensen 1983, SIAM J. Sci. Stat.
 * Comput. 4, 553).
 */
function onSphere(pulls: readonly number[], gaps: readonly number[]): { parts: Vector3; free: number } {
  const over = (values: readonly number[], mu: number): Vector3 =>
    values.map((value, k) => (value === 0 ? 0 : value / (gaps[k] + mu))) as unknown as Vector3;
  let mu = Math.max(0, ...pulls.map((pull, k) => Math.abs(pull) - gaps[k]));
  let parts = over(pulls, mu);
  if (mu === 0 && norm(parts) <= 1) return { parts, free: Math.sqrt(Math.max(0, 1 - dot(parts, parts))) };
  // 1 / length is concave in μ, so Newton's steps approach the root from below and never pass it.
  for (let round = 0; round < 200 && norm(parts) > 1 + 1e-15; round++) {
    mu += ((norm(parts) - 1) * dot(parts, parts)) / dot(parts, over(parts, mu));
    parts = over(pulls, mu);
  }
  return { parts: scaled(parts, 1 / norm(parts)), free: 0 };
}
