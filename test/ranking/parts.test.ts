import fc from "fast-check";
import { expect, test } from "vitest";
import { Binning } from "../../src/ranking/binning.js";
import { lnNoncentralChiSquared } from "../../src/ranking/chi-squared.js";
import { Histogram } from "../../src/ranking/histogram.js";
import { HorizonHistory, networkVolumeTime } from "../../src/ranking/horizons.js";
import { GlitchModel, PopulationModel } from "../../src/ranking/models.js";
import { NearestRows } from "../../src/ranking/nearest.js";
import { Coincidences } from "../../src/ranking/network.js";
import { addAnalyticSignalModel, autocorrelationSums } from "../../src/ranking/priors.js";
import { TriggerRates } from "../../src/ranking/rates.js";
import { gaussianKernel, smoothInLayers } from "../../src/ranking/smoothing.js";
import { Surface } from "../../src/ranking/surface.js";
import { Random } from "../../src/stats/random.js";
import { expectWithin } from "../support/expect.js";
import { range, sum } from "../support/streams.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });

test("a value lies in its bin, which is closed below", () =>
  fc.assert(
    fc.property(
      fc.constantFrom("linbins", "logbins", "atanbins", "atanlogbins"),
      fc.integer({ min: 1, max: 300 }),
      between(1, 9.99),
      (kind, count, value) => {
        const bins = new Binning(kind, 1, 10, count);
        const index = bins.indexOf(value);
        expect([bins.edges[index] <= value, value < bins.edges[index + 1], bins.indexOf(bins.edges[index])]).toEqual([
          true,
          true,
          index,
        ]);
      },
    ),
  ));

test("triangles give a plane back, and are not bilinear", () => {
  const axis = new Binning("linbins", 0, 4, 4);
  const surfaceOf = (f) =>
    new Surface([axis, axis], Float64Array.from(range(16, (i) => f((i >> 2) + 0.5, (i % 4) + 0.5))));
  const plane = surfaceOf((x, y) => 2 * x - 3 * y);
  fc.assert(
    fc.property(between(0.5, 3.5), between(0.5, 3.5), (x, y) => expectWithin(plane.at([x, y]), 2 * x - 3 * y, 1e-13)),
  );
  expect(surfaceOf((x, y) => x * y).at([1, 1])).toBe(0.75);
});

test("smoothing in layers is a convolution, but for its floor", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(179), fc.integer({ min: -12, max: 12 })), { minLength: 1 }), (cells) => {
      const counts = new Float64Array(180);
      for (const [cell, power] of cells) counts[cell] += 10 ** power;
      const weight = (k, width) => Math.exp((-2 * k * k) / width ** 2) / (width * Math.sqrt(Math.PI / 2));
      const found = smoothInLayers(counts, 12, gaussianKernel(2.5), gaussianKernel(3));
      for (const at of range(18, (i) => 10 * i)) {
        const terms = [...counts].map(
          (count, i) => count * weight(Math.floor(i / 12) - Math.floor(at / 12), 2.5) * weight((i % 12) - (at % 12), 3),
        );
        expectWithin(found[at], sum(terms), 1e-11 * sum(terms) + 1e-14 * sum([...counts]));
      }
    }),
  ));

// From scipy.stats.ncx2.logpdf.
test.each([
  [100, 100, 0.016, -3.5697644882480404],
  [0.5, 2, 0.3, -1.0559929946827706],
  [30, 10, 25, -3.308779792602854],
  [900, 100, 700, -6.58066038103713],
  [40000, 100, 39000, -9.478863125994978],
  [3, 100, 0.01, -126.89595082982541],
])("the noncentral chi-squared density at %d", (y, degrees, noncentrality, expected) => {
  expectWithin(lnNoncentralChiSquared(y, degrees, noncentrality), expected, 1e-10);
});

test("the sums over an autocorrelation are those of numpy's matrices", () => {
  const found = autocorrelationSums([0.1, 0.5, 1, 0.5, 0.1], [-0.2, 0.3, 0, -0.3, 0.2]);
  for (const [i, expected] of [6.44, 10.0728, 1.78, -0.0924].entries())
    expectWithin(Object.values(found)[i], expected, 1e-13);
});

test("the analytic model has the mean and the variance that it is derived from", () => {
  const histogram = new Histogram(new Binning("linbins", 5, 15, 1), new Binning("linbins", 0, 0.05, 4000));
  addAnalyticSignalModel(histogram, 5, {
    lambdaSum: 200,
    lambdaSqSum: 400,
    lambdaEtaSqSum: 10,
    lambdaSqEtaSqSum: 30,
    mismatch: [0.2, 0.2],
  });
  const moment = (power) =>
    sum([...histogram.counts].map((count, j) => count * (200 * 100 * histogram.chi.centers[j]) ** power)) / 1e12;
  expectWithin(moment(1), 200 + 4 * 10, 1e-6);
  expectWithin(moment(2) - moment(1) ** 2, 2 * 400 + 4 * 4 * 30, 1e-4);
});

test("the tree finds the nearest row within its reach", () =>
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 0, max: 600 }), between(0, 30), (seed, rows, reach) => {
      const random = new Random(seed);
      const table = Float32Array.from(range(4 * rows, () => Math.round(4 * random.normal()) / 4));
      const point = Float64Array.from(range(3, () => 2 * random.normal()));
      const squares = range(rows, (row) =>
        sum([0, 1, 3].map((column, k) => (table[4 * row + column] - point[k]) ** 2)),
      );
      const least = Math.min(...squares);
      expect(squares[new NearestRows(table, 4, [0, 1, 3]).find(point, reach)]).toBe(least < reach ? least : undefined);
    }),
  ));

test("the integral of a horizon history is the sum over its steps", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(30), fc.nat(9)), { minLength: 1 }),
      fc.nat(35),
      fc.nat(20),
      (samples, start, length) => {
        const latest = [...new Map(samples)];
        const nearest = (time) => latest.toSorted((a, b) => Math.abs(a[0] - time) - Math.abs(b[0] - time))[0][1];
        const expected = sum(range(2 * length, (i) => nearest(start + i / 2 + 0.25) ** 3 / 2));
        expect(new HorizonHistory(samples).integralOfCube(start, start + length)).toBe(expected);
      },
    ),
  ));

test("a tie goes to the later horizon, and a network has its m-th best", () => {
  const histories = [
    [
      [0, 1],
      [10, 3],
    ],
    [[0, 2]],
  ].map((samples) => new HorizonHistory(samples));
  expect([histories[0].at(5), networkVolumeTime(histories, 1), networkVolumeTime(histories, 2)]).toEqual([
    3,
    5 * 8 + 5 * 27,
    5 + 5 * 8,
  ]);
});

test("trigger rates keep their count and their live time, in any order", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(50), fc.integer({ min: 1, max: 9 }), fc.nat(99)), { minLength: 1 }),
      (given) => {
        const bins = given.map(([start, length, count]) => [start, start + length, count]);
        const rates = new TriggerRates(bins);
        const liveS = range(60).filter((time) => bins.some(([start, stop]) => start <= time && time < stop)).length;
        expect([...new TriggerRates(bins.toReversed())]).toEqual([...rates]);
        expect(rates.segments.durationNs).toBe(BigInt(liveS) * 1_000_000_000n);
        expectWithin(rates.rate(), sum(bins.map((bin) => bin[2])) / liveS, 1e-12);
      },
    ),
  ));

test("a rate counts only the live time in its window", () => {
  const rates = new TriggerRates([
    [0, 10, 10],
    [20, 30, 50],
  ]);
  expect([rates.rate(5, 25), rates.rate(10, 20)]).toEqual([3, 0]);
});

test.each([2, 3, 4, 5])("the coincidence volume of %d sites is that of random times", (count) => {
  const { volumes, windowsS } = new Coincidences(["G1", "H1", "K1", "L1", "V1"].slice(0, count), 0.005);
  const [random, draws, reachS] = [new Random(count), 100_000, 0.04];
  const fits = (times) => times.every((a, i) => times.every((b, j) => a - b <= windowsS[i][j]));
  const hits = range(draws).filter(() => fits(range(count, (k) => k && reachS * (2 * random.uniform() - 1)))).length;
  expectWithin((draws * volumes.at(-1)) / (2 * reachS) ** (count - 1), hits, 4 * Math.sqrt(hits), "four sigma");
});

test("a strict rate leaves out the larger coincidences", () => {
  const coincidences = new Coincidences(["H1", "L1"], 0.005);
  const both = 2 * 3 * 2 * (0.005 + 0.010012846152223925);
  const found = coincidences.strictRates([2, 3]);
  for (const [i, expected] of [2 - both, 3 - both, both].entries()) expectWithin(found[i + 1], expected, 1e-14);
  expect(() => coincidences.strictRates([2, 70])).toThrow(/fill the window/);
});

test("a population's polynomial is capped, and iDQ gives its highest within a second", () => {
  const population = new PopulationModel(
    "p",
    Float64Array.of(0, 10, 20),
    Float64Array.of(0, -1, 0, -2, -9, -3, -9, -13),
    Float64Array.of(7, 4),
  );
  expect([5, 15, 99].map((snr) => population.lnChance(4, snr))).toEqual([-8, -23, -33]);
  const idq = new GlitchModel("g", new Map([["H1", [Float64Array.of(10, 14), Float64Array.of(0, 8)]]]));
  expect([idq.near("H1", 11.5), idq.near("L1", 11.5)]).toEqual([5, 0]);
});
