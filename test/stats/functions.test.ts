import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import * as stats from "../../src/stats/index.js";
import { kolmogorovTail } from "../../src/stats/kolmogorov.js";
import { Random } from "../../src/stats/random.js";
import { expectWithin } from "../support/expect.js";
import { range, sum } from "../support/streams.js";

const mean = (values) => sum(values) / values.length;
const tied = fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 3, maxLength: 30 });

test.each([
  [() => stats.moments([]), /moments: 0 values are too few/],
  [() => stats.moments([1, Number.NaN]), /index 1 is NaN/],
  [() => stats.moments([1, 2], [1, -1]), /negative/],
  [() => stats.quantiles([1, 2], [50]), /a probability is 50/],
  [() => stats.histogram([1, 2], [3, 1]), /do not rise/],
  [() => stats.poissonInterval(2.5), /the count is 2.5/],
  [() => stats.meanInterval([1, 2], 95), /the level is 95/],
  [() => stats.steadyRateTest([3, 4], [1, 0]), /bin 1 has 4 counts in an exposure of 0/],
  [() => stats.steadyValueTest([3, 0], [1, 0]), /use steadyRateTest/],
  [() => stats.ksTest([1, 2], (x) => x), /gives 2 at 2/],
  [() => stats.spearmanTest([1, 2, 3], [1, 2]), /3 values and another has 2/],
  [() => stats.fitLine([1, 1, 1], [1, 2, 3]), /do not fix a line/],
  [() => stats.lowess([1, 2], [1, 2], { span: 30 }), /the span is 30/],
  [() => stats.bootstrapInterval([1, 2], () => Number.NaN), /NaN for a resample/],
  [() => stats.permutationTest([[1], [2]], mean, { alternative: "more" }), /no alternative/],
])("bad input is refused: %s", (call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test("data that cannot decide give no probability", () => {
  const same = [2, 2, 2, 2];
  const results = [
    stats.welchTest(same, same),
    stats.kruskalWallisTest([same, same]),
    stats.spearmanTest([1, 2, 3, 4], same),
    stats.kendallTest([1, 2, 3, 4], same),
    stats.steadyRateTest([0, 0, 0]),
    stats.steadyRateTest([1, 0, 2]),
  ];
  expect(results.map(({ pValue }) => pValue)).toEqual(results.map(() => Number.NaN));
});

test("Kendall's tau is what counting every pair gives", () => {
  fc.assert(
    fc.property(tied, tied, (first, second) => {
      const [x, y] = [first.slice(0, second.length), second.slice(0, first.length)];
      const over = (a, b) => sum(x.flatMap((_, i) => range(i, (j) => Math.sign(a[i] - a[j]) * Math.sign(b[i] - b[j]))));
      fc.pre(over(x, x) * over(y, y) > 0);
      expectWithin(stats.kendallTest(x, y).statistic, over(x, y) / Math.sqrt(over(x, x) * over(y, y)), 1e-14);
    }),
  );
});

test("a value of no weight changes nothing, and the input is left alone", () => {
  fc.assert(
    fc.property(tied, (values) => {
      const [x, ones] = [values.map((_, i) => i), values.map(() => 1)];
      const [more, weights] = [Float64Array.of(...values, -99), [...ones, 0]];
      expect(stats.moments(more, weights)).toEqual(stats.moments(values));
      expect(stats.quantiles(more, [0, 0.5, 1], weights)).toEqual(stats.quantiles(values, [0, 0.5, 1]));
      expect(stats.fitLine([...x, 99], more, weights)).toEqual(stats.fitLine(x, values));
      expect([...more]).toEqual([...values, -99]);
    }),
  );
});

test("a weighted lowess curve follows the weight", () => {
  const x = range(40);
  const smooth = stats.lowess(
    x,
    x.map((at) => 2 * at + 100 * (at % 2)),
    { weights: x.map((at) => 1 - (at % 2)), iterations: 0 },
  );
  for (const at of x) expectWithin(smooth[at], 2 * at, 1e-10);
});

test("a random permutation test is seeded, and near the exact one", () => {
  const random = new Random(4);
  const samples = [range(8, () => random.normal()), range(8, () => 1 + random.normal())];
  const run = (options) =>
    stats.permutationTest(samples, (a, b) => mean(b) - mean(a), { alternative: "greater", ...options });
  const [exact, drawn] = [run({ resamples: 20_000 }), run({ resamples: 9999 })];
  expect([exact.exact, drawn.exact]).toEqual([true, false]);
  expectWithin(drawn.pValue, exact.pValue, 4 * Math.sqrt(exact.pValue / 9999), "four sigma");
  expect(run({ resamples: 9999 })).toEqual(drawn);
  expect(run({ resamples: 9999, seed: 2 })).not.toEqual(drawn);
});

test.each([1.5, 2.5, 5])("the expansion for large samples meets the exact Kolmogorov tail at %f / sqrt(n)", (z) => {
  const [exact, expanded] = [100_000, 100_001].map((n) => kolmogorovTail(z / Math.sqrt(n), n));
  expectWithin(expanded / exact, 1, 1e-5, "relative");
});
