// Changes of variable in a transfer function, done on its roots, where they lose no precision.
import {
  type Complex,
  minus,
  modulus,
  ONE,
  over,
  plus,
  product,
  squareRoot,
  times,
  timesReal,
  withConjugates,
} from "../numerics/complex.js";
import type { Band } from "./filter-options.js";
import type { ZeroPoleGain } from "./filter-record.js";

function repeated(root: Complex, count: number): Complex[] {
  return Array.from({ length: Math.max(0, count) }, () => root);
}

/** Maps one root of each conjugate pair, so that the pairs stay exact. */
function mapRoots(roots: readonly Complex[], map: (root: Complex) => Complex): Complex[] {
  return withConjugates(roots.filter(([, im]) => im >= 0).map(map));
}

/** Moves a low-pass edge from 1 to `edge`: s becomes s / edge. */
export function stretched({ zeros, poles, gain }: ZeroPoleGain, edge: number): ZeroPoleGain {
  const move = (root: Complex): Complex => timesReal(root, edge);
  return { zeros: zeros.map(move), poles: poles.map(move), gain: gain * edge ** (poles.length - zeros.length) };
}

/** s becomes 1 / s. */
function inverted({ zeros, poles, gain }: ZeroPoleGain): ZeroPoleGain {
  const move = (root: Complex): Complex => over(ONE, root);
  const excess = poles.length - zeros.length;
  return {
    zeros: [...mapRoots(zeros, move), ...repeated([0, 0], excess)],
    poles: mapRoots(poles, move),
    gain: gain * (-1) ** excess * over(product(zeros), product(poles))[0],
  };
}

/** s becomes s + center² / s, which splits each root in two. */
function centered({ zeros, poles, gain }: ZeroPoleGain, centerSquared: number): ZeroPoleGain {
  const split = (root: Complex): Complex[] => {
    if (root[1] < 0) return [];
    const half = timesReal(root, 0.5);
    const offset = squareRoot(minus(times(half, half), [centerSquared, 0]));
    // The smaller of the two would suffer cancellation, so it comes from their product.
    const [far] = [plus(half, offset), minus(half, offset)].sort((a, b) => modulus(b) - modulus(a));
    return withConjugates(root[1] === 0 && far[1] !== 0 ? [far] : [far, over([centerSquared, 0], far)]);
  };
  const added = repeated([0, 0], poles.length - zeros.length);
  return { zeros: [...zeros.flatMap(split), ...added], poles: poles.flatMap(split), gain };
}

/** Turns a low-pass filter with its edge at 1 into one with these edges. */
export function toBand(lowpass: ZeroPoleGain, band: Band, [low, high]: readonly number[]): ZeroPoleGain {
  const base = band === "highpass" || band === "bandstop" ? inverted(lowpass) : lowpass;
  return high === undefined ? stretched(base, low) : centered(stretched(base, high - low), low * high);
}

/** s becomes scale * (z - 1) / (z + 1). */
export function bilinear({ zeros, poles, gain }: ZeroPoleGain, scale: number): ZeroPoleGain {
  const below = (root: Complex): Complex => minus([scale, 0], root);
  const move = (root: Complex): Complex => over(plus([scale, 0], root), below(root));
  const excess = poles.length - zeros.length;
  return {
    zeros: [...mapRoots(zeros, move), ...repeated([-1, 0], excess)],
    poles: [...mapRoots(poles, move), ...repeated([-1, 0], -excess)],
    gain: gain * over(product(zeros.map(below)), product(poles.map(below)))[0],
  };
}
