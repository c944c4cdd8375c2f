import { Rational } from "../../src/time/rational.js";
import { simplestBetween } from "../../src/time/simplest.js";
import type { Run } from "../sampled.js";

/**
 * Tests whether times fall on an even grid, with gaps. It keeps the range of steps that puts every time so far within
 * `toleranceNs` of its place, so the step rests on all the rows and never on two.
 */
export class StepFit {
  readonly runs: [first: number, count: number][] = [[0, 1]];
  /** The first row that is off the grid. */
  strayRow?: number;
  /** Later times are larger, and so are rounded more coarsely, by this part of themselves. */
  precision = 2 ** -51;
  private rows = 1;
  private index = 0;

  constructor(
    private lowNs: number,
    private highNs: number,
    private readonly toleranceNs: number,
  ) {}

  /** Starts from the longest stretch of `timesNs` that has their usual spacing, `spacingNs`. */
  static from(timesNs: readonly number[], spacingNs: number, toleranceNs: number): StepFit {
    let [bestFrom, bestTo] = [0, 0];
    for (let from = 0, to = 1; to < timesNs.length; to++) {
      if (Math.abs(timesNs[to] - timesNs[to - 1] - spacingNs) > 2 * toleranceNs) from = to;
      else if (to - from > bestTo - bestFrom) [bestFrom, bestTo] = [from, to];
    }
    const [spanNs, steps] = [timesNs[bestTo] - timesNs[bestFrom], bestTo - bestFrom];
    return new StepFit((spanNs - toleranceNs) / steps, (spanNs + toleranceNs) / steps, toleranceNs);
  }

  /** Takes the next row's time, counted from the first row's. */
  add(timeNs: number): void {
    if (this.strayRow !== undefined) return;
    const index = Math.round((2 * timeNs) / (this.lowNs + this.highNs));
    const toleranceNs = Math.min(this.toleranceNs + timeNs * this.precision, this.lowNs / 3);
    this.lowNs = Math.max(this.lowNs, (timeNs - toleranceNs) / index);
    this.highNs = Math.min(this.highNs, (timeNs + toleranceNs) / index);
    if (!(index > this.index && this.lowNs <= this.highNs && this.lowNs > 0)) this.strayRow = this.rows;
    else if (index === this.index + 1) this.runs[this.runs.length - 1][1]++;
    else this.runs.push([index, 1]);
    this.index = index;
    this.rows++;
  }

  /** Undefined if a time is off the grid. */
  result(): { stepS: Rational; runs: readonly Run[] } | undefined {
    if (this.strayRow !== undefined) return undefined;
    const [low, high] = [this.lowNs, this.highNs].map((ns) => Rational.fromDouble(ns).div("1e9"));
    return { stepS: simplestBetween(low, high), runs: this.runs };
  }
}
