import type { TimeHeader } from "../../model/header.js";
import { NS_PER_S } from "../../time/axis.js";
import { floorDiv } from "../../time/rational.js";

const SLICES = 512n;
const MOST_GROUPS = 32;
/** A slice of events spans at least this many steps of their clock, so that one frame more or less hardly counts. */
const LEAST_TICKS = 16n;

/** A piece of good time, all in one group. It ends where the next begins, or in the middle of a gap between groups. */
export interface Slice {
  readonly stopNs: bigint;
  readonly group: number;
  /** The mean of its good time, in seconds after the origin. */
  readonly timeS: number;
  readonly goodS: number;
}

export interface Slicing {
  /** The whole second in which good time starts. */
  readonly originS: number;
  readonly slices: readonly Slice[];
  /** The first and last good interval of each group, counted from 1. */
  readonly groups: readonly (readonly [first: number, last: number])[];
}

/**
 * Cuts good time into about 512 equal slices, each a whole number of the data's steps. A group is a good interval, or
 * with more than 32, a run of them between the longest gaps. The header alone decides, so chunks cannot matter.
 */
export function sliceGoodTime({ goodTime }: TimeHeader, stepNs: bigint, areEvents: boolean): Slicing {
  const intervals = [...goodTime];
  const originNs = floorDiv(goodTime.span?.[0] ?? 0n, NS_PER_S) * NS_PER_S;
  const steps = (goodTime.durationNs + SLICES * stepNs - 1n) / (SLICES * stepNs);
  const sliceNs = stepNs * (areEvents && steps < LEAST_TICKS ? LEAST_TICKS : steps);
  const gapsNs = intervals.slice(1).map(([startNs], i) => Number(startNs - intervals[i][1]));
  const cuts = gapsNs
    .map((_, i) => i + 1)
    .sort((a, b) => gapsNs[b - 1] - gapsNs[a - 1])
    .slice(0, MOST_GROUPS - 1)
    .sort((a, b) => a - b);
  const groups = intervals.length
    ? [0, ...cuts].map((from, i) => [from + 1, cuts[i] ?? intervals.length] as const)
    : [];

  const slices: Slice[] = [];
  for (const [group, [first, last]] of groups.entries()) {
    const own = intervals.slice(first - 1, last);
    let leftNs = own.reduce((sum, [startNs, stopNs]) => sum + stopNs - startNs, 0n);
    let [heldNs, moment] = [0n, 0];
    for (const [startNs, stopNs] of own) {
      for (let atNs = startNs; atNs < stopNs; ) {
        // The last slice of a group takes in a remainder of less than half a slice.
        const wantedNs = 2n * (heldNs + leftNs) < 3n * sliceNs ? leftNs : sliceNs - heldNs;
        const takenNs = wantedNs < stopNs - atNs ? wantedNs : stopNs - atNs;
        moment += Number(takenNs) * (Number(atNs - originNs) + Number(takenNs) / 2);
        [atNs, heldNs, leftNs] = [atNs + takenNs, heldNs + takenNs, leftNs - takenNs];
        if (takenNs < wantedNs) continue;
        const endNs = leftNs === 0n && last < intervals.length ? (atNs + intervals[last][0] + 1n) / 2n : atNs;
        slices.push({ stopNs: endNs, group, timeS: moment / Number(heldNs) / 1e9, goodS: Number(heldNs) / 1e9 });
        [heldNs, moment] = [0n, 0];
      }
    }
  }
  return { originS: Number(originNs / NS_PER_S), slices, groups };
}
