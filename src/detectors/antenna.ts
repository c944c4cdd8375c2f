// The convention of gravitational-wave astronomy: the sky turns about the Earth's axis by the mean sidereal time of
// UTC, with no precession.
import { dot, rotated, type Vector3 } from "../numerics/vector.js";
import { DAY_S, NS_PER_S } from "../time/axis.js";
import { gpsMinusUtcAtS } from "../time/leap-seconds.js";
import { floorDiv } from "../time/rational.js";
import { LIGHT_M_PER_S, RAD_PER_DEG } from "../timing/constants.js";
import { type SkyPosition, skyBasis } from "../timing/sky.js";
import { contracted, type Detector } from "./sites.js";

/** From the GPS epoch to noon on 2000-01-01, in calendar seconds. */
const J2000_S = 7300.5 * DAY_S;

export interface Pattern {
  readonly plus: number;
  readonly cross: number;
}

/** Greenwich mean sidereal time (IAU 1982) in [0, 2π), with UTC for UT1. A leap second counts like the next. */
export function siderealTimeRad(gpsNs: bigint): number {
  const wholeS = floorDiv(gpsNs, NS_PER_S);
  const partS = Number(gpsNs - wholeS * NS_PER_S) / 1e9;
  const sinceS = Number(wholeS) - gpsMinusUtcAtS(Number(wholeS)) - J2000_S;
  const t = (sinceS + partS) / (36_525 * DAY_S);
  // Whole days of the linear term are whole turns, and are left out to keep the digits.
  const seconds = 67_310.54841 + (sinceS % DAY_S) + partS + t * (8_640_184.812866 + t * (0.093104 - t * 6.2e-6));
  return 2 * Math.PI * (seconds / DAY_S - Math.floor(seconds / DAY_S));
}

function earthFixedBasis({ raDeg, decDeg }: SkyPosition, gpsNs: bigint): ReturnType<typeof skyBasis> {
  return skyBasis({ raDeg: raDeg - siderealTimeRad(gpsNs) / RAD_PER_DEG, decDeg });
}

/** F₊ and F×. The wave's x axis is `psiRad` from west toward north. */
export function antennaPattern(detector: Detector, position: SkyPosition, psiRad: number, gpsNs: bigint): Pattern {
  const { east, north } = earthFixedBasis(position, gpsNs);
  const plus = contracted(detector, east, east) - contracted(detector, north, north);
  return turnedPattern({ plus, cross: -2 * contracted(detector, east, north) }, psiRad);
}

/** The pattern for a polarization angle that is larger by `psiRad`. */
function turnedPattern({ plus, cross }: Pattern, psiRad: number): Pattern {
  const [cos, sin] = [Math.cos(2 * psiRad), Math.sin(2 * psiRad)];
  return { plus: plus * cos + cross * sin, cross: cross * cos - plus * sin };
}

/** How much later a wave reaches the detector than the geocenter. */
export function delayFromGeocenterS({ positionM }: Detector, position: SkyPosition, gpsNs: bigint): number {
  return -dot(positionM, earthFixedBasis(position, gpsNs).toward) / LIGHT_M_PER_S;
}

/** Where a vector on equatorial axes points. */
export function positionOf([x, y, z]: Vector3): SkyPosition {
  return { raDeg: (Math.atan2(y, x) / RAD_PER_DEG + 360) % 360, decDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG };
}

/** Where an Earth-fixed vector points at a time. */
export function positionOfEarthFixed(toward: Vector3, gpsNs: bigint): SkyPosition {
  return positionOf(rotated(toward, 2, siderealTimeRad(gpsNs)));
}
