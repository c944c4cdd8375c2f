import { InputError } from "../errors.js";
import { toNs } from "../time/axis.js";
import { IntervalSet } from "../time/intervals.js";
import { rankOf } from "./binning.js";

export type RateBin = readonly [startS: number, stopS: number, count: number];

/** An instrument's half-open intervals of live time in GPS seconds, each with triggers spread evenly over it. */
export class TriggerRates {
  private bins: RateBin[] = [];
  private stopsS: number[] = [];

  constructor(bins: Iterable<RateBin> = []) {
    this.add(bins);
  }

  [Symbol.iterator](): Iterator<RateBin> {
    return this.bins[Symbol.iterator]();
  }

  get count(): number {
    return this.bins.reduce((sum, [, , count]) => sum + count, 0);
  }

  get segments(): IntervalSet {
    return IntervalSet.of(this.bins.map(([start, stop]) => [toNs(start), toNs(stop)]));
  }

  /** Intervals that overlap or touch become one, with the sum of their counts. */
  add(bins: Iterable<RateBin>): void {
    const merged: RateBin[] = [];
    for (const bin of [...this.bins, ...bins].sort(([a], [b]) => a - b)) {
      const [start, stop, count] = bin;
      if (!Number.isFinite(start + stop + count) || stop < start || count < 0 || (stop === start && count > 0)) {
        throw new InputError(`${count} triggers from GPS ${start} to ${stop} are not possible`, { fix: "Correct it." });
      }
      const last = merged.at(-1);
      if (last && start <= last[1]) merged[merged.length - 1] = [last[0], Math.max(last[1], stop), last[2] + count];
      else if (stop > start) merged.push(bin);
    }
    this.bins = merged;
    this.stopsS = merged.map(([, stop]) => stop);
  }

  /** Triggers a second of the live time in a window, or 0 if it has none. */
  rate(startS: number = -Infinity, stopS: number = Infinity): number {
    const { bins } = this;
    let count = 0;
    let liveS = 0;
    for (let i = rankOf(this.stopsS, startS); i < bins.length && bins[i][0] < stopS; i++) {
      const bin = bins[i];
      const overlapS = Math.min(bin[1], stopS) - Math.max(bin[0], startS);
      count += (bin[2] * overlapS) / (bin[1] - bin[0]);
      liveS += overlapS;
    }
    return liveS > 0 ? count / liveS : 0;
  }

  hasTriggersAt(gpsS: number): boolean {
    const index = rankOf(this.stopsS, gpsS);
    const bin = this.bins[this.stopsS[index] === gpsS ? index + 1 : index];
    return bin !== undefined && bin[0] <= gpsS && bin[2] > 0;
  }
}
