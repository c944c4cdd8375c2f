// How well a candidate's times, phases and SNR ratios fit a source somewhere on the sky.
import { InputError } from "../errors.js";
import type { Trial } from "./candidate.js";
import { NearestRows } from "./nearest.js";
import { membersOf, setName } from "./network.js";

/** The rows have three columns for each. */
export const PAIRS: readonly string[] = ["H1,K1", "H1,L1", "H1,V1", "K1,L1", "K1,V1", "L1,V1"];
const SCALE = 5.66;
/** The log of what single precision rounds to zero. */
const LN_UNDERFLOW = -104;

/** What maps a pair's differences in time, phase and log distance to coordinates of unit variance. */
export type PairTransform = Readonly<Record<"tt" | "tp" | "pt" | "pp" | "dd", number>>;

/** It may give -inf in place of any value below `floor`. */
export type ExtrinsicTerm = (trial: Trial, horizonsMpc: Float64Array, floor: number) => number;

/** The content of a time and phase file. Keys are sets, such as "H1,L1". */
export class ExtrinsicTable {
  private readonly trees = new Map<string, NearestRows>();

  constructor(
    readonly name: string,
    private readonly points: Float32Array,
    private readonly weights: ReadonlyMap<string, Float32Array>,
    private readonly norms: ReadonlyMap<string, number>,
    private readonly transforms: ReadonlyMap<string, PairTransform>,
  ) {}

  /** The log of the term for one set. It is rounded to single precision as in gstlal, so far points get -inf. */
  termFor(instruments: readonly string[], mask: number): ExtrinsicTerm {
    const set = setName(instruments, mask);
    const need = <T>(values: ReadonlyMap<string, T>, key: string): T => {
      const value = values.get(key);
      if (value !== undefined) return value;
      throw new InputError(`there is no entry for ${key}`, {
        file: this.name,
        fix: "Give a table for these instruments.",
      });
    };
    const members = membersOf(mask);
    const [a, ...later] = members;
    const norm = need(this.norms, set);
    const scaleOf = ({ snr }: Trial): number => {
      let squared = 0;
      for (let i = 0; i < members.length; i++) squared += snr[members[i]] * snr[members[i]];
      return SCALE / (norm * squared * squared);
    };
    if (later.length === 0) return (trial) => Math.log(Math.fround(scaleOf(trial)));

    const pairs = later.map((b) => `${instruments[a]},${instruments[b]}`);
    const transforms = pairs.map((pair) => need(this.transforms, pair));
    const weights = need(this.weights, set);
    const heaviest = weights.reduce((most, weight) => Math.max(most, weight), 0);
    const columns = pairs.flatMap((pair) => [0, 1, 2].map((k) => 3 * PAIRS.indexOf(pair) + k));
    const tree = this.trees.get(set) ?? new NearestRows(this.points, 3 * PAIRS.length, columns);
    this.trees.set(set, tree);
    const point = new Float64Array(columns.length);
    return (trial, horizonsMpc, floor) => {
      const { snr, phaseRad, dtS } = trial;
      for (let i = 0; i < later.length; i++) {
        const b = later[i];
        const { tt, tp, pt, pp, dd } = transforms[i];
        const time = dtS[a] - dtS[b];
        const phase = phaseRad[a] - phaseRad[b];
        point[3 * i] = Math.fround(tt * time + tp * phase);
        point[3 * i + 1] = Math.fround(pt * time + pp * phase);
        point[3 * i + 2] = Math.fround(dd * Math.log((horizonsMpc[a] * snr[b]) / (horizonsMpc[b] * snr[a])));
      }
      const scale = scaleOf(trial);
      // Near the underflow, single precision can round a value up to twice its size.
      const least = Number.isNaN(floor) ? LN_UNDERFLOW : Math.max(floor - 1, LN_UNDERFLOW);
      const row = tree.find(point, 2 * (Math.log(scale * heaviest) - least));
      return row < 0 ? -Infinity : Math.log(Math.fround(scale * weights[row] * Math.exp(-tree.distanceSquared / 2)));
    };
  }
}
