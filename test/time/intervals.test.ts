import fc from "fast-check";
import { expect, test } from "vitest";
import { IntervalSet } from "../../src/time/intervals.js";
import { range } from "../support/streams.js";

const of = (...pairs) => IntervalSet.of(pairs.map((pair) => pair.map(BigInt)));
const POINTS = range(80, (i) => BigInt(i - 20));
const edge = fc.bigInt(0n, 40n);
const lists = fc.array(fc.tuple(edge, edge), { maxLength: 6 });
const holds = (list, point) => list.some(([start, stop]) => start <= point && point < stop);

/** The maximal runs of points that pass, found one point at a time. */
function runs(passes) {
  const starts = POINTS.filter((point) => passes(point) && !passes(point - 1n));
  const stops = POINTS.filter((point) => !passes(point) && passes(point - 1n));
  return starts.map((start, i) => [start, stops[i]]);
}

test("intervals that only touch share nothing, and merge into one", () => {
  expect(of([1, 2]).intersect(of([2, 3])).count).toBe(0);
  expect([...of([1, 2], [3, 4]).union(of([2, 3]))]).toEqual([[1n, 4n]]);
  expect([...of(...range(5, (i) => [32 * i, 32 * i + 32]))]).toEqual([[0n, 160n]]);
});

test("the algebra agrees with sets of points", () => {
  fc.assert(
    fc.property(lists, lists, (a, b) => {
      const [first, second] = [a, b].map(IntervalSet.of);
      expect([...first.union(second)]).toEqual(runs((t) => holds(a, t) || holds(b, t)));
      expect([...first.intersect(second)]).toEqual(runs((t) => holds(a, t) && holds(b, t)));
      expect([...first.subtract(second)]).toEqual(runs((t) => holds(a, t) && !holds(b, t)));
      expect(POINTS.filter((t) => first.contains(t))).toEqual(POINTS.filter((t) => holds(a, t)));
      expect(first.durationNs).toBe(BigInt(POINTS.filter((t) => holds(a, t)).length));
      expect(first.equals(second)).toBe(POINTS.every((t) => holds(a, t) === holds(b, t)));
    }),
    { numRuns: 300 },
  );
});

test("within, trim and a least length agree with sets of points", () => {
  fc.assert(
    fc.property(lists, edge, edge, fc.nat(5), fc.nat(5), (list, from, to, head, tail) => {
      const set = IntervalSet.of(list);
      expect(set.within(from, to)).toEqual(runs((t) => holds(list, t) && from <= t && t < to));
      const inside = (t) => range(head + tail + 1).every((i) => holds(list, t + BigInt(i - head)));
      expect([...set.trim(BigInt(head), BigInt(tail))]).toEqual(runs(inside));
      expect([...set.withoutShorterThan(from)]).toEqual(runs((t) => holds(list, t)).filter(([a, b]) => b - a >= from));
    }),
  );
});

test("all time less some is the rest, and less all is none", () => {
  expect(IntervalSet.ALL.subtract(of([1, 2])).durationNs).toBe(IntervalSet.ALL.durationNs - 1n);
  expect(of([1, 2]).subtract(IntervalSet.ALL).span).toBeUndefined();
});
