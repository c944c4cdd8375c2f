// Delays and antenna patterns as functions of time that are cheap enough for every sample.
import type { Grid } from "../time/grid.js";
import type { Ephemeris } from "../timing/ephemeris.js";
import { Knots } from "../timing/knots.js";
import { groundObserver } from "../timing/observer.js";
import type { SkyPosition } from "../timing/sky.js";
import { barycentricCorrectionS } from "../timing/solar-system.js";
import { antennaPattern } from "./antenna.js";
import type { Detector } from "./sites.js";

export type OfTime = (gpsNs: bigint) => number;

/** 0.01 ns in a delay, and as much of a pattern's greatest value. */
const TOLERANCE = 1e-11;
/** Only its pieces are used. They end where a leap second steps the Earth's angle. */
const DAYS = groundObserver([0, 0, 0]);

/** Follows a function of the Earth's rotation. With `nodes` it runs straight from each to the next, as LAL's tables do. */
export function curveOf(exact: OfTime, nodes?: Grid): Knots {
  return new Knots((timeNs) => {
    if (!nodes) return { ...DAYS.pieceAt(timeNs), at: exact };
    const index = nodes.indexOf(timeNs);
    const [startNs, stopNs] = [nodes.edgeNs(index), nodes.edgeNs(index + 1n)];
    const first = exact(startNs);
    const slope = (exact(stopNs) - first) / Number(stopNs - startNs);
    return { startNs, stopNs, at: (atNs) => first + slope * Number(atNs - startNs) };
  }, TOLERANCE);
}

export function patternCurves(detector: Detector, position: SkyPosition, psiRad: number, nodes?: Grid): [Knots, Knots] {
  return [
    curveOf((gpsNs) => antennaPattern(detector, position, psiRad, gpsNs).plus, nodes),
    curveOf((gpsNs) => antennaPattern(detector, position, psiRad, gpsNs).cross, nodes),
  ];
}

/** When a wavefront passes the barycenter (TDB), less when it passes the detector. */
export function toBarycenterS(detector: Detector, position: SkyPosition, ephemeris: Ephemeris, dut1S?: number): OfTime {
  const observer = groundObserver(detector.positionM, dut1S);
  return (gpsNs) => barycentricCorrectionS({ ephemeris, position }, gpsNs, observer.pieceAt(gpsNs).at(gpsNs));
}
