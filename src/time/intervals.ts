import { firstIndex, larger, smaller } from "../numerics/search.js";

/** Half-open, [start, stop), in whole nanoseconds on the project's axis. */
export type Interval = readonly [startNs: bigint, stopNs: bigint];

/** Times stay this close to the GPS epoch (285 years), so that they fit 64-bit nanoseconds. */
export const TIME_LIMIT_NS: bigint = 9n * 10n ** 18n;

/** Sorted, non-empty, half-open intervals that neither overlap nor touch. Immutable. */
export class IntervalSet implements Iterable<Interval> {
  static readonly EMPTY: IntervalSet = IntervalSet.of([]);
  static readonly ALL: IntervalSet = IntervalSet.of([[-TIME_LIMIT_NS, TIME_LIMIT_NS]]);

  /** Starts at even places and stops at odd ones, strictly rising. */
  private constructor(private readonly edgesNs: BigInt64Array) {}

  /** The union of the intervals, in any order. One that does not end after its start is empty. */
  static of(intervals: Iterable<Interval>): IntervalSet {
    const sorted = [...intervals].sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0));
    const edges: bigint[] = [];
    for (const interval of sorted) {
      const [start, stop] = [larger(interval[0], -TIME_LIMIT_NS), smaller(interval[1], TIME_LIMIT_NS)];
      const last = edges.length - 1;
      if (stop <= start) continue;
      if (last > 0 && start <= edges[last]) edges[last] = larger(edges[last], stop);
      else edges.push(start, stop);
    }
    return new IntervalSet(BigInt64Array.from(edges));
  }

  get count(): number {
    return this.edgesNs.length / 2;
  }

  get durationNs(): bigint {
    return this.edgesNs.reduce((sum, edge, index) => (index % 2 ? sum + edge : sum - edge), 0n);
  }

  /** From the first start to the last stop. Undefined for the empty set. */
  get span(): Interval | undefined {
    return this.count ? [this.edgesNs[0], this.edgesNs[this.edgesNs.length - 1]] : undefined;
  }

  *[Symbol.iterator](): Iterator<Interval> {
    for (let i = 0; i < this.edgesNs.length; i += 2) yield [this.edgesNs[i], this.edgesNs[i + 1]];
  }

  contains(timeNs: bigint): boolean {
    return this.edgesUpTo(timeNs) % 2 === 1;
  }

  /** The parts that lie in [startNs, stopNs), found by bisection. */
  within(startNs: bigint, stopNs: bigint): Interval[] {
    const parts: Interval[] = [];
    if (stopNs <= startNs) return parts;
    for (let i = this.edgesUpTo(startNs) & ~1; i < this.edgesNs.length && this.edgesNs[i] < stopNs; i += 2) {
      parts.push([larger(this.edgesNs[i], startNs), smaller(this.edgesNs[i + 1], stopNs)]);
    }
    return parts;
  }

  union(other: IntervalSet): IntervalSet {
    return IntervalSet.of([...this, ...other]);
  }

  intersect(other: IntervalSet): IntervalSet {
    return IntervalSet.of([...this].flatMap(([start, stop]) => other.within(start, stop)));
  }

  subtract(other: IntervalSet): IntervalSet {
    const gaps = new BigInt64Array(other.edgesNs.length + 2);
    gaps[0] = -TIME_LIMIT_NS;
    gaps.set(other.edgesNs, 1);
    gaps[gaps.length - 1] = TIME_LIMIT_NS;
    return this.intersect(new IntervalSet(gaps));
  }

  /** Cuts from both ends of every interval. One that is too short vanishes. */
  trim(headNs: bigint, tailNs: bigint): IntervalSet {
    return this.map(([start, stop]) => [start + headNs, stop - tailNs]);
  }

  withoutShorterThan(lengthNs: bigint): IntervalSet {
    return IntervalSet.of([...this].filter(([start, stop]) => stop - start >= lengthNs));
  }

  map(move: (interval: Interval) => Interval): IntervalSet {
    return IntervalSet.of([...this].map(move));
  }

  equals(other: IntervalSet): boolean {
    return this.count === other.count && this.edgesNs.every((edge, index) => edge === other.edgesNs[index]);
  }

  /** Pairs of nanoseconds as text, since JSON numbers cannot hold them. */
  toJSON(): [string, string][] {
    return [...this].map(([start, stop]) => [String(start), String(stop)]);
  }

  private edgesUpTo(timeNs: bigint): number {
    return firstIndex(this.edgesNs.length, (index) => this.edgesNs[index] > timeNs);
  }
}
