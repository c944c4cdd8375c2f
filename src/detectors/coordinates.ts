import { rotated } from "../numerics/vector.js";
import { RAD_PER_ARCSEC, RAD_PER_DEG } from "../timing/constants.js";
import { type SkyPosition, skyBasis } from "../timing/sky.js";
import { positionOf, positionOfEarthFixed } from "./antenna.js";
import { type Detector, geodeticOf, localDirection } from "./sites.js";

/** IAU 2006, at J2000. */
const OBLIQUITY_RAD = 84_381.406 * RAD_PER_ARCSEC;
/** The galactic pole in the ICRS, and the longitude of the celestial pole (Hipparcos catalog, section 1.5.3). */
const GALACTIC_DEG = { poleRa: 192.85948, poleDec: 27.12825, northLongitude: 122.93192 };

export function fromEcliptic(longitudeDeg: number, latitudeDeg: number): SkyPosition {
  return positionOf(rotated(skyBasis({ raDeg: longitudeDeg, decDeg: latitudeDeg }).toward, 0, OBLIQUITY_RAD));
}

export function fromGalactic(longitudeDeg: number, latitudeDeg: number): SkyPosition {
  const { poleRa, poleDec, northLongitude } = GALACTIC_DEG;
  const { toward } = skyBasis({ raDeg: longitudeDeg - northLongitude + 180, decDeg: latitudeDeg });
  return positionOf(rotated(rotated(toward, 1, (90 - poleDec) * RAD_PER_DEG), 2, poleRa * RAD_PER_DEG));
}

/** The point of the sky that a site sees in this direction at one time. */
export function fromHorizon(azimuthDeg: number, altitudeDeg: number, site: Detector, gpsNs: bigint): SkyPosition {
  return positionOfEarthFixed(localDirection(geodeticOf(site.positionM), azimuthDeg, altitudeDeg), gpsNs);
}
