// Regions of convergence, stability and the impulse response of a rational system.
import { UsageError } from "../errors.js";
import {
  apart,
  argument,
  type Complex,
  minus,
  modulus,
  ONE,
  over,
  plus,
  polar,
  times,
  timesReal,
} from "../numerics/complex.js";
import type { FilterRecord, ZeroPoleGain } from "./filter-record.js";

const REGIONS = ["causal", "stable", "anticausal"] as const;
export type RegionChoice = (typeof REGIONS)[number];

/** `from` < |z| < `to`, or `from` < Re s < `to`. A missing end is unbounded. */
export interface Region {
  readonly from?: number;
  readonly to?: number;
  readonly causal: boolean;
  readonly stable: boolean;
}

/** residue / (1 - pole / z)^power, or residue / (s - pole)^power. */
export interface PartialFraction {
  readonly pole: Complex;
  readonly power: number;
  readonly residue: Complex;
  /** Its part of the impulse response lies from time zero on (right) or before it (left). */
  readonly side: "right" | "left";
}

export interface SystemAnalysis {
  readonly domain: "z" | "s";
  /** Every region that the poles allow, and the one that the rest refers to. */
  readonly regions: readonly Region[];
  readonly region: Region;
  /** A marginal system has simple poles on the boundary: its impulse response neither dies nor grows. */
  readonly stability: "stable" | "marginal" | "unstable";
  readonly fractions: readonly PartialFraction[];
  /** weight * z^-order, an impulse at sample `order`; or weight * s^order, that derivative of an impulse. */
  readonly impulses: readonly { readonly order: number; readonly weight: number }[];
}

/** Roots this close, relative to their size, are the same, and a pole this close to the boundary is on it. */
const SAME = 1e-12;

function same(a: Complex, b: Complex): boolean {
  return apart(a, b) <= SAME * modulus(a);
}

export function analyzeSystem(filter: FilterRecord, choice: RegionChoice = "causal"): SystemAnalysis {
  const { domain, taps } = filter;
  const system = taps ? { zeros: [], poles: [], gain: 1 } : reduced(filter);
  const boundary = domain === "z" ? 1 : 0;
  const levelOf = (pole: Complex): number => {
    const level = domain === "z" ? modulus(pole) : pole[0];
    return Math.abs(level - boundary) <= SAME * modulus(pole) ? boundary : level;
  };
  // In z, poles at the origin are only delays.
  const poles = system.poles.filter((pole) => domain === "s" || modulus(pole) > 0);
  const levels = poles
    .map(levelOf)
    .sort((a, b) => a - b)
    .filter((level, i, all) => i === 0 || level - all[i - 1] > SAME * Math.abs(level));
  const proper = system.zeros.length <= system.poles.length;
  const regions = [undefined, ...levels].map((from, i): Region => {
    const to = levels.at(i);
    const holdsBoundary = (from === undefined || from < boundary) && (to === undefined || to > boundary);
    return {
      from,
      to,
      causal: to === undefined && (proper || domain === "s"),
      stable: holdsBoundary && (proper || domain === "z"),
    };
  });
  const region = choice === "stable" ? regions.find(({ stable }) => stable) : regions.at(choice === "causal" ? -1 : 0);
  if (!region) {
    const why =
      proper || domain === "z"
        ? `a pole lies on the ${domain === "z" ? "unit circle" : "imaginary axis"}`
        : "there are more zeros than poles";
    throw new UsageError(`no region of convergence is stable, since ${why}`, { fix: "Choose causal or anticausal." });
  }
  const fractions = poles
    .filter((pole, i) => poles.findIndex((other) => same(pole, other)) === i)
    .flatMap((pole) => {
      const side = region.to !== undefined && levelOf(pole) >= region.to ? "left" : "right";
      return residuesAt(pole, system, domain).map(
        (residue, i): PartialFraction => ({ pole, power: i + 1, residue, side }),
      );
    });
  const bounded = fractions.every(({ pole, power, side }) =>
    levelOf(pole) === boundary ? power === 1 : levelOf(pole) < boundary === (side === "right"),
  );
  const impulses = taps?.map((weight, order) => ({ order, weight })) ?? impulsesOf(system, domain);
  return {
    domain,
    regions,
    region,
    stability: region.stable ? "stable" : bounded && (proper || domain === "z") ? "marginal" : "unstable",
    fractions,
    impulses: impulses.filter(({ weight }) => weight !== 0),
  };
}

/** The closed form at a sample (in z) or at a time in seconds (in s, where impulses have no value and are left out). */
export function impulseResponseAt({ domain, fractions, impulses }: SystemAnalysis, at: number): number {
  let total = domain === "z" ? (impulses.find(({ order }) => order === at)?.weight ?? 0) : 0;
  for (const { pole, power, residue, side } of fractions) {
    if (at >= 0 !== (side === "right")) continue;
    let factor = side === "right" ? 1 : -1;
    for (let k = 1; k < power; k++) factor *= (domain === "z" ? at + k : at) / k;
    const mode =
      domain === "z" ? polar(modulus(pole) ** at, argument(pole) * at) : polar(Math.exp(pole[0] * at), pole[1] * at);
    total += factor * times(residue, mode)[0];
  }
  return total;
}

/** Without the poles that zeros cancel. */
function reduced({ zeros, poles, gain }: ZeroPoleGain): ZeroPoleGain {
  const left = [...zeros];
  const kept = poles.filter((pole) => {
    const twin = left.findIndex((zero) => same(pole, zero));
    if (twin >= 0) left.splice(twin, 1);
    return twin < 0;
  });
  return { zeros: left, poles: kept, gain };
}

/** constant + slope * u */
type Linear = readonly [constant: Complex, slope: Complex];

/** The first terms of the Taylor series in u of gain * product(above) / product(below). */
function taylor(gain: number, above: readonly Linear[], below: readonly Linear[], count: number): Complex[] {
  const terms = Array.from({ length: Math.max(0, count) }, (_, k): Complex => [k === 0 ? gain : 0, 0]);
  const carried = (k: number, slope: Complex): Complex => (k > 0 ? times(terms[k - 1], slope) : [0, 0]);
  for (let i = 0; i < Math.max(above.length, below.length); i++) {
    const [top, bottom] = [above[i], below[i]];
    for (let k = count - 1; top && k >= 0; k--) terms[k] = plus(times(terms[k], top[0]), carried(k, top[1]));
    for (let k = 0; bottom && k < count; k++) terms[k] = over(minus(terms[k], carried(k, bottom[1])), bottom[0]);
  }
  return terms;
}

/** The residues for powers 1, 2, ... of a pole: the series of the rest of the system in the pole's own factor. */
function residuesAt(pole: Complex, { zeros, poles, gain }: ZeroPoleGain, domain: "z" | "s"): Complex[] {
  const others = poles.filter((other) => !same(pole, other));
  // In z, u = 1 - pole / z, and each factor z - root is taken as z (1 - root / z).
  const factor = (root: Complex): Linear =>
    domain === "s" ? [minus(pole, root), ONE] : [over(minus(pole, root), pole), over(root, pole)];
  const [above, below] = [zeros.map(factor), others.map(factor)];
  const excess = domain === "z" ? poles.length - zeros.length : 0;
  for (let i = 0; i < Math.abs(excess); i++) (excess > 0 ? above : below).push([over(ONE, pole), over([-1, 0], pole)]);
  const residues = taylor(gain, above, below, poles.length - others.length).reverse();
  return pole[1] === 0 ? residues.map(([re]) => [re, 0]) : residues;
}

/** What the fractions leave: the system's series at infinity, and in z at the origin. */
function impulsesOf({ zeros, poles, gain }: ZeroPoleGain, domain: "z" | "s"): SystemAnalysis["impulses"] {
  const surplus = zeros.length - poles.length;
  const far = (root: Complex): Linear => [ONE, timesReal(root, -1)];
  const rising = taylor(gain, zeros.map(far), poles.map(far), domain === "s" ? surplus + 1 : surplus);
  if (domain === "s") return rising.map(([weight], k) => ({ order: surplus - k, weight }));
  const near = (root: Complex): Linear => [timesReal(root, -1), ONE];
  const others = poles.filter((pole) => modulus(pole) > 0);
  const delays = poles.length - others.length;
  const falling = taylor(gain, zeros.map(near), others.map(near), delays + 1).reverse();
  return [
    ...rising.map(([weight], k) => ({ order: k - surplus, weight })),
    ...falling.map(([weight], order) => ({ order, weight })),
  ];
}
