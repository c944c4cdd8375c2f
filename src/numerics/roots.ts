import {
  apart,
  type Complex,
  minus,
  modulus,
  ONE,
  over,
  plus,
  polar,
  times,
  timesReal,
  withConjugates,
} from "./complex.js";

/** A number as the unevaluated sum of two doubles. */
type Wide = readonly [high: number, low: number];

const SPLITTER = 2 ** 27 + 1;
const MOST_SWEEPS = 400;

/**
 * The roots of a real polynomial, highest power first. Complex roots come in exact conjugate pairs. Roots that the
 * rounding of the coefficients cannot tell apart come out as one value, repeated. Whole coefficients too long for a
 * double may be bigints.
 */
export function rootsOf(coefficients: readonly (number | bigint)[]): Complex[] {
  const all = coefficients.map((c): Wide => [Number(c), typeof c === "bigint" ? Number(c - BigInt(Number(c))) : 0]);
  const [first, last] = [all.findIndex(([c]) => c !== 0), all.findLastIndex(([c]) => c !== 0)];
  if (first < 0) return [];
  const wide = all.slice(first, last + 1);
  const found = aberth(wide);
  const exact = coefficients.every((c) => typeof c === "bigint");
  const roots = exact ? found : merged(found, wide);
  return [...symmetric(roots), ...all.slice(last + 1).map((): Complex => [0, 0])];
}

/** Aberth's iteration: Newton's step for each root, with the others pushing it away. */
function aberth(polynomial: readonly Wide[]): Complex[] {
  const degree = polynomial.length - 1;
  const radius = Math.abs(polynomial[degree][0] / polynomial[0][0]) ** (1 / degree);
  const roots = Array.from({ length: degree }, (_, i) => polar(radius * 1.05, (2 * Math.PI * i) / degree + 0.4));
  const reversed = polynomial.toReversed();
  const [slope, reversedSlope] = [derivative(polynomial), derivative(reversed)];
  // Far out, powers of the root would overflow, so the polynomial in 1/x stands in.
  const logSlope = (x: Complex): Complex => {
    if (degree * Math.log10(modulus(x)) < 100) return over(valueAt(slope, x), valueAt(polynomial, x));
    const y = over(ONE, x);
    return times(y, minus([degree, 0], times(y, over(valueAt(reversedSlope, y), valueAt(reversed, y)))));
  };
  const moving = new Set(roots.keys());
  for (let sweep = 0; sweep < MOST_SWEEPS && moving.size > 0; sweep++) {
    for (const i of moving) {
      const x = roots[i];
      const push = roots.reduce((sum, other, j) => (j === i ? sum : plus(sum, over(ONE, minus(x, other)))), [0, 0]);
      const step = over(ONE, minus(logSlope(x), push));
      if (Number.isFinite(modulus(step))) roots[i] = minus(x, step);
      if (!(modulus(step) > Number.EPSILON * modulus(x))) moving.delete(i);
    }
  }
  return roots;
}

/** Rounding splits a root of multiplicity m into a ring of radius about 1e-16^(1/m), which this undoes. */
function merged(roots: readonly Complex[], polynomial: readonly Wide[]): Complex[] {
  const result: Complex[] = [];
  for (let left = [...roots]; left.length > 0; ) {
    const [seed] = left;
    left.sort((a, b) => apart(a, seed) - apart(b, seed));
    let [count, center] = [1, seed];
    for (let m = 2; m <= left.length; m++) {
      const isolated = m === left.length || apart(left[m], seed) > 4 * apart(left[m - 1], seed);
      const root = isolated ? multipleRoot(polynomial, left.slice(0, m)) : undefined;
      if (root) [count, center] = [m, root];
    }
    result.push(...Array.from({ length: count }, () => center));
    left = left.slice(count);
  }
  return result;
}

/** The point where the polynomial and its first m - 1 derivatives all vanish to within rounding, if there is one. */
function multipleRoot(polynomial: readonly Wide[], ring: readonly Complex[]): Complex | undefined {
  const derivatives = [polynomial];
  while (derivatives.length <= ring.length) derivatives.push(derivative(derivatives[derivatives.length - 1]));
  const [simple, slope] = derivatives.slice(-2);
  const middle = timesReal(ring.reduce(plus), 1 / ring.length);
  let center = middle;
  for (let i = 0; i < 3; i++) center = minus(center, over(valueAt(simple, center), valueAt(slope, center)));
  const vanishes = (each: readonly Wide[]): boolean =>
    modulus(valueAt(each, center)) <=
    4 * Number.EPSILON * each.reduce((sum, [c]) => sum * modulus(center) + Math.abs(c), 0);
  const within = apart(center, middle) <= apart(ring[0], middle) + 1e-8 * modulus(middle);
  return within && derivatives.slice(0, -1).every(vanishes) ? center : undefined;
}

function symmetric(roots: readonly Complex[]): Complex[] {
  const isReal = (root: Complex): boolean => Math.abs(root[1]) <= 1e-12 * modulus(root);
  const upper = roots.filter((root) => !isReal(root) && root[1] > 0).sort((a, b) => b[1] - a[1] || a[0] - b[0]);
  const pairs = Math.min(upper.length, roots.filter((root) => !isReal(root) && root[1] < 0).length);
  const real = roots
    .toSorted((a, b) => Math.abs(a[1]) / modulus(a) - Math.abs(b[1]) / modulus(b))
    .slice(0, roots.length - 2 * pairs)
    .map(([re]): Complex => [re, 0]);
  return withConjugates([...upper.slice(0, pairs), ...real.sort((a, b) => b[0] - a[0])]);
}

function derivative(polynomial: readonly Wide[]): Wide[] {
  return polynomial.slice(0, -1).map((c, i) => wideTimes(c, polynomial.length - 1 - i));
}

/** Horner's rule in twice the precision, since near crowded roots the terms cancel almost wholly. */
function valueAt(polynomial: readonly Wide[], [x, y]: Complex): Complex {
  let re: Wide = [0, 0];
  let im: Wide = [0, 0];
  for (const c of polynomial) {
    const next = widePlus(widePlus(wideTimes(re, x), wideTimes(im, -y)), c);
    im = widePlus(wideTimes(re, y), wideTimes(im, x));
    re = next;
  }
  return [re[0], im[0]];
}

function widePlus(a: Wide, b: Wide): Wide {
  const sum = a[0] + b[0];
  const fromB = sum - a[0];
  const rest = a[0] - (sum - fromB) + (b[0] - fromB) + a[1] + b[1];
  const high = sum + rest;
  return [high, rest - (high - sum)];
}

/** Dekker's product: halves of 26 bits multiply exactly. */
function wideTimes(a: Wide, b: number): Wide {
  const aTop = SPLITTER * a[0] - (SPLITTER * a[0] - a[0]);
  const bTop = SPLITTER * b - (SPLITTER * b - b);
  const aRest = a[0] - aTop;
  const bRest = b - bTop;
  const high = a[0] * b;
  return [high, aTop * bTop - high + aTop * bRest + aRest * bTop + aRest * bRest + a[1] * b];
}
