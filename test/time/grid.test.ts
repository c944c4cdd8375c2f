import fc from "fast-check";
import { expect, test } from "vitest";
import { Grid } from "../../src/time/grid.js";
import { Rational } from "../../src/time/rational.js";

const gridOf = (origin, step) => new Grid(Rational.from(origin), Rational.from(step));
const grids = fc
  .tuple(
    fc.constantFrom("0", "-1/3", "1296000000.0000000005"),
    fc.constantFrom("1e-9", "1.5e-9", "2^-20", "0.01", "1/3", "0.44104", "0.001018964238244457", "1000"),
  )
  .map(([origin, step]) => gridOf(origin, step));
const times = fc.bigInt(-(2n * 10n ** 18n), 2n * 10n ** 18n);

test("a time lies between the edges of its bin, and each edge is its exact start, rounded", () => {
  fc.assert(
    fc.property(grids, times, (grid, timeNs) => {
      const index = grid.indexOf(timeNs);
      expect(grid.edgeNs(index) <= timeNs && timeNs < grid.edgeNs(index + 1n)).toBe(true);
      expect(grid.edgeNs(index)).toBe(grid.origin.add(grid.step.mul(index)).mul("1e9").round());
      expect(grid.indexOf(grid.edgeNs(index))).toBe(index);
      expect(grid.indexOf(grid.edgeNs(index) - 1n)).toBe(index - 1n);
    }),
  );
});

test("a table of edges equals the edges taken one at a time", () => {
  fc.assert(
    fc.property(grids, times, (grid, originNs) => {
      const first = grid.indexOf(originNs);
      const edgesNs = Array.from(grid.edgesNs(first, 100, originNs), (edge) => BigInt(edge) + originNs);
      expect(edgesNs).toEqual(edgesNs.map((_, i) => grid.edgeNs(first + BigInt(i))));
    }),
  );
});

test("no sample is lost to the floor of a float quotient", () => {
  expect(Math.floor(0.29 / 0.01)).toBe(28);
  expect(gridOf(0, "0.01").indexOf(290_000_000n)).toBe(29n);
  expect(gridOf(0, "0.01").touchedBy([0n, 1_000_000_000n])).toEqual([0n, 100n]);
  // 0.508463154883984 s to the nearest nanosecond, which is edge 499.
  expect(gridOf(0, "0.001018964238244457").indexOf(508_463_155n)).toBe(499n);
});

test("a grid is made of a finer one only if their edges meet", () => {
  const fine = gridOf("0.25", "0.5");
  const coarse = [gridOf("1.75", 2), gridOf(0, 2), gridOf("0.25", "1.2")];
  expect(coarse.map((grid) => grid.isMadeOf(fine))).toEqual([true, false, false]);
});

test("a step under a nanosecond is refused", () => {
  expect(() => gridOf(0, "1e-10")).toThrow(/at least 1 ns/);
});
