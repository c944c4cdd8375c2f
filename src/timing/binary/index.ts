import type { Vector3 } from "../../numerics/vector.js";
import { type BtOrbit, btDelayS } from "./bt.js";
import { type DdOrbit, ddDelayS } from "./dd.js";
import { type Ell1Orbit, ell1DelayS } from "./ell1.js";

export type Orbit = BtOrbit | DdOrbit | Ell1Orbit;

/** A pulsar's motion about its companions. */
export interface Binary {
  /** The name on the par file's BINARY line. */
  readonly model: string;
  /** One a companion. Their delays are taken at the same arrival time and added. */
  readonly orbits: readonly Orbit[];
}

/**
 * Emission time = barycentric arrival time (TDB) - this delay. `earthPositionM` is barycentric, in the ICRS; without
 * it the observer is at the barycenter.
 */
export function binaryDelayS(binary: Binary, arrivalNs: bigint, earthPositionM?: Vector3): number {
  let delayS = 0;
  for (const orbit of binary.orbits) {
    if (orbit.family === "BT") delayS += btDelayS(orbit, arrivalNs);
    else if (orbit.family === "DD") delayS += ddDelayS(orbit, arrivalNs, earthPositionM);
    else delayS += ell1DelayS(orbit, arrivalNs, earthPositionM);
  }
  return delayS;
}

/** Whether the delay has an annual-orbital parallax term. */
export function needsEarthPosition(binary: Binary): boolean {
  return binary.orbits.some((orbit) => orbit.family !== "BT" && (orbit.kopeikin?.parallaxRad ?? 0) !== 0);
}
