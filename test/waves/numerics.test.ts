import fc from "fast-check";
import { expect, test } from "vitest";
import { FitPoint, makeFit } from "../../src/waves/fit.js";
import { Rotation, zeroCurve } from "../../src/waves/rotation.js";
import { Scratch } from "../../src/waves/scratch.js";
import { Knots, Sampler } from "../../src/waves/spline.js";
import { expectWithin } from "../support/expect.js";
import { range, sum } from "../support/streams.js";
import { expectAllWithin } from "./support.js";

const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((i) => low + ((high - low) * i) / 1e6);
const several = (item, length) => fc.array(item, { minLength: length, maxLength: length });

test("a fit is the sum of its monomials", () => {
  const term = fc.tuple(between(-1, 1), fc.integer({ min: 0, max: 3 }), several(fc.integer({ min: 0, max: 2 }), 6));
  const property = fc.property(fc.array(term), between(1, 2), several(between(-1, 1), 6), (terms, q, spins) => {
    const fit = makeFit(
      Float64Array.from(terms, ([coefficient]) => coefficient),
      Uint8Array.from(terms.flatMap(([, first, rest]) => [first, ...rest])),
    );
    const point = new FitPoint(false, q);
    point.setSpins(Float64Array.from(spins), 0, 1, 0);
    // NRSur7dq2 maps mass ratios from 0.99 to 2.01 onto -1 to 1.
    const monomials = terms.map(([c, first, rest]) =>
      rest.reduce((product, order, k) => product * spins[k] ** order, c * ((q - 1.5) / 0.51) ** first),
    );
    expectWithin(point.value(fit), sum(monomials), 1e-14);
  });
  fc.assert(property, { seed: 1 });
});

test("the natural spline through (0, 0), (1, 1), (2, 0) is 1.5 t - 0.5 t^3 on its first cell", () => {
  const knots = new Knots(Float64Array.of(0, 1, 2));
  const sampled = new Sampler(knots, Float64Array.of(0, 0.5, 1, 1.75, 2)).sample(
    knots.spline(Float64Array.of(0, 1, 0)),
  );
  expectAllWithin(sampled, [0, 0.6875, 1, 0.3671875, 0], 1e-15);
});

test("a natural spline on uneven knots is reproduced", () => {
  // Cubes of the distances from the knots, with weights that sum to zero and have no moment, are straight at both ends.
  const property = fc.property(several(between(0.1, 1), 8), several(between(-1, 1), 6), (steps, free) => {
    const times = steps.map((_, i) => sum(steps.slice(0, i)));
    const last = -sum(free.map((weight, i) => weight * (times[i] - times[6]))) / (times[7] - times[6]);
    const weights = [...free, -sum(free) - last, last];
    const curve = (t) => 2 * t + sum(weights.map((weight, i) => weight * Math.abs(t - times[i]) ** 3));
    const knots = new Knots(Float64Array.from(times));
    const at = Float64Array.from(range(41, (i) => (i * times[7]) / 40));
    expectAllWithin(new Sampler(knots, at).sample(knots.spline(knots.times.map(curve))), at.map(curve), 1e-9);
  });
  fc.assert(property, { seed: 2 });
});

function wigner(quaternion, phaseRad, l) {
  const frame = { quaternion: quaternion.map((value) => Float64Array.of(value)), phaseRad: Float64Array.of(phaseRad) };
  const rotation = new Rotation(frame, 0, 0, new Scratch(1));
  return range(2 * l + 1, (row) =>
    range(2 * l + 1, (column) => {
      const element = zeroCurve(1);
      rotation.add(element, row - l, { l, m: column - l, re: Float64Array.of(1), im: Float64Array.of(0) }, 1);
      return [element.re[0], element.im[0]];
    }),
  );
}

test.each([2, 3, 4])("Wigner's matrix for l = %i is unitary, and its trace is the rotation's character", (l) => {
  const property = fc.property(several(between(-1, 1), 4), (parts) => {
    fc.pre(Math.hypot(...parts.slice(1)) > 0.1);
    const quaternion = parts.map((part) => part / Math.hypot(...parts));
    const matrix = wigner(quaternion, 0, l);
    const products = matrix.flatMap((a) => matrix.map((b) => sum(a.map(([re, im], k) => re * b[k][0] + im * b[k][1]))));
    expectAllWithin(products, (i) => Number(i % (2 * l + 2) === 0), 1e-13);
    const half = Math.acos(quaternion[0]);
    expectWithin(sum(matrix.map((row, i) => row[i][0])), Math.sin((2 * l + 1) * half) / Math.sin(half), 1e-12);
  });
  fc.assert(property, { seed: 3, numRuns: 25 });
});

test("the orbital phase turns mode m by -m times itself, and a flip takes m to -m", () => {
  const turned = wigner([1, 0, 0, 0], 0.3, 3).map((row, i) => row[i]);
  expectAllWithin(turned.flat(), range(7, (i) => [Math.cos(0.3 * (3 - i)), Math.sin(0.3 * (3 - i))]).flat(), 1e-15);
  expect(wigner([0, 1, 0, 0], 0, 2).map((row, i) => Math.hypot(...row[4 - i]))).toEqual([1, 1, 1, 1, 1]);
});
