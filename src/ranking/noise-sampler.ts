// Importance samples of candidates, over which sums estimate the distribution of the statistic in noise.
import { InputError } from "../errors.js";
import { firstIndex } from "../numerics/search.js";
import { Random } from "../stats/random.js";
import type { Binning } from "./binning.js";
import type { Candidate } from "./candidate.js";
import { membersOf, placeOf, sizeOf } from "./network.js";
import type { NoiseDensity } from "./noise.js";

const SEGMENT_S = 10;
const CHI_RANGE = [1e-5, 1e20] as const;

export interface Draw {
  readonly candidate: Candidate;
  /** The log of the density with which it was drawn. */
  readonly lnDensity: number;
}

export function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random.uniform() * items.length)];
}

/** A bin's index has a power law, and the value is uniform within the bin. An infinite bin is left out. */
class AxisSampler {
  private readonly first: number;
  private readonly end: number;

  constructor(
    private readonly axis: Binning,
    private readonly low: number,
    private readonly high: number,
    private readonly power: number,
  ) {
    const last = axis.indexOf(Math.min(high, axis.edges[axis.length]));
    this.first = axis.indexOf(Math.max(low, axis.edges[0]));
    this.end = this.edgesOf(last)[1] === Infinity ? last : last + 1;
  }

  draw(random: Random): number {
    const { first, end, power } = this;
    const place = (first ** power + random.uniform() * (end ** power - first ** power)) ** (1 / power);
    const [low, high] = this.edgesOf(Math.max(first, Math.min(end - 1, Math.floor(place))));
    return low + random.uniform() * (high - low);
  }

  lnDensity(value: number): number {
    const { first, end, power } = this;
    const bin = this.axis.indexOf(value);
    if (value < this.low || value > this.high || bin >= end) return -Infinity;
    const [low, high] = this.edgesOf(bin);
    return Math.log(((bin + 1) ** power - bin ** power) / (end ** power - first ** power)) - Math.log(high - low);
  }

  private edgesOf(bin: number): [number, number] {
    return [Math.max(this.low, this.axis.edges[bin]), Math.min(this.high, this.axis.edges[bin + 1])];
  }
}

export class NoiseSampler {
  private readonly random: Random;
  private readonly templateIds: readonly number[];
  private readonly axes: readonly (readonly [snr: AxisSampler, chi: AxisSampler])[];
  private readonly spanS: number;
  /** Stretches in which enough instruments have triggers, each with the length of all up to its end. */
  private readonly usable: { readonly stopS: number; readonly totalS: number }[] = [];

  constructor(
    private readonly noise: NoiseDensity,
    seed: number,
  ) {
    const { instruments, constants, settings, variant, minInstruments } = noise;
    if (variant === "dataless") throw new InputError("a dataless density has no live time to draw from");
    this.random = new Random(seed);
    this.templateIds = settings.templateIds ?? [];
    this.axes = instruments.map((instrument) => {
      const { snr, chi } = noise.histogramOf(instrument);
      return [
        new AxisSampler(snr, constants.snrMin, Infinity, 0.8 / instruments.length ** 3),
        new AxisSampler(chi, ...CHI_RANGE, 1),
      ];
    });
    const bins = instruments.flatMap((instrument) => [...noise.triggerRates(instrument)]);
    const edges = Float64Array.from(new Set(bins.flatMap((bin) => bin.slice(0, 2)))).sort();
    this.spanS = edges[edges.length - 1] - edges[0];
    for (let i = 1, totalS = 0; i < edges.length; i++) {
      if (sizeOf(this.liveAt(edges[i - 1])) < minInstruments) continue;
      totalS += edges[i] - edges[i - 1];
      this.usable.push({ stopS: edges[i], totalS });
    }
    if (this.usable.length === 0 || this.templateIds.length === 0) {
      throw new InputError(`there are no templates, or no time at which ${minInstruments} instruments have triggers`);
    }
  }

  draw(): Draw {
    const { random, noise, usable } = this;
    const { instruments, minInstruments } = noise;
    const placeS = random.uniform() * usable[usable.length - 1].totalS;
    const { stopS, totalS } = usable[firstIndex(usable.length, (i) => usable[i].totalS > placeS)];
    const timeS = stopS - (totalS - placeS);
    const live = membersOf(this.liveAt(timeS));
    // Rounding has put the time on the far side of an edge.
    if (live.length < minInstruments) return this.draw();
    const size = minInstruments + Math.floor(random.uniform() * (live.length - minInstruments + 1));
    while (live.length > size) live.splice(Math.floor(random.uniform() * live.length), 1);
    const offsetsS = this.offsetsOf(live);
    const triggers = live.map((k, i) => {
      const [snr, chiSqOverSnrSq] = this.axes[k].map((axis) => axis.draw(random));
      return [instruments[k], { snr, chiSqOverSnrSq, phaseRad: 2 * Math.PI * random.uniform(), dtS: offsetsS[i] }];
    });
    const candidate: Candidate = {
      templateId: pick(this.templateIds, random),
      segments: Object.fromEntries(instruments.map((name) => [name, [timeS - SEGMENT_S, timeS]])),
      triggers: Object.fromEntries(triggers),
    };
    return { candidate, lnDensity: this.lnDensity(candidate) };
  }

  /** As in gstlal, the time counts as uniform over the whole span, and phases and offsets add nothing. */
  lnDensity({ segments, triggers }: Candidate): number {
    const { instruments, minInstruments } = this.noise;
    const names = Object.keys(triggers);
    const live = sizeOf(this.liveAt(segments[names[0]][1]));
    if (names.length < minInstruments || names.length > live) return -Infinity;
    const subsets = names.reduce((count, _, i) => (count * (live - i)) / (i + 1), 1);
    return names.reduce(
      (total, name) => {
        const [snr, chi] = this.axes[placeOf(instruments, name)];
        return total + snr.lnDensity(triggers[name].snr) + chi.lnDensity(triggers[name].chiSqOverSnrSq);
      },
      -Math.log(this.spanS * (live - minInstruments + 1) * subsets * this.templateIds.length),
    );
  }

  private liveAt(gpsS: number): number {
    const { noise } = this;
    return noise.instruments.reduce((mask, name, k) => mask | (+noise.triggerRates(name).hasTriggersAt(gpsS) << k), 0);
  }

  /** Uniform over the offsets from the first member that are within every pair's window. */
  private offsetsOf(members: readonly number[]): number[] {
    const { windowsS } = this.noise.coincidences;
    for (;;) {
      const offsets = members.map((k, i) => (i === 0 ? 0 : (2 * this.random.uniform() - 1) * windowsS[members[0]][k]));
      if (members.every((a, i) => members.every((b, j) => offsets[i] - offsets[j] <= windowsS[a][b]))) return offsets;
    }
  }
}
