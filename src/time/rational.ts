import { quote, UsageError } from "../errors.js";

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eEdD]([+-]?\d{1,3}))?$/;
const POWER = /^(\d{1,3})\s*(?:\^|\*\*)\s*\(?([+-]?\d{1,3})\)?$/;
const MAX_TEXT_LENGTH = 2000;

/** A number here stands for the decimal that it prints as, so 0.1 is exactly one tenth. */
export type RationalLike = Rational | bigint | number | string;

/** An exact fraction. Instants and steps are Rationals of seconds. */
export class Rational {
  static readonly ZERO: Rational = new Rational(0n, 1n);

  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator: bigint = 1n): Rational {
    if (denominator === 0n) throw new RangeError("division by zero");
    const divisor = gcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
    return new Rational(numerator / divisor, denominator / divisor);
  }

  static from(value: RationalLike): Rational {
    if (value instanceof Rational) return value;
    if (typeof value === "bigint") return new Rational(value, 1n);
    const parsed = Rational.parse(String(value));
    if (parsed) return parsed;
    throw new UsageError(`${quote(String(value))} is not a number`, { fix: "Write it like 0.1, 1/4096 or 2^-12." });
  }

  /** The exact binary value of a finite double. */
  static fromDouble(value: number): Rational {
    if (!Number.isFinite(value)) throw new RangeError(`${value} is not finite`);
    let scaled = value;
    let shift = 0n;
    for (; !Number.isInteger(scaled); shift++) scaled *= 2;
    return Rational.of(BigInt(scaled), 1n << shift);
  }

  /** Reads a decimal (with an E or Fortran D exponent), `p/q` or `b^n`. Undefined if it is none of them. */
  static parse(text: string): Rational | undefined {
    if (text.length > MAX_TEXT_LENGTH) return undefined;
    const terms = text.split("/").map((term) => parseTerm(term.trim()));
    const [top, bottom] = terms;
    if (terms.length === 1) return top;
    return terms.length === 2 && top && bottom?.sign ? top.div(bottom) : undefined;
  }

  get sign(): number {
    return Math.sign(Number(this.numerator));
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  add(other: RationalLike): Rational {
    const { numerator, denominator } = Rational.from(other);
    return Rational.of(this.numerator * denominator + numerator * this.denominator, this.denominator * denominator);
  }

  sub(other: RationalLike): Rational {
    return this.add(Rational.from(other).mul(-1n));
  }

  mul(other: RationalLike): Rational {
    const { numerator, denominator } = Rational.from(other);
    return Rational.of(this.numerator * numerator, this.denominator * denominator);
  }

  div(other: RationalLike): Rational {
    const { numerator, denominator } = Rational.from(other);
    return Rational.of(this.numerator * denominator, this.denominator * numerator);
  }

  /** Negative, zero or positive as this is below, equal to or above `other`. */
  compare(other: RationalLike): number {
    return this.sub(other).sign;
  }

  floor(): bigint {
    return floorDiv(this.numerator, this.denominator);
  }

  ceil(): bigint {
    return -floorDiv(-this.numerator, this.denominator);
  }

  /** The nearest integer; halves go up. */
  round(): bigint {
    return floorDiv(2n * this.numerator + this.denominator, 2n * this.denominator);
  }

  toNumber(): number {
    const bits = (value: bigint): number => value.toString(2).length;
    // 66 quotient bits and a sticky bit make the one rounding to 53 bits correct.
    const shift = 66 + bits(this.denominator) - bits(this.numerator);
    const top = shift > 0 ? this.numerator << BigInt(shift) : this.numerator;
    const bottom = shift > 0 ? this.denominator : this.denominator << BigInt(-shift);
    const quotient = 2n * (top / bottom) + (top % bottom === 0n ? 0n : BigInt(this.sign));
    const half = (shift + 1) >> 1;
    return Number(quotient) * 2 ** -half * 2 ** (half - shift - 1);
  }

  /** Rounded to `digits` decimal places. */
  toFixed(digits: number): string {
    const scaled = this.mul(10n ** BigInt(digits)).round();
    const text = (scaled < 0n ? -scaled : scaled).toString().padStart(digits + 1, "0");
    const point = text.length - digits;
    return `${scaled < 0n ? "-" : ""}${text.slice(0, point)}${digits > 0 ? "." : ""}${text.slice(point)}`;
  }

  /** Exact text: a decimal where one ends, otherwise `p/q`. */
  toString(): string {
    let rest = this.denominator;
    let digits = 0;
    for (let shared = gcd(rest, 10n); shared > 1n; shared = gcd(rest, 10n), digits++) rest /= shared;
    return rest === 1n ? this.toFixed(digits) : `${this.numerator}/${this.denominator}`;
  }

  toJSON(): string {
    return this.toString();
  }
}

/** Division rounding toward minus infinity, for a positive divisor. */
export function floorDiv(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  return dividend % divisor < 0n ? quotient - 1n : quotient;
}

function gcd(first: bigint, second: bigint): bigint {
  let [a, b] = [first, second];
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

function parseTerm(text: string): Rational | undefined {
  const power = POWER.exec(text);
  if (power) return Number(power[1]) > 0 ? timesPower(1n, BigInt(power[1]), Number(power[2])) : undefined;
  const [, sign = "", whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (whole + fraction === "") return undefined;
  return timesPower(BigInt(sign + whole + fraction), 10n, Number(exponent) - fraction.length);
}

function timesPower(factor: bigint, base: bigint, exponent: number): Rational {
  const power = base ** BigInt(Math.abs(exponent));
  return exponent < 0 ? Rational.of(factor, power) : Rational.of(factor * power);
}
