import type { Window } from "./filter-options.js";

/** The weights of cos(k π x), for x from -1 to 1 across the window. */
const COSINE_SUMS = {
  boxcar: [1],
  hann: [0.5, 0.5],
  hamming: [0.54, 0.46],
  blackman: [0.42, 0.5, 0.08],
  blackmanharris: [0.35875, 0.48829, 0.14128, 0.01168],
  flattop: [0.21557895, 0.41663158, 0.277263158, 0.083578947, 0.006947368],
};

/** Filters take the symmetric form. Spectra take the periodic one, which lacks the last point of a longer window. */
export function windowOf(window: Window, length: number, form: "symmetric" | "periodic"): Float64Array {
  const span = form === "symmetric" ? length - 1 : length;
  const shape = shapeOf(window);
  return new Float64Array(length).map((_, n) => (length === 1 ? 1 : shape(Math.abs(2 * n - span) / span)));
}

export function windowName(window: Window): string {
  if (typeof window === "string") return window;
  return "kaiser" in window ? `kaiser ${Number(window.kaiser.toPrecision(4))}` : `tukey ${window.tukey}`;
}

function shapeOf(window: Window): (x: number) => number {
  if (window === "bartlett") return (x) => 1 - x;
  if (typeof window === "string") {
    return (x) => COSINE_SUMS[window].reduce((sum, weight, k) => sum + weight * Math.cos(k * Math.PI * x), 0);
  }
  if ("tukey" in window) {
    return (x) => (1 - x >= window.tukey ? 1 : Math.sin((Math.PI * (1 - x)) / (2 * window.tukey)) ** 2);
  }
  const peak = besselI0(window.kaiser);
  return (x) => besselI0(window.kaiser * Math.sqrt(1 - x * x)) / peak;
}

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}
