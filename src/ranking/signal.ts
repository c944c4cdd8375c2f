import { InputError, quote } from "../errors.js";
import type { Segments, Trial } from "./candidate.js";
import { Density, type Variant } from "./density.js";
import type { ExtrinsicTerm } from "./extrinsics.js";
import { Histogram } from "./histogram.js";
import { HorizonHistory, networkVolumeTime, nthLargest } from "./horizons.js";
import { instrumentChance, type RankingModels } from "./models.js";
import { placeOf } from "./network.js";
import { addAnalyticSignalModel, addSignalModel } from "./priors.js";
import type { AnalyticModelOptions, RankingSettings, SignalModelOptions } from "./settings.js";

const USUAL_HORIZON_MPC = 150;
const YEAR_S = 365.25 * 86_400;
export const MODEL_FILES = ["population", "dtdphi", "idq"] as const;

/** The numerator: the density of candidates that signals make, up to a constant factor. */
export class SignalDensity extends Density {
  /** The files that the statistic was made for. They are names only, and are never opened. */
  files: Partial<Record<(typeof MODEL_FILES)[number], string>> = {};
  private factors?: ReadonlyMap<number, number>;
  private histories: readonly HorizonHistory[];
  private models?: RankingModels;
  private readonly horizonsMpc: Float64Array;
  /** Of the prepared trial: the instruments that are on, and the terms that no subset changes. */
  private on = 0;
  private lnShared = 0;
  private readonly chances: ((horizonsMpc: Float64Array) => number)[] = [];
  private readonly extrinsics: ExtrinsicTerm[] = [];

  constructor(settings: RankingSettings, variant?: Variant) {
    super(settings, variant);
    this.histograms.set("snr_chi", new Histogram());
    this.histories = this.instruments.map(() => new HorizonHistory());
    this.horizonsMpc = new Float64Array(this.instruments.length);
  }

  /** The signal model, with a horizon of 150 Mpc for every instrument that has a segment. */
  static dataless(settings: RankingSettings, model?: SignalModelOptions): SignalDensity {
    const density = new SignalDensity(settings, "dataless");
    addSignalModel(density.histogramOf(density.instruments[0]), density.constants.snrMin, model);
    return density;
  }

  /** A copy of the source's histograms, with the donor's horizons as they are at each evaluation, and without iDQ. */
  static splice(source: SignalDensity, donor: SignalDensity): SignalDensity {
    const density = new SignalDensity(source.settings, "spliced").copyHistograms(source);
    density.histories = density.instruments.map((instrument) => donor.horizons(instrument));
    density.factors = source.factors;
    density.files = { ...source.files, idq: undefined };
    return density;
  }

  horizons(instrument: string): HorizonHistory {
    return this.histories[placeOf(this.instruments, instrument)];
  }

  /** By template, its horizon over that of the histories. Without them, each is 1. */
  get horizonFactors(): ReadonlyMap<number, number> | undefined {
    return this.factors;
  }

  set horizonFactors(factors: ReadonlyMap<number, number> | undefined) {
    const lacking = [...(this.templates ?? [])].find((id) => factors && !factors.has(id));
    const [id, factor] =
      [...(factors ?? [])].find(([key, value]) => !(value > 0) || this.templates?.has(key) === false) ?? [];
    if (lacking !== undefined || id !== undefined) {
      throw new InputError(
        `template ${lacking ?? id} has the horizon factor ${lacking === undefined ? factor : "none"}`,
        {
          fix: "Give one above zero for each template of the statistic, and for no other.",
        },
      );
    }
    this.factors = factors;
  }

  addSignalModel(options?: SignalModelOptions): void {
    this.requireRaw("given a model");
    for (const histogram of new Set(this.instruments.map((instrument) => this.histogramOf(instrument)))) {
      addSignalModel(histogram, this.constants.snrMin, options);
    }
  }

  /** Our own derivation, which is not known to agree with gstlal's. Naming an instrument gives it its own histogram. */
  addAnalyticSignalModel(options: AnalyticModelOptions, instrument?: string): void {
    this.requireRaw("given a model");
    const name = `${instrument}_snr_chi`;
    if (instrument && !this.histograms.has(name)) this.histograms.set(name, this.histogramOf(instrument).copy());
    for (const histogram of new Set(
      (instrument ? [instrument] : this.instruments).map((each) => this.histogramOf(each)),
    )) {
      addAnalyticSignalModel(histogram, this.constants.snrMin, options);
    }
  }

  override requireLike(other: SignalDensity): void {
    super.requireLike(other);
    for (const key of MODEL_FILES) {
      const [own, theirs] = [this.files[key], other.files[key]];
      if (!own || !theirs || own === theirs) continue;
      throw new InputError(`the two name different ${key} files: ${quote(own)} and ${quote(theirs)}`);
    }
  }

  /** A model is no count of anything, so its total becomes the geometric mean of the two. */
  add(other: SignalDensity): void {
    this.requireLike(other);
    this.templates ??= other.templates;
    this.factors ??= other.factors;
    for (const key of MODEL_FILES) this.files[key] ??= other.files[key];
    for (const [k, history] of this.histories.entries()) history.add(other.histories[k]);
    for (const [name, own] of this.histograms) {
      const theirs = other.histograms.get(name) as Histogram;
      const mean = Math.sqrt(own.total * theirs.total);
      own.add(theirs);
      if (mean > 0) own.scaleTo(mean);
    }
  }

  copy(): SignalDensity {
    const density = new SignalDensity(this.settings).copyHistograms(this);
    density.histories = this.histories.map((history) => new HorizonHistory(history));
    density.factors = this.factors;
    density.files = { ...this.files };
    return density;
  }

  /** Without models it can give `lnTrigger` and draw injections, but not evaluate a candidate. */
  finish(models?: RankingModels): void {
    const missing = models && MODEL_FILES.find((key) => this.files[key] && !models[key]);
    if (missing) {
      throw new InputError(`the statistic was made for the ${missing} file ${quote(this.files[missing] ?? "")}`, {
        fix: `Give that file as \`${missing}\`.`,
      });
    }
    this.smooth("givenSnr");
    this.models = models && (this.variant === "trained" ? models : { ...models, idq: undefined });
  }

  /** In Mpc by instrument: over the 32 s before a GPS time and the 2 s after it, or over each one's segment. */
  localMeanHorizons(when: number | Segments, templateId?: number): Record<string, number> {
    if (templateId !== undefined) this.requireTemplate(templateId);
    const factor = (templateId === undefined ? 1 : this.factors?.get(templateId)) ?? 1;
    const spans =
      typeof when === "number"
        ? this.instruments.map((name) => [name, [when - 32, when + 2]] as const)
        : Object.entries(when);
    return Object.fromEntries(
      spans.map(([name, [start, stop]]) => [name, factor * this.horizons(name).mean(start, stop)]),
    );
  }

  /** gstlal's measure of the signals to expect, for a rate per Gpc³ and year. It has no factor of 4 pi / 3. */
  expectedCount(rate: number = 1000): number {
    return (rate * this.templateCount * 1e-9 * networkVolumeTime(this.histories, this.minInstruments)) / YEAR_S;
  }

  override prepare(trial: Trial): void {
    super.prepare(trial);
    const { horizonsMpc, histories, instruments } = this;
    const isDataless = this.variant === "dataless";
    const idq = this.models?.idq;
    this.on = 0;
    for (let k = 0; k < horizonsMpc.length; k++) {
      if (isDataless) horizonsMpc[k] = USUAL_HORIZON_MPC * ((trial.present >> k) & 1);
      else horizonsMpc[k] = histories[k].mean(trial.startS[k], trial.stopS[k]);
      if (horizonsMpc[k] > 0) this.on |= 1 << k;
      if (idq && trial.triggered & (1 << k)) this.lnOwn[k] -= idq.near(instruments[k], trial.stopS[k]);
    }
    const reachMpc = (this.factors?.get(trial.templateId) ?? 1) * nthLargest(horizonsMpc, this.minInstruments);
    this.lnShared = Math.log(this.templateCount) + 3 * Math.log(reachMpc / USUAL_HORIZON_MPC);
  }

  /** It may give -inf in place of any value below `floor`, which spares most of the search for times and phases. */
  lnSubset(trial: Trial, mask: number, floor: number = -Infinity): number {
    const { models, instruments, horizonsMpc, on } = this;
    if (!models) throw new InputError("the density was finished without models", { fix: "Give them to finish." });
    if (mask & ~on) return -Infinity;
    let total = this.lnShared;
    let loudest = 0;
    for (let k = 0; k < instruments.length; k++) {
      if (!(mask & (1 << k))) continue;
      total += this.lnOwn[k];
      loudest = Math.max(loudest, trial.snr[k]);
    }
    const both = (on << instruments.length) | mask;
    this.chances[both] ??= instrumentChance(models.pInstruments ?? [], instruments, on, mask, this.minInstruments);
    this.extrinsics[mask] ??= models.dtdphi.termFor(instruments, mask);
    total += models.population?.lnChance(trial.templateId, loudest) ?? -Math.log(this.templateCount);
    total += Math.log(this.chances[both](horizonsMpc));
    return total + this.extrinsics[mask](trial, horizonsMpc, floor - total);
  }
}
