// Files keep steps and epochs as rounded numbers. These find the exact values that were meant.
import { Rational } from "./rational.js";

/** The fraction with the smallest terms in [low, high], both positive, by their continued fractions. */
function simplestFraction(low: Rational, high: Rational): Rational {
  if (high.compare(low.ceil()) >= 0) return Rational.from(low.ceil());
  const [whole, one] = [low.floor(), Rational.from(1)];
  return one.div(simplestFraction(one.div(high.sub(whole)), one.div(low.sub(whole)))).add(whole);
}

function digitsOf(value: bigint): number {
  return String(value).replace(/0+$/, "").length;
}

/**
 * The number in [low, high], both positive, that takes the fewest digits to write: a decimal, a power of two or, if
 * that is clearly shorter, a fraction.
 */
export function simplestBetween(low: Rational, high: Rational): Rational {
  const middle = low.add(high).div(2n);
  const holds = (value: Rational): boolean => value.compare(low) >= 0 && value.compare(high) <= 0;
  let decimal = middle;
  let digits = 1;
  for (const top = Math.floor(Math.log10(middle.toNumber())); digits < 40; digits++) {
    const unit = Rational.from(`1e${top - digits + 1}`);
    decimal = unit.mul(middle.div(unit).round());
    if (holds(decimal)) break;
  }
  const binary = Rational.fromDouble(2 ** Math.round(Math.log2(middle.toNumber())));
  if (digits > 2 && holds(binary)) return binary;
  const fraction = simplestFraction(low, high);
  const cost = digitsOf(fraction.numerator) + digitsOf(fraction.denominator);
  return digits === 40 || cost + (fraction.numerator === 1n ? 0 : 3) <= digits ? fraction : decimal;
}

/** The simplest number that rounds to a finite double: one tenth for 0.1, and one third for 0.3333333333333333. */
export function meantBy(value: number): Rational {
  if (value <= 0) return value === 0 ? Rational.ZERO : meantBy(-value).mul(-1n);
  const printed = Rational.from(value);
  if (Number(value.toPrecision(12)) === value || value < 1e-290 || value > 1e290) return printed;
  const exact = Rational.fromDouble(value);
  if (exact.numerator < 2n ** 32n) return exact;
  const reach = exact.div(2n ** 53n);
  const simplest = simplestBetween(exact.sub(reach), exact.add(reach));
  return simplest.toNumber() === value ? simplest : printed;
}

/** An epoch that was kept in a double: the decimal that it prints as if that is short, and otherwise its own value. */
export function epochMeantBy(value: number): Rational {
  return Number(value.toPrecision(15)) === value ? Rational.from(value) : Rational.fromDouble(value);
}
