// The candidates that a search might make of one simulated signal.
import { antennaPattern, delayFromGeocenterS } from "../detectors/antenna.js";
import { namedDetector } from "../detectors/sites.js";
import { InputError } from "../errors.js";
import { Random } from "../stats/random.js";
import { fromNs } from "../time/axis.js";
import { LIGHT_M_PER_S, RAD_PER_DEG } from "../timing/constants.js";
import { rankOf } from "./binning.js";
import type { Candidate, Trigger } from "./candidate.js";
import { pick } from "./noise-sampler.js";
import type { SignalDensity } from "./signal.js";

const TIMING_ERROR_S = 0.002;
/** With gstlal's G, which is that of CODATA 2010. */
const SUN_MASS_S = (1.988409870698051e30 * 6.67384e-11) / LIGHT_M_PER_S ** 3;

/** A row of sim_inspiral. */
export interface Injection {
  readonly geocenterNs: bigint;
  readonly mass1Msun: number;
  readonly mass2Msun: number;
  /** The lengths of the dimensionless spins. */
  readonly spin1: number;
  readonly spin2: number;
  readonly raRad: number;
  readonly decRad: number;
  readonly psiRad: number;
  readonly inclinationRad: number;
  readonly coaPhaseRad: number;
  /** Without noise, by instrument. */
  readonly snrs: Readonly<Record<string, number>>;
}

export interface InjectionSamplerOptions {
  readonly seed: number;
  /** Default: any of the statistic's, drawn anew each time. */
  readonly templateId?: number;
  /** Where the signal's segment starts. Default: 15. */
  readonly fLowHz?: number;
}

/** A bound on the seconds from `fLowHz` to the end of the ringdown: a 2PN chirp, a last orbit and 11 e-foldings. */
export function signalDurationS(
  { mass1Msun, mass2Msun, spin1, spin2 }: Pick<Injection, "mass1Msun" | "mass2Msun" | "spin1" | "spin2">,
  fLowHz: number,
): number {
  const massS = (mass1Msun + mass2Msun) * SUN_MASS_S;
  const eta = (mass1Msun * mass2Msun) / (mass1Msun + mass2Msun) ** 2;
  const chi = Math.max(spin1, spin2);
  const v = Math.cbrt(Math.PI * massS * fLowHz);
  const series =
    1 +
    (743 / 252 + (11 * eta) / 3) * v ** 2 +
    (226 / 15) * chi * v ** 3 +
    (3058673 / 508032 + (5429 * eta) / 504 + (617 * eta ** 2) / 72) * v ** 4;
  const slack = 1 - Math.min(Math.max(equalMassFinalSpin(chi), chi), 0.998);
  const ringHz = (1.5251 - 1.1568 * slack ** 0.1292) / (2 * Math.PI * massS);
  const quality = 0.7 + 1.4187 * slack ** -0.499;
  return ((5 * massS) / (256 * eta * v ** 8)) * series + 54 * Math.PI * massS + (11 * quality) / (Math.PI * ringHz);
}

/** SEOBNRv2's fit. */
function equalMassFinalSpin(chi: number): number {
  const e = 0.25;
  const ofSpin =
    2.763032781169752 * e * chi ** 2 -
    2.6081232221537394 * e ** 2 * chi +
    1.2657111864932808 * e * chi -
    0.7835007857591175 * chi ** 2 -
    0.27506210736300474 * chi -
    0.3264724801557159 * e -
    2.649826989941522;
  return chi + chi * e * ofSpin + e * (2 * Math.sqrt(3) - 3.850983155206041 * e + 3.910637513328723 * e ** 2);
}

function wrapped(phaseRad: number): number {
  return phaseRad - 2 * Math.PI * Math.floor((phaseRad + Math.PI) / (2 * Math.PI));
}

interface Arrival {
  readonly instrument: string;
  readonly snr: number;
  readonly phaseRad: number;
  /** After the geocenter. */
  readonly delayS: number;
}

/** A draw has a trigger for every instrument. Leave out those below the threshold before ranking it. */
export class InjectionSampler {
  private readonly random: Random;
  private readonly templateIds: readonly number[];
  private readonly arrivals: readonly Arrival[];
  private readonly geocenterS: number;
  private readonly durationS: number;

  constructor(
    private readonly signal: SignalDensity,
    injection: Injection,
    { seed, templateId, fLowHz = 15 }: InjectionSamplerOptions,
  ) {
    const { geocenterNs, raRad, decRad, psiRad, inclinationRad, coaPhaseRad, snrs } = injection;
    this.random = new Random(seed);
    this.templateIds = templateId === undefined ? (signal.settings.templateIds ?? []) : [templateId];
    if (this.templateIds.length === 0) throw new InputError("the statistic has no templates to draw from");
    this.geocenterS = fromNs(geocenterNs).toNumber();
    this.durationS = signalDurationS(injection, fLowHz);
    const isPossible = Math.min(injection.mass1Msun, injection.mass2Msun, fLowHz) > 0;
    if (!isPossible || !Number.isFinite(this.durationS + raRad + decRad + psiRad + inclinationRad + coaPhaseRad)) {
      throw new InputError(`the injection at GPS ${this.geocenterS} is not possible`, {
        fix: "Give finite angles and spins, and masses and an fLowHz above zero.",
      });
    }
    const horizonsMpc = signal.localMeanHorizons(this.geocenterS, templateId);
    const position = { raDeg: raRad / RAD_PER_DEG, decDeg: decRad / RAD_PER_DEG };
    const cos = Math.cos(inclinationRad);
    this.arrivals = signal.instruments.map((instrument) => {
      const detector = namedDetector(instrument);
      const snr = horizonsMpc[instrument] > 0 || signal.variant === "dataless" ? snrs[instrument] : 0;
      if (!detector || !(snr >= 0 && snr < Infinity)) {
        throw new InputError(`the injection at GPS ${this.geocenterS} has no SNR in a known site ${instrument}`, {
          fix: "Give it in `snrs`. In sim_inspiral, alpha4 to alpha6 hold those of H1, L1 and V1.",
        });
      }
      const { plus, cross } = antennaPattern(detector, position, psiRad, geocenterNs);
      const phaseRad = wrapped(Math.atan2(cross * cos, (plus * (1 + cos * cos)) / 2) - 2 * coaPhaseRad + Math.PI / 2);
      return { instrument, snr, phaseRad, delayS: delayFromGeocenterS(detector, position, geocenterNs) };
    });
  }

  draw(): Candidate {
    const { random, arrivals, geocenterS, durationS } = this;
    const segments: Record<string, [number, number]> = {};
    const triggers: Record<string, Trigger> = {};
    const delaysS = arrivals.map(({ delayS }) => delayS + TIMING_ERROR_S * random.normal());
    for (const [k, { instrument, snr: nominal, phaseRad }] of arrivals.entries()) {
      const real = nominal * Math.cos(phaseRad) + random.normal();
      const imaginary = nominal * Math.sin(phaseRad) + random.normal();
      const snr = nominal === 0 ? 0 : Math.hypot(real, imaginary);
      triggers[instrument] = {
        snr,
        chiSqOverSnrSq: this.chiAt(instrument, snr),
        phaseRad: nominal === 0 ? phaseRad : Math.atan2(imaginary, real),
        dtS: delaysS[k] - delaysS[0],
      };
      segments[instrument] = [geocenterS + delaysS[k] - durationS, geocenterS + delaysS[k]];
    }
    return { templateId: pick(this.templateIds, random), segments, triggers };
  }

  /** Inverts the running sum of the histogram's row. A faint ramp keeps that sum rising through empty bins. */
  private chiAt(instrument: string, snr: number): number {
    const histogram = this.signal.histogramOf(instrument);
    const sums = histogram.row(histogram.snr.indexOf(Math.max(snr, this.signal.constants.snrMin))).slice(0, -1);
    const last = sums.length - 1;
    for (let j = 1; j <= last; j++) sums[j] += sums[j - 1];
    const total = sums[last];
    if (!(total > 0 && last > 0)) {
      throw new InputError(`the signal histogram is empty at an SNR of ${snr}`, { fix: "Add a signal model to it." });
    }
    for (let j = 0; j <= last; j++) sums[j] = j === 0 ? 0 : sums[j] + (1e-5 * total * j) / last;
    const level = this.random.uniform() * sums[last];
    const j = rankOf(sums, level);
    const { centers } = histogram.chi;
    return centers[j - 1] * (centers[j] / centers[j - 1]) ** ((level - sums[j - 1]) / (sums[j] - sums[j - 1]));
  }
}
