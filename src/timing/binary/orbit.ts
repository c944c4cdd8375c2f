import { secondsBetween } from "../../time/axis.js";
import { type Harmonics, harmonicsAt } from "../harmonics.js";
import { frequencyAtHz, type TurnSeries, turnsAt } from "../turn-series.js";

export const TURN_RAD: number = 2 * Math.PI;

/** What the orbits of every model have. Rates count from the epoch of `count`. */
export interface OrbitBase {
  /** Orbits since periastron (T0) or, in the ELL1 family, since the ascending node (TASC). */
  readonly count: TurnSeries;
  /** Added to the count. */
  readonly countWaves?: Harmonics;
  /** The projected semi-major axis, as light time. */
  readonly axisS: number;
  readonly axisSPerS: number;
  readonly eccentricity: number;
  readonly eccentricityPerS: number;
  /** The longitude of periastron. */
  readonly periastronRad: number;
  readonly periastronRadPerS: number;
}

/** Where an orbit's clock stands. */
export interface OrbitClock {
  readonly elapsedS: number;
  readonly nearestOrbit: number;
  /** The mean angle from the nearest whole orbit, within plus or minus pi. */
  readonly angleRad: number;
  readonly radPerS: number;
}

export function orbitClock({ count, countWaves }: OrbitBase, timeNs: bigint): OrbitClock {
  const { turns, fraction } = turnsAt(count, timeNs);
  const waves = countWaves && harmonicsAt(countWaves, timeNs);
  const part = fraction + (waves?.value ?? 0);
  const carry = Math.round(part);
  return {
    elapsedS: secondsBetween(count.epochNs, timeNs),
    nearestOrbit: Number(turns) + carry,
    angleRad: TURN_RAD * (part - carry),
    radPerS: TURN_RAD * (frequencyAtHz(count, timeNs) + (waves?.ratePerS ?? 0)),
  };
}

export function initialPeriodS(orbit: OrbitBase): number {
  return 1 / orbit.count.frequencyTerms[0];
}

/**
 * A delay is a function of emission time, but only the arrival time is known. This gives it to second order from its
 * value and time derivatives at the arrival time (Damour and Deruelle 1986, equation 52).
 */
export function retardedS(delayS: number, rate: number, curvaturePerS: number): number {
  return delayS * (1 - rate + rate * rate + 0.5 * delayS * curvaturePerS);
}

/** The companion's Shapiro delay: its mass as a time, and the sine of the inclination. */
export interface Shapiro {
  readonly rangeS: number;
  readonly shape: number;
}

/** `separation` and `depth` (along the orbit's plane, away from us) are in units of the semi-major axis. */
export function shapiroS({ rangeS, shape }: Shapiro, separation: number, depth: number): number {
  // The floor keeps an exactly edge-on orbit finite at conjunction.
  return -2 * rangeS * Math.log(Math.max(separation - shape * depth, Number.EPSILON));
}

/** The aberration coefficients A0 and B0. */
export interface Aberration {
  readonly sineS: number;
  readonly cosineS: number;
}
