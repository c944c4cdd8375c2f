import { apart, type Complex, conjugate, modulus, times } from "../numerics/complex.js";
import type { Section, ZeroPoleGain } from "./filter-record.js";

/**
 * Real factors of second order, or undefined if there are more zeros than poles. The sharpest poles take the zeros
 * nearest to them and come last, which keeps the signal between sections from growing far past the output.
 */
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
  return sections.reverse().map((section, i) => section.map((c, k) => (i === 0 && k < 3 ? c * gain : c) + 0));
}

/** Conjugate pairs, then real roots two by two from the outside in, then any that is left over. */
function grouped(roots: readonly Complex[]): Complex[][] {
  const groups = roots.filter(([, im]) => im > 0).map((root) => [root, conjugate(root)]);
  const real = roots.filter(([, im]) => im === 0).sort((a, b) => a[0] - b[0]);
  while (real.length > 0) groups.push([...real.splice(0, 1), ...real.splice(-1)]);
  return groups;
}

function distance(some: readonly Complex[], others: readonly Complex[]): number {
  return Math.min(...some.flatMap((a) => others.map((b) => apart(a, b))));
}

function polynomialOf([first, second]: readonly Complex[]): number[] {
  if (!first) return [1];
  return second ? [1, -first[0] - second[0], times(first, second)[0]] : [1, -first[0]];
}
