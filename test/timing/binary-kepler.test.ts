import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { eccentricAnomalyRad, trueAnomalyRad } from "../../src/timing/binary/kepler.js";
import { expectWithin } from "../support/expect.js";

const eccentricity = fc.oneof(fc.double({ min: -0.01, max: 0.999, noNaN: true }), fc.constantFrom(0, 0.5, 0.99, 0.999));
const evenAngle = fc.integer({ min: -1e9, max: 1e9 }).map((n) => (n / 1e9) * 2 * Math.PI);
const angle = fc.oneof(evenAngle, fc.double({ min: -Math.PI, max: Math.PI, noNaN: true }));

test("Kepler's equation is solved to rounding up to e = 0.999", () => {
  const toleranceRad = 3e-15;
  fc.assert(
    fc.property(angle, eccentricity, (meanRad, e) => {
      const u = eccentricAnomalyRad(meanRad, e);
      expectWithin(u - e * Math.sin(u), meanRad, toleranceRad);
    }),
    { numRuns: 5000 },
  );
});

test("the root keeps its digits close to periastron", () => {
  const toleranceRelative = 1e-12;
  for (const u of [1e-12, 1e-6, 1e-3, 0.05]) {
    expectWithin(eccentricAnomalyRad(u - 0.999 * Math.sin(u), 0.999) / u, 1, toleranceRelative);
  }
});

test("the true anomaly is a right angle where cos u = e, and runs on through apastron", () => {
  const toleranceRad = 1e-14;
  expectWithin(trueAnomalyRad(Math.acos(0.9), 0.9), Math.PI / 2, toleranceRad);
  expectWithin(trueAnomalyRad(2 * Math.PI - Math.acos(0.9), 0.9), 1.5 * Math.PI, toleranceRad);
});

test("an unbound orbit is an error", () => {
  expect(() => eccentricAnomalyRad(1, 1)).toThrow(InputError);
});
