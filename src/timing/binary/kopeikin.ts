import { dot, type Vector3 } from "../../numerics/vector.js";
import { AU_M } from "../constants.js";

/**
 * Proper motion and the Earth's orbit turn the line of sight, and so the apparent orbit (Kopeikin 1995, 1996).
 * The axes are ICRS unit vectors on the sky, so nothing here depends on a par file's frame or angle convention.
 */
export interface Kopeikin {
  /** Toward the ascending node. */
  readonly node: Vector3;
  /** The node turned a quarter turn from north through east. */
  readonly across: Vector3;
  /** Below pi/2 if the pulsar circles from north through east (the IAU convention). */
  readonly inclinationRad: number;
  readonly motionRadPerS: Vector3;
  readonly parallaxRad: number;
}

/**
 * The delay per second of projected semi-major axis, to first order in the turn. `alongNode` and `depth` place the
 * pulsar in the plane of its orbit, in units of the semi-major axis.
 */
export function kopeikinFactor(
  { node, across, inclinationRad, motionRadPerS, parallaxRad }: Kopeikin,
  elapsedS: number,
  alongNode: number,
  depth: number,
  earthPositionM?: Vector3,
): number {
  const turnRad = (axis: Vector3): number =>
    elapsedS * dot(motionRadPerS, axis) - (earthPositionM ? (parallaxRad * dot(earthPositionM, axis)) / AU_M : 0);
  return (alongNode * turnRad(node) + depth * Math.cos(inclinationRad) * turnRad(across)) / Math.sin(inclinationRad);
}
