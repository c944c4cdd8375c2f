import { expect } from "vitest";

/** Absolute tolerance, in the unit of the values. Takes numbers, bigints, or integers as text. */
export function expectWithin(actual, expected, tolerance, label = "") {
  const difference = typeof actual === "bigint" ? Number(actual - BigInt(expected)) : actual - Number(expected);
  expect(Math.abs(difference), `${label} got ${actual}, expected ${expected}`).toBeLessThanOrEqual(tolerance);
}
