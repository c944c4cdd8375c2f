import { NS_PER_S, secondsBetween } from "../time/axis.js";
import type { IntervalSet } from "../time/intervals.js";
import { floorDiv } from "../time/rational.js";
import type { TimeMap } from "./time-map.js";

/** Few, because every frame carries them in its metadata. */
const SAMPLES = 96;

/** Samples of a time correction, for plots: `addedS[i]` was added to the time `offsetS + timeS[i]`. */
export interface CorrectionCurve {
  readonly offsetS: number;
  readonly timeS: readonly number[];
  readonly addedS: readonly number[];
}

/** The correction at equal steps of good time, from its first nanosecond to its last. */
export function sampleCorrection(goodTime: IntervalSet, map: TimeMap): CorrectionCurve {
  const lastNs = goodTime.durationNs - 1n;
  const timesNs: bigint[] = [];
  let passedNs = 0n;
  for (const [startNs, stopNs] of goodTime) {
    while (timesNs.length < SAMPLES) {
      const timeNs = startNs + (lastNs * BigInt(timesNs.length)) / BigInt(SAMPLES - 1) - passedNs;
      if (timeNs >= stopNs) break;
      timesNs.push(timeNs);
    }
    passedNs += stopNs - startNs;
  }
  return curveOf(timesNs, (i) => secondsBetween(timesNs[i], map.move(timesNs[i])));
}

/** Some of the samples of a correction that is already tabulated. */
export function thinCorrection(timesNs: BigInt64Array, addedS: Float64Array): CorrectionCurve {
  const length = Math.min(SAMPLES, timesNs.length);
  const rows = Array.from({ length }, (_, i) => Math.round((i * (timesNs.length - 1)) / Math.max(1, length - 1)));
  return curveOf(
    rows.map((row) => timesNs[row]),
    (i) => Number(addedS[rows[i]].toFixed(9)),
  );
}

function curveOf(timesNs: readonly bigint[], addedS: (sample: number) => number): CorrectionCurve {
  const offsetS = floorDiv(timesNs[0] ?? 0n, NS_PER_S);
  return {
    offsetS: Number(offsetS),
    timeS: timesNs.map((timeNs) => Number(secondsBetween(offsetS * NS_PER_S, timeNs).toFixed(6))),
    addedS: timesNs.map((_, i) => addedS(i)),
  };
}
