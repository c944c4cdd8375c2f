import { apart, type Complex, conjugate, modulus, polar, times } from "../numerics/complex.js";
import type { Section, ZeroPoleGain } from "./filter-record.js";

/** Real factors of second order, or undefined if there are more zeros than poles. Sharper poles get nearer zeros. */
export function sectionsOf({ zeros, poles, gain }: ZeroPoleGain, domain: "z" | "s"): Section[] | undefined {
  if (zeros.length > poles.length) return undefined;
  if (poles.length === 0) return [domain === "z" ? [gain, 0, 0, 1, 0, 0] : [0, 0, gain, 0, 0, 1]];
  const damping = (pole: Complex): number =>
    domain === "z" ? Math.abs(1 - modulus(pole)) : Math.abs(pole[0]) / (modulus(pole) || 1);
  const poleGroups = grouped(poles).sort((a, b) => Math.min(...a.map(damping)) - Math.min(...b.map(damping)));
  const left = grouped(zeros);
  const loneZero = poles.length % 2 === 1 && zeros.length % 2 === 1 ? left.pop() : undefined;
  const sections = poleGroups.map((group) => {
    left.sort((a, b) => distance(a, group) - distance(b, group));
    const own = (group.length === 1 ? loneZero : left.shift()) ?? [];
    const [b, a] = [polynomialOf(own), polynomialOf(group)];
    const padded = (terms: number[]): number[] =>
      domain === "s" ? [0, 0, ...terms].slice(-3) : [...[0, 0, ...terms].slice(-a.length), 0].slice(0, 3);
    return [...padded(b), ...padded(a)];
  });
  // A narrow filter's gain is tiny, and all in one section it could take a weak signal below the range of doubles.
  const share = Math.abs(gain) ** (1 / sections.length);
  return (domain === "z" ? inQuietOrder(sections) : sections.reverse()).map((section, i) =>
    section.map((c, k) => (k < 3 ? c * share * (i === 0 ? Math.sign(gain) : 1) : c) + 0),
  );
}

/**
 * Rounding between two sections is amplified by the peak gain of those before times the peak gain of those after. In a
 * wide band filter a poor order makes that 1e16 and more, so each place goes to the section that keeps it least.
 */
export function inQuietOrder(sections: readonly Section[]): Section[] {
  const peaks = sections.flatMap(([, , , , a1, a2]) => (a1 * a1 < 4 * a2 ? Math.acos(-a1 / (2 * Math.sqrt(a2))) : []));
  const nearEnds = Array.from({ length: 40 }, (_, i) => (Math.PI / 2) * 0.7 ** i).flatMap((x) => [x, Math.PI - x]);
  const points = [...peaks, ...nearEnds].map((omega) => polar(1, omega));
  const logSize = ([c0, c1, c2]: Section, z: Complex): number =>
    Math.log(Math.hypot((c0 + c2) * z[0] + c1, (c0 - c2) * z[1]) + 1e-30);
  const left = sections.map((section) => ({
    section,
    logGains: points.map((z) => logSize(section, z) - logSize(section.slice(3), z)),
  }));
  const whole = points.map((_, k) => left.reduce((sum, { logGains }) => sum + logGains[k], 0));
  let before = points.map(() => 0);
  return sections.map(() => {
    const trials = left.map(({ logGains }) => before.map((sum, k) => sum + logGains[k]));
    const costs = trials.map((trial) => Math.max(...trial) + Math.max(...trial.map((sum, k) => whole[k] - sum)));
    const best = Math.max(0, costs.indexOf(Math.min(...costs)));
    before = trials[best];
    return left.splice(best, 1)[0].section;
  });
}

/** Conjugate pairs, then neighboring real roots two by two, then any that is left over. */
function grouped(roots: readonly Complex[]): Complex[][] {
  const groups = roots.filter(([, im]) => im > 0).map((root) => [root, conjugate(root)]);
  const real = roots.filter(([, im]) => im === 0).sort((a, b) => a[0] - b[0]);
  while (real.length > 0) groups.push(real.splice(0, 2));
  return groups;
}

function distance(some: readonly Complex[], others: readonly Complex[]): number {
  return Math.min(...some.flatMap((a) => others.map((b) => apart(a, b))));
}

function polynomialOf([first, second]: readonly Complex[]): number[] {
  if (!first) return [1];
  return second ? [1, -first[0] - second[0], times(first, second)[0]] : [1, -first[0]];
}
