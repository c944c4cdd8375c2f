import { InputError } from "../errors.js";
import { rankOf } from "./binning.js";

/** An instrument's horizon distance: at any GPS time that of the nearest sample, and of the later one on a tie. */
export class HorizonHistory {
  private timesS: number[] = [];
  private distancesMpc: number[] = [];

  constructor(samples: Iterable<readonly [gpsS: number, distanceMpc: number]> = []) {
    this.add(samples);
  }

  get length(): number {
    return this.timesS.length;
  }

  *[Symbol.iterator](): Iterator<[gpsS: number, distanceMpc: number]> {
    for (const [i, time] of this.timesS.entries()) yield [time, this.distancesMpc[i]];
  }

  /** In any order. A sample replaces an earlier one at the same time. */
  add(samples: Iterable<readonly [gpsS: number, distanceMpc: number]>): void {
    const added = [...samples];
    const bad = added.find(([time, distance]) => !Number.isFinite(time + distance) || distance < 0);
    if (bad)
      throw new InputError(`a horizon of ${bad[1]} Mpc at GPS ${bad[0]} is not possible`, { fix: "Correct it." });
    const sorted = [...new Map([...this, ...added])].sort(([a], [b]) => a - b);
    this.timesS = sorted.map(([time]) => time);
    this.distancesMpc = sorted.map(([, distance]) => distance);
  }

  /** Zero if there are no samples. */
  at(gpsS: number): number {
    return this.distancesMpc[this.nearest(gpsS)] ?? 0;
  }

  /** In Mpc³ s. */
  integralOfCube(startS: number, stopS: number): number {
    if (stopS < startS) return -this.integralOfCube(stopS, startS);
    const { timesS, distancesMpc } = this;
    let total = 0;
    for (let i = this.nearest(startS), from = startS; from < stopS && i < timesS.length; i++) {
      const to = i + 1 < timesS.length ? Math.min(stopS, (timesS[i] + timesS[i + 1]) / 2) : stopS;
      total += (to - from) * distancesMpc[i] * distancesMpc[i] * distancesMpc[i];
      from = to;
    }
    return total;
  }

  /** The distance that has the mean volume. */
  mean(startS: number, stopS: number): number {
    return Math.cbrt(this.integralOfCube(startS, stopS) / (stopS - startS));
  }

  private nearest(gpsS: number): number {
    const { timesS } = this;
    const later = rankOf(timesS, gpsS);
    if (later === 0) return 0;
    return later === timesS.length || gpsS - timesS[later - 1] < timesS[later] - gpsS ? later - 1 : later;
  }
}

/** The `rank`-th largest, counted from 1. */
export function nthLargest(values: ArrayLike<number>, rank: number): number {
  let best = 0;
  for (let i = 0; i < values.length; i++) {
    let atLeast = 0;
    for (let j = 0; j < values.length; j++) if (values[j] >= values[i]) atLeast++;
    if (atLeast >= rank && values[i] > best) best = values[i];
  }
  return best;
}

/** The integral of the cube of the `rank`-th largest distance over the span of all samples, in Mpc³ s. */
export function networkVolumeTime(histories: readonly HorizonHistory[], rank: number): number {
  const times = Float64Array.from(
    new Set(histories.flatMap((history) => Array.from(history, ([time]) => time))),
  ).sort();
  const distanceAt = (time: number): number =>
    nthLargest(
      histories.map((history) => history.at(time)),
      rank,
    );
  const network = new HorizonHistory(Array.from(times, (time) => [time, distanceAt(time)] as const));
  return times.length === 0 ? 0 : network.integralOfCube(times[0], times[times.length - 1]);
}
