import betainc from "@stdlib/math-base-special-betainc";
import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import { gammaTail } from "./gamma.js";

/** The chance of a standard normal value above z. */
export function normalTail(z: number): number {
  return erfc(z * Math.SQRT1_2) / 2;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

export function chiSquaredTail(chiSquared: number, degrees: number): number {
  return gammaTail(chiSquared / 2, degrees / 2);
}

/** The chance that Student's t is this far from zero, on either side. */
export function studentTails(t: number, degrees: number): number {
  if (Number.isNaN(t + degrees)) return Number.NaN;
  const square = t * t;
  // Each form keeps its argument away from 1, where digits would be lost.
  return square < degrees
    ? betainc(square / (degrees + square), 0.5, degrees / 2, true, true)
    : betainc(degrees / (degrees + square), degrees / 2, 0.5, true, false);
}

/** Where a function that falls from above `target` at zero crosses it, by bisection to 1e-13 of the answer. */
export function crossing(falling: (x: number) => number, target: number, guess: number): number {
  let [low, high] = [0, guess];
  while (falling(high) > target) [low, high] = [high, 2 * high];
  while (high - low > 1e-13 * high) {
    const middle = (low + high) / 2;
    if (falling(middle) > target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
