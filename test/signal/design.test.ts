import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { apart, withConjugates } from "../../src/numerics/complex.js";
import { complexTransform, inverseOf, realTransform } from "../../src/numerics/fourier.js";
import { rootsOf } from "../../src/numerics/roots.js";
import { analyzeSystem, impulseResponseAt } from "../../src/signal/analysis.js";
import { impulseResponseTerms } from "../../src/signal/analysis-text.js";
import { designFilter } from "../../src/signal/design.js";
import { frequencyResponse } from "../../src/signal/filter-record.js";
import { recursionOf } from "../../src/signal/kernels.js";
import { expectWithin } from "../support/expect.js";
import { range, sum } from "../support/streams.js";
import { noise, worst } from "./support.js";

const RATE_HZ = 1000;
const lossesDb = (filter, [from, to]) =>
  frequencyResponse(
    filter,
    range(101, (i) => from + ((to - from) * i) / 100),
  ).magnitude.map((m) => -20 * Math.log10(m));
const convolved = (a, b) => range(a.length + b.length - 1, (n) => sum(a.map((c, k) => c * (b[n - k] ?? 0))));

describe("designs from limits", () => {
  test("meet them, in every family and band", () => {
    const edges = fc.tuple(...[20, 130, 240, 380].map((low) => fc.integer({ min: low, max: low + 50 })));
    const family = fc.constantFrom("butterworth", "chebyshev1", "chebyshev2", "elliptic", "fir");
    const limits = fc.record({ family, ripple: fc.constantFrom(0.1, 1, 3), attenuation: fc.constantFrom(15, 40, 50) });
    fc.assert(
      fc.property(edges, limits, fc.nat(3), ([a, b, c, d], options, band) => {
        const [below, above, between] = [
          [0, a],
          [d, 500],
          [b, c],
        ];
        const [pass, stop, passbands, stopbands] = [
          [a, b, [below], [[b, 500]]],
          [d, c, [above], [[0, c]]],
          [between, [a, d], [between], [below, above]],
          [[a, d], between, [below, above], [between]],
        ][band];
        const filter = designFilter({ ...options, pass, stop }, RATE_HZ);
        const inPass = passbands.flatMap((each) => lossesDb(filter, each)).map(Math.abs);
        expect(Math.max(...inPass)).toBeLessThan(options.ripple + 1e-8);
        expect(Math.min(...stopbands.flatMap((each) => lossesDb(filter, each)))).toBeGreaterThan(
          options.attenuation - 1e-8,
        );
      }),
      { seed: 1, numRuns: 80 },
    );
  });

  test("a Bessel filter meets mild ones, and sharp ones are refused", () => {
    const filter = designFilter({ family: "bessel", pass: 10, stop: 50, ripple: 3, attenuation: 40 });
    const losses = lossesDb(filter, [10, 50]);
    expectWithin(losses[0], 3, 1e-9, "dB");
    expect(losses[100]).toBeGreaterThan(40);
    expect(filter.poles).toHaveLength(4);
    expect(() => designFilter({ family: "bessel", pass: 10, stop: 12, ripple: 1, attenuation: 40 })).toThrow(
      /no bessel/,
    );
  });
});

test("a very narrow filter of high order keeps Butterworth's closed form", () => {
  const { magnitude } = frequencyResponse(designFilter({ order: 20, cutoff: 0.01 }, 16384), [0.005, 0.01, 0.02]);
  expect(
    worst(
      magnitude.map((m, i) => m * Math.sqrt(1 + 2 ** (40 * (i - 1)))),
      [1, 1, 1],
    ),
  ).toBeLessThan(1e-8);
});

// Sections in order of sharpness give errors of 1e3 times the signal and more for these.
test.each([
  { band: "bandpass", order: 24, cutoff: [10, 400] },
  { band: "bandstop", order: 24, cutoff: [10, 350] },
  { band: "bandstop", order: 16, cutoff: [30, 350], family: "chebyshev1", ripple: 0.5 },
])("the sections of a wide filter of high order lose no digits: %j", (options) => {
  const filter = designFilter(options, RATE_HZ);
  const response = Float64Array.from(range(500, (n) => Number(n === 0)));
  recursionOf(filter)(response);
  const size = 2 ** 14;
  const { magnitude, phaseRad } = frequencyResponse(
    filter,
    range(size, (k) => (k * RATE_HZ) / size),
  );
  const terms = Float64Array.from(magnitude.flatMap((m, k) => [m * Math.cos(phaseRad[k]), m * Math.sin(phaseRad[k])]));
  const expected = new Float64Array(2 * size);
  inverseOf(complexTransform(size), size)(terms, expected);
  expect(
    worst(
      response,
      range(500, (n) => expected[2 * n]),
    ),
  ).toBeLessThan(1e-9);
});

test("analog sections multiply out to the transfer function", () => {
  const { sections } = designFilter({ order: 3, cutoff: 1 / (2 * Math.PI) });
  const [b, a] = [0, 3].map((at) => sections.map((section) => section.slice(at, at + 3)).reduce(convolved));
  expect(worst([...b, ...a], [0, 0, 0, 0, 1, 0, 1, 2, 2, 1])).toBeLessThan(1e-14);
});

test("a linear-phase FIR filter delays every frequency by half its order", () => {
  const filter = designFilter({ family: "fir", order: 40, cutoff: 100 }, RATE_HZ);
  expect(worst(frequencyResponse(filter, [0, 30, 90]).groupDelayS, [0.02, 0.02, 0.02])).toBeLessThan(1e-14);
  const fromRoots = frequencyResponse({ ...filter, taps: undefined }, [0, 30, 90, 250]);
  expect(worst(fromRoots.magnitude, frequencyResponse(filter, [0, 30, 90, 250]).magnitude)).toBeLessThan(1e-11);
});

test.each([
  [{}, /give order and cutoff/],
  [{ order: 2 }, /order needs cutoff/],
  [{ order: 2, cutoff: 500 }, /not below the Nyquist frequency, 500 Hz/],
  [{ order: 2, cutoff: [1, 2] }, /give band/],
  [{ order: 2, cutoff: [2, 1], band: "bandpass" }, /\[low, high\]/],
  [{ order: 2, cutoff: 1, band: "bandstop" }, /two cutoffs/],
  [{ order: 2, cutoff: 1, ripple: 1 }, /takes no ripple/],
  [{ order: 2, cutoff: 1, family: "elliptic", ripple: 1 }, /elliptic needs attenuation/],
  [{ order: 41, cutoff: 1 }, /at most 40/],
  [{ order: 5, cutoff: 1, family: "fir", band: "highpass" }, /even order/],
  [{ pass: 1, stop: 2, ripple: 1, attenuation: 40, band: "highpass" }, /describe a lowpass/],
  [{ pass: 100, stop: 100.1, ripple: 1, attenuation: 80 }, /of order \d+, and the most is 40/],
  [{ pass: 100, stop: 100.001, attenuation: 80, family: "fir" }, /no fir of order up to/],
  [{ b: [1], order: 2 }, /order does not go with b/],
  [{ b: [1], a: [0, 1] }, /starts with zero/],
  [{ b: [0] }, /gain is zero/],
  [{ poles: [[0.5, 0.5]] }, /without its conjugate/],
  [{ order: 2, cuttoff: 1 }, /Did you mean "cutoff"/],
])("%j is refused", (options, message) => {
  expect(() => designFilter(options, RATE_HZ)).toThrow(message);
});

describe("roots", () => {
  test("come back from their polynomial, with their multiplicities", () => {
    const place = fc.record({
      re: fc.integer({ min: -9, max: 9 }),
      im: fc.nat(9),
      count: fc.integer({ min: 1, max: 3 }),
    });
    const places = fc.uniqueArray(place, { minLength: 1, maxLength: 3, selector: ({ re, im }) => `${re} ${im}` });
    fc.assert(
      fc.property(places, (chosen) => {
        const roots = chosen.flatMap(({ re, im, count }) => range(count, () => [re / 7, im / 7]));
        const factors = roots.map(([re, im]) => (im ? [1, -2 * re, re * re + im * im] : [1, -re]));
        const found = rootsOf(factors.reduce(convolved));
        expect(found).toHaveLength(withConjugates(roots).length);
        for (const { re, im, count } of chosen) {
          expect(found.filter((root) => apart(root, [re / 7, im / 7]) < 1e-6)).toHaveLength(count);
        }
      }),
      { seed: 2, numRuns: 60 },
    );
  });

  test("that are close but distinct stay apart", () => {
    expect(worst(rootsOf(convolved([1, -0.90001], [1, -0.9])).flat(), [0.90001, 0, 0.9, 0])).toBeLessThan(1e-10);
  });
});

describe("analysis", () => {
  test.each([
    [{ b: [1], a: [1, -0.5] }, "stable"],
    [{ b: [1], a: [1, -1] }, "marginal"],
    [{ b: [1], a: [1, -1, 1] }, "marginal"],
    [{ b: [1], a: [1, -2, 1] }, "unstable"],
    [{ b: [1], a: [1, -2] }, "unstable"],
    [{ b: [1, 0, 0, -1], a: [1, -1] }, "stable"],
    [{ b: [1], a: [1, 0, 4], domain: "s" }, "marginal"],
    [{ b: [1], a: [1, -1], domain: "s" }, "unstable"],
    [{ b: [1, 0, 0], a: [1, 1], domain: "s" }, "unstable"],
  ])("%j is %s", (options, stability) => {
    expect(analyzeSystem(designFilter(options)).stability).toBe(stability);
  });

  test("every region of convergence solves the difference equation", () => {
    const [b, a] = [[1, 0.5], convolved([1, -4, 4], [1, -0.5])];
    for (const region of ["causal", "stable", "anticausal"]) {
      const analysis = analyzeSystem(designFilter({ b, a }), region);
      const left = range(13, (i) => sum(a.map((c, k) => c * impulseResponseAt(analysis, i - 6 - k))));
      expect(
        worst(
          left,
          range(13, (i) => b[i - 6] ?? 0),
        ),
      ).toBeLessThan(1e-11);
    }
    const stable = analyzeSystem(designFilter({ b, a }), "stable");
    expect(stable.region).toEqual({ from: 0.5, to: 2, causal: false, stable: true });
    expect(Math.abs(impulseResponseAt(stable, 60)) + Math.abs(impulseResponseAt(stable, -60))).toBeLessThan(1e-15);
  });

  test("the closed form of a design is what its sections give", () => {
    const filter = designFilter(
      { family: "elliptic", band: "bandpass", order: 5, cutoff: [50, 120], ripple: 1, attenuation: 50 },
      RATE_HZ,
    );
    const response = Float64Array.from(range(200, (n) => Number(n === 0)));
    recursionOf(filter)(response);
    const analysis = analyzeSystem(filter);
    expect(
      worst(
        range(200, (n) => impulseResponseAt(analysis, n)),
        response,
      ),
    ).toBeLessThan(1e-13);
  });

  test.each([
    [{ b: [1], a: [1, -1.8, 0.81] }, ["+ 1 * (n + 1) * 0.9^n * u[n]"]],
    [{ zeros: [0, 0], poles: [-0.5] }, ["+ 1 δ[n + 1]", "- 0.5 * (-0.5)^n * u[n]"]],
    [{ b: [2], a: [1, 2, 5], domain: "s" }, ["+ 1 * exp(-1 t) * cos(2 t - 1.57079633) * u(t)"]],
    [{ b: [1], a: [1, 3, 3, 1], domain: "s" }, ["+ 0.5 * t^2 * exp(-1 t) * u(t)"]],
    [{ b: [1, 0, 0], a: [1, 1], domain: "s" }, ["+ 1 δ^(1)(t)", "- 1 δ(t)", "+ 1 * exp(-1 t) * u(t)"]],
  ])("the impulse response of %j is the textbook's", (options, terms) => {
    expect(impulseResponseTerms(analyzeSystem(designFilter(options)))).toEqual(terms);
  });
});

test.each([...range(12, (i) => i + 1), 31, 64, 90])("a transform of length %i is the sum that defines it", (length) => {
  const [pairs, terms, back] = [
    Float64Array.from(noise(5, 2 * length)),
    new Float64Array(2 * length),
    new Float64Array(2 * length),
  ];
  const defined = (re, im, k) => {
    const angles = range(length, (n) => (2 * Math.PI * n * k) / length);
    return [
      sum(angles.map((angle, n) => re(n) * Math.cos(angle) + im(n) * Math.sin(angle))),
      sum(angles.map((angle, n) => im(n) * Math.cos(angle) - re(n) * Math.sin(angle))),
    ];
  };
  complexTransform(length)(pairs, terms);
  expect(
    worst(
      terms,
      range(length, (k) =>
        defined(
          (n) => pairs[2 * n],
          (n) => pairs[2 * n + 1],
          k,
        ),
      ).flat(),
    ),
  ).toBeLessThan(1e-11);
  inverseOf(complexTransform(length), length)(terms, back);
  expect(worst(back, pairs)).toBeLessThan(1e-14);
  const half = new Float64Array(2 * (length >> 1) + 2);
  realTransform(length)(pairs.subarray(0, length), half);
  expect(
    worst(
      half,
      range(half.length / 2, (k) =>
        defined(
          (n) => pairs[n],
          () => 0,
          k,
        ),
      ).flat(),
    ),
  ).toBeLessThan(1e-11);
});
