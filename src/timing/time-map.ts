import type { Interval } from "../time/intervals.js";
import { Knots, type Piece } from "./knots.js";

/** A tenth of the rounding to whole nanoseconds that follows. */
const TOLERANCE_NS = 0.05;

/** A correction to times, evaluated on sparse knots. */
export class TimeMap {
  private readonly knots: Knots;

  /** `pieceAt` gives the seconds to add. `stepBackS` is the most that the correction ever jumps backward. */
  constructor(
    pieceAt: (timeNs: bigint) => Piece,
    readonly stepBackS: number = 0,
  ) {
    this.knots = new Knots((timeNs) => {
      const piece = pieceAt(timeNs);
      return { ...piece, at: (time) => piece.at(time) * 1e9 };
    }, TOLERANCE_NS);
  }

  /** The sorted times, each moved to the nearest nanosecond. */
  moveEach(originNs: bigint, timesNs: Float64Array, into?: Float64Array): Float64Array {
    return this.knots.atEach(originNs, timesNs, "moved", into);
  }

  /** How fast the correction changes, in seconds per second. */
  slopes(originNs: bigint, timesNs: Float64Array): Float64Array {
    return this.knots.atEach(originNs, timesNs, "slope");
  }

  move(timeNs: bigint): bigint {
    return timeNs + BigInt(Math.floor(this.knots.at(timeNs) + 0.5));
  }

  /** The stop follows the last nanosecond inside, so the correction is never needed beyond the interval. */
  moveInterval([startNs, stopNs]: Interval): Interval {
    return [this.move(startNs), this.move(stopNs - 1n) + 1n];
  }
}
