import { InputError } from "../../errors.js";

const MAX_STEPS = 50;

/** The root u of Kepler's equation, u - e sin u = M, on the same turn as M. */
export function eccentricAnomalyRad(meanRad: number, eccentricity: number): number {
  if (!(Math.abs(eccentricity) < 1)) {
    throw new InputError(`the orbit's eccentricity is ${eccentricity} at the time of the data`, {
      fix: "Check ECC, EPS1, EPS2 and their rates in the par file.",
    });
  }
  const wholeRad = 2 * Math.PI * Math.round(meanRad / (2 * Math.PI));
  const restRad = meanRad - wholeRad;
  const mean = Math.min(Math.abs(restRad), Math.PI);
  // A rate can carry a tiny eccentricity below zero, which swaps periastron and apastron.
  const root = eccentricity < 0 ? Math.PI - solve(Math.PI - mean, -eccentricity) : solve(mean, eccentricity);
  return wholeRad + Math.sign(restRad) * root;
}

/** On [0, pi] the equation is convex, so Newton's method falls steadily to the root from any upper bound. */
function solve(mean: number, e: number): number {
  if (e === 0) return mean;
  // The cube root, from u - sin u >= u^3 / 12, is the close bound near periastron of a very eccentric orbit.
  let u = Math.min(Math.PI, mean + e, mean / (1 - e), Math.cbrt((12 * mean) / e));
  for (let i = 0; i < MAX_STEPS; i++) {
    const step = (u - e * Math.sin(u) - mean) / (1 - e * Math.cos(u));
    u -= step;
    // Convergence is quadratic: after a step this small, the next would be below rounding.
    if (step <= 1e-9 * u) break;
  }
  return u;
}

/** The true anomaly, on the same turn as the eccentric one. */
export function trueAnomalyRad(eccentricRad: number, eccentricity: number): number {
  const ratio = eccentricity / (1 + Math.sqrt(1 - eccentricity ** 2));
  return eccentricRad + 2 * Math.atan2(ratio * Math.sin(eccentricRad), 1 - ratio * Math.cos(eccentricRad));
}
