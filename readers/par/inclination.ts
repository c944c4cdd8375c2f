import { addScaled, norm, scaled } from "../../src/numerics/vector.js";
import type { Ell1Orbit } from "../../src/timing/binary/ell1.js";
import type { Kopeikin } from "../../src/timing/binary/kopeikin.js";
import type { Shapiro } from "../../src/timing/binary/orbit.js";
import { JULIAN_YEAR_S, RAD_PER_ARCSEC, RAD_PER_DEG, RAD_PER_MAS, SUN_MASS_S } from "../../src/timing/constants.js";
import type { Astrometry } from "./astrometry.js";
import type { Parameters } from "./parameters.js";

export const NO_SHAPIRO: Shapiro = { rangeS: 0, shape: 0 };
const MAX_HARMONIC = 100;

/** The Shapiro delay from M2 and whichever measure of the inclination the model takes. */
export function massShapiro(par: Parameters, model: string): Shapiro {
  return { rangeS: par.number("M2") * SUN_MASS_S, shape: sineOfInclination(par, model) };
}

function sineOfInclination(par: Parameters, model: string): number {
  if ((model === "DDS" || model === "T2") && par.has("SHAPMAX")) {
    par.supersede(["SINI"], "SHAPMAX");
    return -Math.expm1(-par.checked("SHAPMAX", "zero or more", (value) => value >= 0));
  }
  if (model === "DDK") par.supersede(["SINI"], "KIN");
  const isLinked = par.word("SINI")?.toUpperCase() === "KIN";
  if (isLinked) par.need("SINI", "KIN");
  if (isLinked || model === "DDK" || (model === "T2" && !par.has("SINI"))) return Math.sin(inclinationRad(par));
  return par.checked("SINI", "from 0 to 1", (value) => value >= 0 && value <= 1);
}

function inclinationRad(par: Parameters): number {
  return par.checked("KIN", "between 0 and 180 degrees", (value) => value > 0 && value < 180) * RAD_PER_DEG;
}

/** The whole Shapiro delay from H3 and STIGMA (Freire and Wex 2010). */
export function orthometricShapiro(par: Parameters): Shapiro {
  par.supersede(["M2", "SINI"], "H3");
  par.need("H3", "STIGMA");
  const ratio = par.checked("STIGMA", "above zero", (value) => value > 0);
  return { rangeS: par.number("H3") / ratio ** 3, shape: (2 * ratio) / (1 + ratio ** 2) };
}

/** The orthometric Shapiro delay of a nearly circular orbit. ELL1H is read as PINT reads it, and T2 as TEMPO2 does. */
export function circularOrthometricShapiro(
  par: Parameters,
  model: string,
): Pick<Ell1Orbit, "shapiro" | "shapiroHarmonicsS"> {
  par.supersede(["M2", "SINI"], "H3");
  const [h3S, h4S, stigma] = ["H3", "H4", "STIGMA"].map((key) => par.number(key));
  if (h4S !== 0 && stigma !== 0) par.fail("H4", "and STIGMA both give the inclination", "Keep one of the two.");
  if (h4S !== 0 && h3S === 0) par.fail("H4", "needs an H3 that is not zero", "Add H3, or remove H4.");
  if (stigma !== 0) {
    const shapiro = orthometricShapiro(par);
    const scaleS = -2 * shapiro.rangeS;
    const constantS = scaleS * Math.log1p(stigma ** 2);
    if (model === "T2") return { shapiro, shapiroHarmonicsS: [constantS, 2 * scaleS * stigma, -scaleS * stigma ** 2] };
    par.notices.push(
      "H3 and STIGMA give the whole Shapiro delay, as in PINT. If TEMPO2 fitted them, write BINARY T2, which leaves " +
        "out the first two harmonics as TEMPO2 does.",
    );
    return { shapiro, shapiroHarmonicsS: [constantS] };
  }
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 3 && value <= MAX_HARMONIC;
  const last = par.checked("NHARMS", `a whole number from 3 to ${MAX_HARMONIC}`, isCount) || (model === "T2" ? 4 : 7);
  const ratio = h4S === 0 ? 0 : h4S / h3S;
  const amplitudeS = (k: number): number => (k < 3 ? 0 : ((-1) ** (k >> 1) * 4 * h3S * ratio ** (k - 3)) / k);
  const length = (ratio === 0 ? 3 : Math.max(last, 4)) + 1;
  return { shapiro: NO_SHAPIRO, shapiroHarmonicsS: Array.from({ length }, (_, k) => amplitudeS(k)) };
}

/** T2 gives KIN and KOM in the IAU convention, and DDK in that of Damour and Taylor (1992). */
export function readKopeikin(par: Parameters, model: string, sky: Astrometry | undefined): Kopeikin | undefined {
  const isDdk = model === "DDK";
  if (isDdk) par.need("BINARY", "KIN", "KOM");
  else if (model !== "T2" || !par.has("KOM")) return undefined;
  par.need("KOM", "KIN");
  if (!sky) return par.fail("KOM", "needs the pulsar's position", "Add RAJ and DECJ, or ELONG and ELAT.");
  const nodeRad = (isDdk ? 90 - par.number("KOM") : par.number("KOM")) * RAD_PER_DEG;
  const distancePc = par.positive("D_AOP")?.toNumber();
  const kopeikin = {
    node: addScaled(scaled(sky.north, Math.cos(nodeRad)), sky.east, Math.sin(nodeRad)),
    across: addScaled(scaled(sky.east, Math.cos(nodeRad)), sky.north, -Math.sin(nodeRad)),
    inclinationRad: isDdk ? Math.PI - inclinationRad(par) : inclinationRad(par),
    motionRadPerS: scaled(sky.motionMasPerYear, par.flag("K96") === false ? 0 : RAD_PER_MAS / JULIAN_YEAR_S),
    parallaxRad: distancePc ? RAD_PER_ARCSEC / distancePc : (sky.position.parallaxMas ?? 0) * RAD_PER_MAS,
  };
  if (isDdk || norm(sky.motionMasPerYear) > 0) return kopeikin;
  par.notices.push("The T2 model applies KOM only to a pulsar with a proper motion, so it is left out.");
  return undefined;
}
