// The incomplete gamma function is our own because @stdlib's gammainc 0.3 is off by 1% at a shape of 5000.
import erfc from "@stdlib/math-base-special-erfc";

/** From here on, five terms of Stirling's series are good to 1e-15. */
const STIRLING_FROM = 15;

/** What Stirling's formula lacks of log Gamma(x), for x above zero (DLMF 5.11.1). */
export function stirlingRemainder(x: number): number {
  if (x < STIRLING_FROM) return stirlingRemainder(x + 1) + (x + 0.5) * Math.log1p(1 / x) - 1;
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

export function lnGamma(x: number): number {
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + stirlingRemainder(x);
}

export function logFactorial(n: number): number {
  return n === 0 ? 0 : (n + 0.5) * Math.log(n) - n + Math.log(2 * Math.PI) / 2 + stirlingRemainder(n);
}

/** The chance that a gamma variable of unit scale is above x, or else below it. */
export function gammaTail(x: number, shape: number, side: "above" | "below" = "above"): number {
  if (Number.isNaN(x + shape)) return Number.NaN;
  const small = x < shape + 1 ? "below" : "above";
  let tail = 0;
  if (x > 0 && x < Number.POSITIVE_INFINITY) {
    if (shape > 1e5) return uniformExpansion(x, shape, side === "above" ? 1 : -1);
    tail = Math.exp(logFactor(x, shape)) * (small === "below" ? series(x, shape) : continuedFraction(x, shape));
  }
  return side === small ? tail : 1 - tail;
}

/** r - 1 - log(r) for r = x / shape, without the loss of digits near 1. */
function deviance(x: number, shape: number): number {
  const excess = (x - shape) / shape;
  if (Math.abs(excess) > 0.1) return excess - Math.log(x / shape);
  let total = 0;
  for (let k = 18; k >= 2; k--) total = 1 / k - excess * total;
  return total * excess * excess;
}

/** log(x^shape exp(-x) / Gamma(shape)), in a form whose terms do not cancel. */
function logFactor(x: number, shape: number): number {
  return Math.log(shape / (2 * Math.PI)) / 2 - stirlingRemainder(shape) - shape * deviance(x, shape);
}

/** DLMF 8.7.1. */
function series(x: number, shape: number): number {
  let total = 0;
  for (let k = 1, term = 1 / shape; term > 1e-17 * total; k++) {
    total += term;
    term *= x / (shape + k);
  }
  return total;
}

/** Legendre's fraction (DLMF 8.9.2, even part), summed as the differences of its convergents. */
function continuedFraction(x: number, shape: number): number {
  let ratio = 1 / (x + 1 - shape);
  let total = ratio;
  for (let k = 1, change = ratio; Math.abs(change) > 1e-17 * total; k++) {
    const numerator = k * (shape - k);
    const next = 1 / (x + 2 * k + 1 - shape + numerator * ratio);
    change *= -numerator * ratio * next;
    total += change;
    ratio = next;
  }
  return total;
}

/** Temme's expansion (DLMF 8.12). At these shapes, eta is below 0.13 wherever the tail is not zero. */
function uniformExpansion(x: number, shape: number, sign: number): number {
  const half = deviance(x, shape);
  const eta = Math.sign(x - shape) * Math.sqrt(2 * half);
  const normal = erfc(sign * eta * Math.sqrt(shape / 2)) / 2;
  if (shape * half > 745) return normal;
  const first = -1 / 3 + eta / 12 - (2 * eta ** 2) / 135 + eta ** 3 / 864 + eta ** 4 / 2835 - (139 * eta ** 5) / 777600;
  const second = -1 / 540 - eta / 288 + eta ** 2 / 378;
  return normal + (sign * Math.exp(-shape * half) * (first + second / shape)) / Math.sqrt(2 * Math.PI * shape);
}
