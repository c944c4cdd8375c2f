import { InputError } from "../errors.js";
import { IntervalSet } from "../time/intervals.js";
import type { Trial } from "./candidate.js";
import { Density, type Variant } from "./density.js";
import { Histogram } from "./histogram.js";
import { Coincidences, placeOf, setName, sizeOf } from "./network.js";
import { addNoiseModel } from "./priors.js";
import { TriggerRates } from "./rates.js";
import type { RankingSettings } from "./settings.js";

/** A candidate's rates are those within this time of it. */
const RATE_WINDOW_S = 3600;

/** A histogram of triggers for each instrument. On its own, it is the zero-lag density. */
export class TriggerDensity extends Density {
  constructor(settings: RankingSettings, variant?: Variant) {
    super(settings, variant);
    for (const instrument of this.instruments) this.histograms.set(`${instrument}_snr_chi`, new Histogram());
  }

  /** Counts a trigger, and says whether it was loud enough to be counted. */
  count(instrument: string, templateId: number, snr: number, chiSqOverSnrSq: number): boolean {
    this.requireRaw("counted into");
    this.requireTemplate(templateId);
    if (snr < this.constants.snrMin) return false;
    this.histogramOf(instrument).count(snr, chiSqOverSnrSq);
    return true;
  }

  add(other: this): void {
    this.requireLike(other);
    this.templates ??= other.templates;
    for (const [name, histogram] of other.histograms) this.histograms.get(name)?.add(histogram);
  }

  copy(): TriggerDensity {
    return new TriggerDensity(this.settings).copyHistograms(this);
  }

  finish(): void {
    this.smooth("joint");
  }

  lnSubset(_: Trial, mask: number): number {
    let total = 0;
    for (let k = 0; k < this.lnOwn.length; k++) if (mask & (1 << k)) total += this.lnOwn[k];
    return total;
  }
}

/** The denominator: the rate density of candidates that noise makes. */
export class NoiseDensity extends TriggerDensity {
  readonly coincidences: Coincidences;
  private rates: readonly TriggerRates[];
  private readonly ratesHz: Float64Array;
  private strictHz: Float64Array = new Float64Array();

  constructor(settings: RankingSettings, variant?: Variant) {
    super(settings, variant);
    this.coincidences = new Coincidences(this.instruments, this.deltaT);
    this.rates = this.instruments.map(() => new TriggerRates());
    this.ratesHz = new Float64Array(this.instruments.length);
  }

  /** One histogram for all instruments, and one trigger a second in each template. */
  static dataless(settings: RankingSettings, histogram: Histogram): NoiseDensity {
    const density = new NoiseDensity(settings, "dataless");
    density.histograms.clear();
    density.histograms.set("snr_chi", histogram.copy());
    return density;
  }

  /** A copy of the source's histograms, with the donor's trigger rates as they are at each evaluation. */
  static splice(source: NoiseDensity, donor: NoiseDensity): NoiseDensity {
    const density = new NoiseDensity(source.settings, "spliced").copyHistograms(source);
    density.rates = density.instruments.map((instrument) => donor.triggerRates(instrument));
    return density;
  }

  triggerRates(instrument: string): TriggerRates {
    return this.rates[placeOf(this.instruments, instrument)];
  }

  /** Live time by instrument. */
  get segments(): Record<string, IntervalSet> {
    return Object.fromEntries(this.instruments.map((instrument, k) => [instrument, this.rates[k].segments]));
  }

  /** Adds a steep power law in the SNR to every instrument, so that the density is above zero where it has no trigger. */
  addNoiseModel(events: number = 1): void {
    this.requireRaw("given a model");
    for (const instrument of this.instruments)
      addNoiseModel(this.histogramOf(instrument), this.constants.snrMin, events);
  }

  override add(other: this): void {
    super.add(other);
    for (const [k, rates] of this.rates.entries()) rates.add(other.rates[k]);
  }

  override copy(): NoiseDensity {
    const density = new NoiseDensity(this.settings).copyHistograms(this);
    density.rates = this.rates.map((rates) => new TriggerRates(rates));
    return density;
  }

  /** The counts that `zeroLag` holds now are added after the smoothing. */
  override finish(zeroLag?: TriggerDensity): void {
    this.smooth("joint", zeroLag);
  }

  /** The candidates that noise should give over the whole live time, by set of instruments, such as "H1,L1". */
  expectedCounts(): Record<string, number> {
    const { instruments, templateCount, rates } = this;
    const sets = [...this.coincidences.volumes.keys()].filter((mask) => sizeOf(mask) >= this.minInstruments);
    const live = rates.map(({ segments }) => segments);
    const counts = sets.map(() => 0);
    for (const on of sets) {
      const only = live.reduce(
        (time, own, k) => (on & (1 << k) ? time.intersect(own) : time.subtract(own)),
        IntervalSet.ALL,
      );
      const strictHz = this.coincidences.strictRates(
        rates.map((own, k) => (on & (1 << k) ? own.rate() / templateCount : 0)),
      );
      for (const [i, set] of sets.entries())
        counts[i] += (templateCount * strictHz[set] * Number(only.durationNs)) / 1e9;
    }
    return Object.fromEntries(sets.map((set, i) => [setName(instruments, set), counts[i]]));
  }

  override prepare(trial: Trial): void {
    super.prepare(trial);
    const { ratesHz, rates } = this;
    for (let k = 0; k < ratesHz.length; k++) {
      const stopS = trial.stopS[k];
      if (this.variant === "dataless") ratesHz[k] = (trial.present >> k) & 1;
      else ratesHz[k] = rates[k].rate(stopS - RATE_WINDOW_S, stopS + RATE_WINDOW_S) / this.templateCount;
      if (ratesHz[k] > 0 || !(trial.triggered & (1 << k))) continue;
      throw new InputError(`the statistic has no ${this.instruments[k]} trigger within an hour of GPS ${stopS}`, {
        fix: "Use a statistic that was trained on this time.",
      });
    }
    this.strictHz = this.coincidences.strictRates(ratesHz);
  }

  override lnSubset(trial: Trial, mask: number): number {
    return Math.log(this.templateCount * this.strictHz[mask]) + super.lnSubset(trial, mask);
  }
}
