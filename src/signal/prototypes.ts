// Analog low-pass filters with their edge at 1 rad/s, and the least order of each that meets given limits.
import { apart, type Complex, ONE, over, product, timesReal, withConjugates } from "../numerics/complex.js";
import { cd, imaginaryArcSn, modulusOf, modulusWithRatio, periodRatio } from "../numerics/elliptic.js";
import { rootsOf } from "../numerics/roots.js";
import { type Family, MOST_BESSEL_ORDER } from "./filter-options.js";
import type { ZeroPoleGain } from "./filter-record.js";

export type RecursiveFamily = Exclude<Family, "fir">;

export interface Losses {
  readonly rippleDb: number;
  readonly attenuationDb: number;
}

/** The ε for which a loss is 1 + ε² in power. */
function epsilonOf(lossDb: number): number {
  return Math.sqrt(Math.expm1((lossDb * Math.LN10) / 10));
}

export function prototype(family: RecursiveFamily, order: number, { rippleDb, attenuationDb }: Losses): ZeroPoleGain {
  // Places from 0 to 1 along a quarter of the pole curve. An odd order has its real pole at 1.
  const places = Array.from({ length: Math.ceil(order / 2) }, (_, i) => (2 * i + 1) / order);
  const paired = places.filter((u) => u < 1);
  const onEllipse = (across: number, along: number): Complex[] =>
    places.map((u) => [-across * Math.sin((u * Math.PI) / 2), u < 1 ? along * Math.cos((u * Math.PI) / 2) : 0]);
  const chebyshev = (epsilon: number): Complex[] => {
    const spread = Math.asinh(1 / epsilon) / order;
    return onEllipse(Math.sinh(spread), Math.cosh(spread));
  };
  const rippledDc = order % 2 === 0 ? 10 ** (-rippleDb / 20) : 1;
  switch (family) {
    case "butterworth":
      return withDcGain([], onEllipse(1, 1), 1);
    case "chebyshev1":
      return withDcGain([], chebyshev(epsilonOf(rippleDb)), rippledDc);
    case "chebyshev2": {
      const zeros = paired.map((u): Complex => [0, 1 / Math.cos((u * Math.PI) / 2)]);
      const poles = chebyshev(1 / epsilonOf(attenuationDb)).map((pole) => over(ONE, pole));
      return withDcGain(zeros, poles, 1);
    }
    case "elliptic": {
      const discrimination = modulusOf(epsilonOf(rippleDb) / epsilonOf(attenuationDb));
      const selectivity = modulusWithRatio(periodRatio(discrimination) / order);
      const offset = imaginaryArcSn(1 / epsilonOf(rippleDb), discrimination) / order;
      const zeros = paired.map((u): Complex => [0, 1 / (selectivity[0] * cd([u, 0], selectivity)[0])]);
      const poles = places.map((u): Complex => {
        const [re, im] = cd([u, -offset], selectivity);
        return [-im, u < 1 ? re : 0];
      });
      return withDcGain(zeros, poles, rippledDc);
    }
    case "bessel":
      return withDcGain([], besselPoles(order), 1);
  }
}

/** From one root of each conjugate pair. */
function withDcGain(someZeros: readonly Complex[], somePoles: readonly Complex[], dcGain: number): ZeroPoleGain {
  const [zeros, poles] = [withConjugates(someZeros), withConjugates(somePoles)];
  return { zeros, poles, gain: dcGain * Math.abs(over(product(poles), product(zeros))[0]) };
}

/** The roots of the reverse Bessel polynomial, scaled so that the response has the asymptotes of Butterworth's. */
function besselPoles(order: number): Complex[] {
  const coefficients = [1n];
  for (let k = 1; k <= order; k++) {
    coefficients.push((coefficients[k - 1] * BigInt((order + k) * (order - k + 1))) / BigInt(2 * k));
  }
  const scale = Number(coefficients[order]) ** (-1 / order);
  return rootsOf(coefficients)
    .filter(([, im]) => im >= 0)
    .map((pole) => timesReal(pole, scale));
}

/**
 * The least order that loses at most the ripple up to 1 rad/s and at least the attenuation from `stopEdge` on, and
 * where its own edge must be to lose just the ripple at 1. The order is infinite if none will do.
 */
export function leastOrder(family: RecursiveFamily, stopEdge: number, losses: Losses): { order: number; edge: number } {
  const [pass, stop] = [epsilonOf(losses.rippleDb), epsilonOf(losses.attenuationDb)];
  const whole = (order: number): number => Math.max(1, Math.ceil(order - 1e-12));
  if (family === "bessel") return leastBessel(stopEdge, losses);
  if (family === "elliptic") {
    return { order: whole(periodRatio(modulusOf(pass / stop)) / periodRatio(modulusOf(1 / stopEdge))), edge: 1 };
  }
  if (family === "butterworth") {
    const order = whole(Math.log(stop / pass) / Math.log(stopEdge));
    return { order, edge: pass ** (-1 / order) };
  }
  const order = whole(Math.acosh(stop / pass) / Math.acosh(stopEdge));
  return { order, edge: family === "chebyshev1" ? 1 : Math.cosh(Math.acosh(stop / pass) / order) };
}

/** There is no formula, and with rising order the response tends to a Gaussian, not to a sharp edge. */
function leastBessel(stopEdge: number, losses: Losses): { order: number; edge: number } {
  for (let order = 1; order <= MOST_BESSEL_ORDER; order++) {
    const { poles } = prototype("bessel", order, losses);
    const lossDb = (omega: number): number =>
      poles.reduce((sum, pole) => sum + 20 * Math.log10(apart(pole, [0, omega])), 0);
    let [low, high] = [1e-9, 1e18];
    for (let i = 0; i < 64; i++) {
      const middle = Math.sqrt(low * high);
      [low, high] = lossDb(middle) > losses.rippleDb ? [low, middle] : [middle, high];
    }
    if (lossDb(low * stopEdge) >= losses.attenuationDb) return { order, edge: 1 / low };
  }
  return { order: Number.POSITIVE_INFINITY, edge: 1 };
}
