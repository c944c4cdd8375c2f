export type Complex = readonly [re: number, im: number];

export const ONE: Complex = [1, 0];

export function plus(a: Complex, b: Complex): Complex {
  return [a[0] + b[0], a[1] + b[1]];
}

export function minus(a: Complex, b: Complex): Complex {
  return [a[0] - b[0], a[1] - b[1]];
}

export function times(a: Complex, b: Complex): Complex {
  return [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
}

export function timesReal(a: Complex, factor: number): Complex {
  return [a[0] * factor, a[1] * factor];
}

export function over(a: Complex, b: Complex): Complex {
  // Scaling first keeps the squared modulus from overflowing.
  const size = Math.max(Math.abs(b[0]), Math.abs(b[1]));
  const [re, im] = [b[0] / size, b[1] / size];
  const divisor = re * b[0] + im * b[1];
  return [(a[0] * re + a[1] * im) / divisor, (a[1] * re - a[0] * im) / divisor];
}

export function conjugate(a: Complex): Complex {
  return [a[0], -a[1]];
}

export function modulus(a: Complex): number {
  return Math.hypot(a[0], a[1]);
}

export function argument(a: Complex): number {
  return Math.atan2(a[1], a[0]);
}

export function apart(a: Complex, b: Complex): number {
  return modulus(minus(a, b));
}

export function polar(radius: number, angleRad: number): Complex {
  return [radius * Math.cos(angleRad), radius * Math.sin(angleRad)];
}

export function squareRoot(a: Complex): Complex {
  const larger = Math.sqrt((modulus(a) + Math.abs(a[0])) / 2);
  if (larger === 0) return [0, 0];
  const smaller = Math.abs(a[1]) / (2 * larger);
  const sign = a[1] < 0 ? -1 : 1;
  return a[0] >= 0 ? [larger, sign * smaller] : [smaller, sign * larger];
}

export function product(factors: readonly Complex[]): Complex {
  return factors.reduce(times, ONE);
}

/** Each value, followed by its conjugate unless it is real. */
export function withConjugates(values: readonly Complex[]): Complex[] {
  return values.flatMap((value) => (value[1] === 0 ? [value] : [value, conjugate(value)]));
}
