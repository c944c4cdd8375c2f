import { gpsFromMjd } from "../../src/time/axis.js";
import type { Rational } from "../../src/time/rational.js";
import { JULIAN_YEAR_S } from "../../src/timing/constants.js";
import { isBarycenterSite, type PhaseZero } from "../../src/timing/timing-model.js";
import type { Parameters } from "./parameters.js";
import { tdbMjdFromTcb } from "./tcb.js";

/** In s MHz^2 per pc/cm^3. Timing programs fix it at this value, not the physical one. */
const DISPERSION_CONSTANT = 1 / 2.41e-4;

export function readPhaseZero(par: Parameters): PhaseZero | undefined {
  // Zero is how an unset TZRMJD is written.
  const mjd = par.number("TZRMJD") === 0 ? undefined : par.mjd("TZRMJD");
  if (!mjd) return undefined;
  if (!par.has("TZRSITE")) par.notices.push("TZRMJD has no TZRSITE, so it is read as a time at the barycenter.");
  const site = par.word("TZRSITE") ?? "@";
  return {
    mjd: par.isTcb && isBarycenterSite(site) ? tdbMjdFromTcb(mjd) : mjd,
    site,
    dispersionS: dispersionS(par, mjd),
  };
}

function dispersionS(par: Parameters, mjd: Rational): number {
  if (/^\+?inf(inity)?$/i.test(par.word("TZRFRQ") ?? "")) return 0;
  const frequencyMHz = par.checked("TZRFRQ", "a frequency in MHz, or 0 for infinite", (value) => value >= 0);
  if (frequencyMHz === 0) return 0;
  const logGHz = Math.log(frequencyMHz / 1000);
  const profileS = par.indices("FD#").reduce((sum, k) => sum + par.number(`FD${k}`) * logGHz ** k, 0);
  const measure = par.number("DM") + measureDrift(par, mjd) + measureOffset(par, mjd.toNumber());
  return (DISPERSION_CONSTANT * measure) / frequencyMHz ** 2 + profileS;
}

/** DM1, DM2 and so on: a Taylor series in years, or a plain polynomial under DM_SERIES POLY. */
function measureDrift(par: Parameters, mjd: Rational): number {
  const terms = par.derivatives("DM#").map((term) => term.toNumber());
  const first = terms.findIndex((term) => term !== 0);
  if (first < 0) return 0;
  const epochS = par.epochForS(`DM${first + 1}`, "DMEPOCH", "PEPOCH");
  const years = gpsFromMjd(mjd).sub(epochS).toNumber() / JULIAN_YEAR_S;
  const isPlain = par.word("DM_SERIES")?.toUpperCase() === "POLY";
  return terms.reduceRight((sum, term, i) => ((sum + term) * years) / (isPlain ? 1 : i + 1), 0);
}

/** The DMX values whose ranges hold the epoch. */
function measureOffset(par: Parameters, mjd: number): number {
  let sum = 0;
  for (const i of par.indices("DMX_#")) {
    par.need(`DMX_${i}`, `DMXR1_${i}`, `DMXR2_${i}`);
    const [offset, start, stop] = ["DMX", "DMXR1", "DMXR2"].map((name) => par.number(`${name}_${i}`));
    if (mjd >= start && mjd <= stop) sum += offset;
  }
  return sum;
}
