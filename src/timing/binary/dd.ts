import type { Vector3 } from "../../numerics/vector.js";
import { eccentricAnomalyRad, trueAnomalyRad } from "./kepler.js";
import { type Kopeikin, kopeikinFactor } from "./kopeikin.js";
import {
  type Aberration,
  initialPeriodS,
  type OrbitBase,
  orbitClock,
  retardedS,
  type Shapiro,
  shapiroS,
  TURN_RAD,
} from "./orbit.js";

/** Damour and Deruelle (1986): periastron advances in step with the true anomaly. */
export interface DdOrbit extends OrbitBase {
  readonly family: "DD";
  readonly gammaS: number;
  /** DR and DTH, the relativistic deformations of the ellipse. */
  readonly radialDeformation: number;
  readonly angularDeformation: number;
  /** MSS (Wex 1998): the axis too changes in step with the true anomaly. */
  readonly axisFollowsAnomaly: boolean;
  readonly shapiro: Shapiro;
  readonly aberration: Aberration;
  readonly kopeikin?: Kopeikin;
}

export function ddDelayS(orbit: DdOrbit, arrivalNs: bigint, earthPositionM?: Vector3): number {
  const { elapsedS, nearestOrbit, angleRad, radPerS } = orbitClock(orbit, arrivalNs);
  const e = orbit.eccentricity + orbit.eccentricityPerS * elapsedS;
  const u = eccentricAnomalyRad(angleRad, e);
  const sinU = Math.sin(u);
  const cosU = Math.cos(u);
  const anomalyRad = trueAnomalyRad(u, e);
  const sweptS = (nearestOrbit + anomalyRad / TURN_RAD) * initialPeriodS(orbit);
  const axisS = orbit.axisS + orbit.axisSPerS * (orbit.axisFollowsAnomaly ? sweptS : elapsedS);
  const periastronRad = orbit.periastronRad + orbit.periastronRadPerS * sweptS;
  const sinW = Math.sin(periastronRad);
  const cosW = Math.cos(periastronRad);

  const alongMajor = cosU - e * (1 + orbit.radialDeformation);
  const axisRatio = Math.sqrt(1 - (e * (1 + orbit.angularDeformation)) ** 2);
  const separation = 1 - e * cosU;
  const majorS = axisS * sinW;
  const minorS = axisS * cosW * axisRatio + orbit.gammaS;
  const slopeS = minorS * cosU - majorS * sinU;
  const bendS = -majorS * cosU - minorS * sinU - (slopeS * e * sinU) / separation;
  const uPerS = radPerS / separation;
  let delayS = retardedS(majorS * alongMajor + minorS * sinU, slopeS * uPerS, bendS * uPerS ** 2);

  delayS += shapiroS(orbit.shapiro, separation, sinW * (cosU - e) + cosW * Math.sqrt(1 - e * e) * sinU);
  delayS += orbit.aberration.sineS * (Math.sin(periastronRad + anomalyRad) + e * sinW);
  delayS += orbit.aberration.cosineS * (Math.cos(periastronRad + anomalyRad) + e * cosW);
  if (!orbit.kopeikin) return delayS;
  const alongNode = cosW * alongMajor - sinW * axisRatio * sinU;
  const depth = sinW * alongMajor + cosW * axisRatio * sinU;
  return delayS + orbit.axisS * kopeikinFactor(orbit.kopeikin, elapsedS, alongNode, depth, earthPositionM);
}
