import { eccentricAnomalyRad } from "./kepler.js";
import { type OrbitBase, orbitClock } from "./orbit.js";

/** Blandford and Teukolsky (1976): Roemer and Einstein delays, with elements that drift evenly. */
export interface BtOrbit extends OrbitBase {
  readonly family: "BT";
  readonly gammaS: number;
}

export function btDelayS(orbit: BtOrbit, arrivalNs: bigint): number {
  const { elapsedS, angleRad, radPerS } = orbitClock(orbit, arrivalNs);
  const e = orbit.eccentricity + orbit.eccentricityPerS * elapsedS;
  const axisS = orbit.axisS + orbit.axisSPerS * elapsedS;
  const periastronRad = orbit.periastronRad + orbit.periastronRadPerS * elapsedS;
  const u = eccentricAnomalyRad(angleRad, e);
  const sinU = Math.sin(u);
  const cosU = Math.cos(u);
  const majorS = axisS * Math.sin(periastronRad);
  const minorS = axisS * Math.cos(periastronRad) * Math.sqrt(1 - e * e);
  const roemerRate = (radPerS * (minorS * cosU - majorS * sinU)) / (1 - e * cosU);
  // The model is defined with the first-order step from arrival to emission time only.
  return (majorS * (cosU - e) + (minorS + orbit.gammaS) * sinU) * (1 - roemerRate);
}
