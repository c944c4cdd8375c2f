import { quote, suggest } from "../../src/errors.js";
import { addScaled, dot, rotated, scaled, type Vector3 } from "../../src/numerics/vector.js";
import { toNs } from "../../src/time/axis.js";
import { RAD_PER_ARCSEC, RAD_PER_DEG } from "../../src/timing/constants.js";
import { parseAngleDeg, type SkyPosition, skyBasis } from "../../src/timing/sky.js";
import type { Parameters } from "./parameters.js";

const OBLIQUITY_ARCSEC = new Map([
  ["IERS2010", 84_381.406],
  ["IAU2005", 84_381.406],
  ["DEFAULT", 84_381.406],
  ["IERS2003", 84_381.4059],
  ["IERS1992", 84_381.412],
  ["DE403", 84_381.412],
  ["IAU1976", 84_381.448],
]);
const EQUATORIAL = ["RAJ", "DECJ", "PMRA", "PMDEC"];
const ECLIPTIC = ["ELONG", "ELAT", "PMELONG", "PMELAT"];
/** Ten times and more what the nearest and the fastest stars have. */
const [MOST_PARALLAX_MAS, MOST_MOTION_MAS_PER_YEAR] = [10_000, 1_000_000];

/** A position, and ICRS vectors on the sky there. */
export interface Astrometry {
  readonly position: SkyPosition;
  /** East and north in the par file's own frame, which KOM is measured from. */
  readonly east: Vector3;
  readonly north: Vector3;
  readonly motionMasPerYear: Vector3;
}

export function readAstrometry(par: Parameters): Astrometry | undefined {
  const equatorial = EQUATORIAL.find((key) => par.has(key));
  const ecliptic = ECLIPTIC.find((key) => par.has(key));
  if (equatorial && ecliptic) {
    const fix = `Give ${EQUATORIAL.join(", ")} or else ${ECLIPTIC.join(", ")}.`;
    par.fail(ecliptic, `is ecliptic, but ${equatorial} is equatorial`, fix);
  }
  const first = equatorial ?? ecliptic;
  if (!first) return undefined;
  const [longitude, latitude, eastRate, northRate] = ecliptic ? ECLIPTIC : EQUATORIAL;
  par.need(first, longitude, latitude);

  const written = ecliptic ? eclipticAngles(par) : { raDeg: angleDeg(par, "RAJ"), decDeg: angleDeg(par, "DECJ") };
  const tiltRad = ecliptic ? obliquityRad(par) : 0;
  const basis = skyBasis(written);
  const [toward, east, north] = [basis.toward, basis.east, basis.north].map((axis) => rotated(axis, 0, tiltRad));
  const [eastMasPerYear, northMasPerYear] = [eastRate, northRate].map((key) =>
    within(par, key, MOST_MOTION_MAS_PER_YEAR, "mas/yr"),
  );
  const motionMasPerYear = addScaled(scaled(east, eastMasPerYear), north, northMasPerYear);

  let position = ecliptic ? anglesOf(toward) : written;
  if (eastMasPerYear !== 0 || northMasPerYear !== 0) {
    const icrs = skyBasis(position);
    const properMotion = {
      raMasPerYear: ecliptic ? dot(motionMasPerYear, icrs.east) : eastMasPerYear,
      decMasPerYear: ecliptic ? dot(motionMasPerYear, icrs.north) : northMasPerYear,
      epochNs: toNs(par.epochForS(eastMasPerYear ? eastRate : northRate, "POSEPOCH", "PEPOCH")),
    };
    position = { ...position, properMotion };
  }
  const parallaxMas = within(par, "PX", MOST_PARALLAX_MAS, "mas");
  return { position: parallaxMas ? { ...position, parallaxMas } : position, east, north, motionMasPerYear };
}

function within(par: Parameters, key: string, most: number, unit: string): number {
  return par.checked(key, `within ${most} ${unit} of zero`, (value) => Math.abs(value) <= most);
}

function angleDeg(par: Parameters, key: "RAJ" | "DECJ"): number {
  const text = par.word(key) ?? "";
  // A bare number is refused: TEMPO would read it as hours, and people write it as degrees.
  const degrees = text.includes(":") ? parseAngleDeg(text, key === "RAJ" ? "ra" : "dec") : undefined;
  const form = key === "RAJ" ? "hours:minutes:seconds, like 05:34:31.97" : "degrees:minutes:seconds, like +22:00:52.1";
  return degrees ?? par.fail(key, `is ${quote(text)}`, `Write it as ${form}.`);
}

function eclipticAngles(par: Parameters): SkyPosition {
  return {
    raDeg: within(par, "ELONG", 360, "degrees"),
    decDeg: within(par, "ELAT", 90, "degrees"),
  };
}

function obliquityRad(par: Parameters): number {
  const name = par.word("ECL") ?? "DEFAULT";
  const arcsec =
    OBLIQUITY_ARCSEC.get(name.toUpperCase()) ??
    par.fail("ECL", `${quote(name)} is not a known obliquity`, suggest(name, [...OBLIQUITY_ARCSEC.keys()]));
  return arcsec * RAD_PER_ARCSEC;
}

function anglesOf([x, y, z]: Vector3): SkyPosition {
  const raDeg = Math.atan2(y, x) / RAD_PER_DEG;
  return { raDeg: raDeg < 0 ? raDeg + 360 : raDeg, decDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG };
}
