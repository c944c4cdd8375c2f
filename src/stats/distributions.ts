import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import { gammaTail, stirlingRemainder } from "./gamma.js";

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

/**
 * The chance that Student's t is this far from zero, on either side: the incomplete beta function I(x; degrees / 2, 1/2).
 * The general function of @stdlib takes longer to load than a report takes to test its data.
 */
export function studentTails(t: number, degrees: number): number {
  if (Number.isNaN(t + degrees)) return Number.NaN;
  const [square, a] = [t * t, degrees / 2];
  if (square === Number.POSITIVE_INFINITY) return 0;
  const [x, y] = [degrees / (degrees + square), square / (degrees + square)];
  const gammas = a * Math.log1p(0.5 / a) - 0.5 + stirlingRemainder(a + 0.5) - stirlingRemainder(a);
  const factor = Math.sqrt((a * y) / Math.PI) * Math.exp(gammas - a * Math.log1p(square / degrees));
  if (square < Math.min(degrees, 9)) {
    // DLMF 8.17.8, for the middle.
    let total = 0;
    for (let k = 0, term = 2; term > 1e-17 * total; k++) {
      total += term;
      term *= (y * (a + 0.5 + k)) / (1.5 + k);
    }
    return 1 - factor * total;
  }
  // DLMF 8.17.22, from its far end.
  let fraction = 1;
  for (let m = 60; m >= 0; m--) {
    fraction = 1 - (x * (a + m) * (a + m + 0.5)) / ((a + 2 * m) * (a + 2 * m + 1)) / fraction;
    if (m > 0) fraction = 1 + (x * m * (0.5 - m)) / ((a + 2 * m - 1) * (a + 2 * m)) / fraction;
  }
  return factor / a / fraction;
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
