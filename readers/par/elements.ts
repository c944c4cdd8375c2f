import { DAY_S, toNs } from "../../src/time/axis.js";
import { Rational } from "../../src/time/rational.js";
import { type OrbitBase, TURN_RAD } from "../../src/timing/binary/orbit.js";
import { JULIAN_YEAR_S, RAD_PER_DEG } from "../../src/timing/constants.js";
import type { Harmonics } from "../../src/timing/harmonics.js";
import { turnSeries } from "../../src/timing/turn-series.js";
import type { Parameters } from "./parameters.js";

/** The first orbit of a model that counts from periastron. */
export function elementsFromPeriastron(par: Parameters): OrbitBase {
  const shape = readShape(par, "");
  const frequencies = readFrequencies(par);
  let epochS = par.epochForS("BINARY", "T0", "TASC");
  if (par.has("T0")) par.supersede(["TASC"], "T0");
  else {
    epochS = epochS.add(nodeToPeriastronS(shape.eccentricity, shape.periastronRad, frequencies[0]));
    par.notices.push("The file has no T0, so it is derived from TASC, OM and the eccentricity.");
  }
  return { ...shape, ...readRates(par), ...readSize(par, epochS, frequencies) };
}

/** The orbit of an ELL1 model, which counts from the ascending node. */
export function elementsFromNode(par: Parameters): OrbitBase {
  const [eps1, eps2] = ["EPS1", "EPS2"].map((key) => par.checked(key, "well below 1", (eps) => Math.abs(eps) < 0.5));
  const eccentricity = Math.hypot(eps1, eps2);
  const frequencies = readFrequencies(par);
  let epochS = par.epochForS("BINARY", "TASC", "T0");
  if (!par.has("TASC")) {
    if (eccentricity > 0) par.need("T0", "OM");
    epochS = epochS.sub(nodeToPeriastronS(eccentricity, par.number("OM") * RAD_PER_DEG, frequencies[0]));
    par.notices.push("The file has no TASC, so it is derived from T0, OM and the eccentricity.");
  }
  if (eccentricity === 0 && par.number("ECC") !== 0) {
    par.fail("ECC", "is not how an ELL1 orbit gives its shape", "Give EPS1 and EPS2, or use BINARY DD with T0.");
  }
  par.supersede(["T0", "ECC", "OM"], "TASC, EPS1 and EPS2");
  const shape = { eccentricity, periastronRad: Math.atan2(eps1, eps2) };
  return { ...shape, ...readRates(par), ...readSize(par, epochS, frequencies) };
}

/** The fixed Keplerian orbit due to companion 2, 3 and so on. */
export function furtherElements(par: Parameters, companion: number): OrbitBase {
  const [period, axis, epoch] = ["PB", "A1", "T0"].map((name) => `${name}_${companion}`);
  par.need("BINARY", period, axis, epoch);
  return {
    ...readShape(par, `_${companion}`),
    count: turnSeries(par.epochForS(period, epoch), [frequencyFromPeriodHz(par, period)]),
    axisS: readAxisS(par, axis),
    axisSPerS: 0,
    eccentricityPerS: 0,
    periastronRadPerS: 0,
  };
}

function readShape(par: Parameters, suffix: string): Pick<OrbitBase, "eccentricity" | "periastronRad"> {
  const eccentricity = par.checked(`ECC${suffix}`, "at least 0 and below 1", (e) => e >= 0 && e < 1);
  if (eccentricity > 0) par.need(`ECC${suffix}`, `OM${suffix}`);
  return { eccentricity, periastronRad: par.number(`OM${suffix}`) * RAD_PER_DEG };
}

function readRates(par: Parameters): Pick<OrbitBase, "axisSPerS" | "eccentricityPerS" | "periastronRadPerS"> {
  return {
    axisSPerS: par.number("A1DOT"),
    eccentricityPerS: par.number("EDOT"),
    periastronRadPerS: (par.number("OMDOT") * RAD_PER_DEG) / JULIAN_YEAR_S,
  };
}

function readSize(
  par: Parameters,
  epochS: Rational,
  frequencies: readonly Rational[],
): Pick<OrbitBase, "count" | "countWaves" | "axisS"> {
  par.need("BINARY", "A1");
  const axisS = readAxisS(par, "A1");
  if (TURN_RAD * frequencies[0].toNumber() * axisS >= 1) {
    par.fail("A1", "and the period make the pulsar faster than light", "Give A1 in light-seconds and PB in days.");
  }
  return { count: turnSeries(epochS, frequencies), countWaves: readCountWaves(par), axisS };
}

function readAxisS(par: Parameters, key: string): number {
  return par.checked(key, "zero or more light-seconds", (value) => value >= 0);
}

function frequencyFromPeriodHz(par: Parameters, key: string): Rational {
  const periodDays = par.positive(key) ?? par.fail("BINARY", "has no orbital period", "Add PB or FB0.");
  return Rational.of(1n).div(periodDays.mul(DAY_S));
}

/** The orbital frequency and its derivatives, from an FB series or from PB and PBDOT. */
function readFrequencies(par: Parameters): Rational[] {
  const frequencyHz = par.positive("FB0") ?? frequencyFromPeriodHz(par, "PB");
  if (par.has("FB0") && par.has("PB")) {
    par.supersede(["PB"], "FB0");
    const ratio = frequencyFromPeriodHz(par, "PB").div(frequencyHz).toNumber();
    if (Math.abs(ratio - 1) > 1e-6) par.fail("PB", "and FB0 give different periods", "Keep one of the two.");
  }
  const derivatives = par.derivatives("FB#");
  const rateKey = ["PBDOT", "XPBDOT"].find((key) => par.number(key) !== 0);
  if (!rateKey) return [frequencyHz, ...derivatives];
  if (derivatives[0]?.sign) par.fail(rateKey, "and FB1 both give the change of the period", "Keep one of the two.");
  const periodRate = (par.exact("PBDOT") ?? Rational.ZERO).add(par.exact("XPBDOT") ?? 0);
  return [frequencyHz, periodRate.mul(frequencyHz).mul(frequencyHz).mul(-1), ...derivatives.slice(1)];
}

function readCountWaves(par: Parameters): Harmonics | undefined {
  const indices = par.indices("ORBWAVEC#", "ORBWAVES#");
  if (indices.length === 0) return undefined;
  const first = par.has(`ORBWAVEC${indices[0]}`) ? `ORBWAVEC${indices[0]}` : `ORBWAVES${indices[0]}`;
  par.need(first, "ORBWAVE_OM");
  return {
    epochNs: toNs(par.epochForS(first, "ORBWAVE_EPOCH")),
    fundamentalRadPerS: par.number("ORBWAVE_OM"),
    terms: indices.map((i) => ({
      multiple: i + 1,
      sine: par.number(`ORBWAVES${i}`),
      cosine: par.number(`ORBWAVEC${i}`),
    })),
  };
}

/** The time from the ascending node to the nearest periastron. */
function nodeToPeriastronS(e: number, periastronRad: number, frequencyHz: Rational): Rational {
  const u = 2 * Math.atan(Math.sqrt((1 - e) / (1 + e)) * Math.tan(periastronRad / 2));
  return Rational.fromDouble((u - e * Math.sin(u)) / TURN_RAD).div(frequencyHz);
}
