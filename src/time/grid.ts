import { UsageError } from "../errors.js";
import { NS_PER_S } from "./axis.js";
import type { Interval } from "./intervals.js";
import { floorDiv, Rational } from "./rational.js";

const HALF = Rational.of(1n, 2n);

/**
 * Bin k is [origin + k * step, origin + (k + 1) * step). Edges are rounded to the nanosecond just as photon times are,
 * so a photon exactly on an edge always opens the later bin.
 */
export class Grid {
  private readonly stepNs: Rational;
  /** edge(k) = floor((offset + k * numerator) / denominator), with the step's numerator and denominator. */
  private readonly offset: bigint;

  constructor(
    readonly origin: Rational,
    readonly step: Rational,
  ) {
    this.stepNs = step.mul(NS_PER_S);
    if (this.stepNs.compare(1n) < 0 || this.stepNs.denominator > 2n ** 52n) {
      throw new UsageError(`a step of ${step} s cannot be used`, {
        fix: "Give one of at least 1 ns, with at most 24 decimal places.",
      });
    }
    this.offset = origin.mul(NS_PER_S).add(HALF).mul(this.stepNs.denominator).floor();
  }

  /** The exact start of a bin, in seconds. */
  startOf(index: bigint): Rational {
    return this.origin.add(this.step.mul(index));
  }

  edgeNs(index: bigint): bigint {
    return floorDiv(this.offset + index * this.stepNs.numerator, this.stepNs.denominator);
  }

  /** The bin that holds a time: the last whose edge is not after it. */
  indexOf(timeNs: bigint): bigint {
    return floorDiv((timeNs + 1n) * this.stepNs.denominator - this.offset - 1n, this.stepNs.numerator);
  }

  /** The half-open range of bins that an interval touches. */
  touchedBy([startNs, stopNs]: Interval): Interval {
    return [this.indexOf(startNs), this.indexOf(stopNs - 1n) + 1n];
  }

  /** `count` edges from bin `first` on, in nanoseconds after `originNs`. Exact while they stay below 2^53. */
  edgesNs(first: bigint, count: number, originNs: bigint): Float64Array {
    const { numerator, denominator } = this.stepNs;
    const [whole, part, divisor] = [numerator / denominator, numerator % denominator, denominator].map(Number);
    const firstNs = this.edgeNs(first);
    let edge = Number(firstNs - originNs);
    let remainder = Number(this.offset + first * numerator - firstNs * denominator);
    const edges = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      edges[i] = edge;
      edge += whole;
      remainder += part;
      if (remainder >= divisor) {
        remainder -= divisor;
        edge += 1;
      }
    }
    return edges;
  }

  /**
   * Whole numbers with which a time s nanoseconds after the edge of bin `first` lies floor((s * factor + offset) / divisor)
   * bins later. Undefined unless doubles give that exactly over `count` bins.
   */
  quotient(first: bigint, count: number): [factor: number, offset: number, divisor: number] | undefined {
    const { numerator, denominator } = this.stepNs;
    if (numerator * BigInt(count + 2) >= 2n ** 53n) return undefined;
    const offset = (this.edgeNs(first) + 1n) * denominator - this.offset - 1n - first * numerator;
    return [Number(denominator), Number(offset), Number(numerator)];
  }

  /** The grid whose edges are this one's bin centers. */
  get centers(): Grid {
    return new Grid(this.origin.add(this.step.mul(HALF)), this.step);
  }

  /** Whether every bin here is made of whole bins of `finer`. */
  isMadeOf(finer: Grid): boolean {
    return this.step.div(finer.step).isInteger && this.origin.sub(finer.origin).div(finer.step).isInteger;
  }
}
