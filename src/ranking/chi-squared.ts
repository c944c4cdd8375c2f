import { lnGamma } from "../stats/gamma.js";

const LN_TWO_PI = Math.log(2 * Math.PI);
/** From this value of sqrt(order² + w²) on, the terms below give 13 digits. */
const ASYMPTOTIC_FROM = 40;
const DEBYE_TERMS = 9;

/** Debye's polynomials U_k(p) / p^k, by powers of p² (DLMF 10.41.9). */
const DEBYE: readonly Float64Array[] = (() => {
  const all = [Float64Array.of(1)];
  for (let k = 0; k < DEBYE_TERMS; k++) {
    const next = new Float64Array(k + 2);
    for (const [i, coefficient] of all[k].entries()) {
      const power = k + 2 * i;
      next[i] += coefficient * (power / 2 + 1 / (8 * (power + 1)));
      next[i + 1] -= coefficient * (power / 2 + 5 / (8 * (power + 3)));
    }
    all.push(next);
  }
  return all;
})();

/** ln I(w) - w for the modified Bessel function, by its series or its uniform expansion (DLMF 10.25.2, 10.41.3). */
function lnScaledBesselI(order: number, w: number): number {
  const size = Math.sqrt(order * order + w * w);
  let total = 0;
  if (size < ASYMPTOTIC_FROM) {
    for (let k = 1, term = 1; term > 1e-17 * total; k++) {
      total += term;
      term *= (w * w) / (4 * k * (k + order));
    }
    return order * Math.log(w / 2) - lnGamma(order + 1) + Math.log(total) - w;
  }
  const squared = (order / size) ** 2;
  for (let k = size > 1000 ? 4 : DEBYE_TERMS; k >= 0; k--) {
    const polynomial = DEBYE[k];
    let term = 0;
    for (let i = k; i >= 0; i--) term = term * squared + polynomial[i];
    total = total / size + term;
  }
  return (
    (order * order) / (size + w) +
    order * Math.log(w / (order + size)) +
    Math.log(total / Math.sqrt(size)) -
    LN_TWO_PI / 2
  );
}

/** The log of the noncentral chi-squared density. With `asGstlal`, it has the two errors of gstlal's ln I. */
export function lnNoncentralChiSquared(
  y: number,
  degrees: number,
  noncentrality: number,
  asGstlal: boolean = false,
): number {
  const w = Math.sqrt(noncentrality * y);
  const slip = !asGstlal ? 0 : w < 1 ? 1 - w : w >= 1e8 ? (LN_TWO_PI + (1 - LN_TWO_PI) * Math.log(w)) / 2 : 0;
  // (y + noncentrality) / 2 - w, in a form whose terms do not cancel.
  const distance = (Math.sqrt(y) - Math.sqrt(noncentrality)) ** 2 / 2;
  return (
    -Math.LN2 -
    distance +
    (degrees / 4 - 0.5) * Math.log(y / noncentrality) +
    lnScaledBesselI(degrees / 2 - 1, w) +
    slip
  );
}
