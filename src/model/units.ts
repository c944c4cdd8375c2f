import { Rational, type RationalLike } from "../time/rational.js";

/** The units that LAL knows, in the order in which it writes them. */
export const BASE_UNITS: readonly string[] = ["m", "kg", "s", "A", "K", "strain", "count"];
const TEN = "10";

/** Other spellings, and the SI units that are products of the base units. */
const DEFINITIONS: ReadonlyMap<string, string> = new Map([
  ["Hz", "s^-1"],
  ["sec", "s"],
  ["ct", "count"],
  ["counts", "count"],
  ["N", "m kg s^-2"],
  ["Pa", "m^-1 kg s^-2"],
  ["J", "m^2 kg s^-2"],
  ["W", "m^2 kg s^-3"],
  ["V", "m^2 kg s^-3 A^-1"],
]);

const MAX_TEXT_LENGTH = 400;
const FRACTION = String.raw`[+-]?\d{1,6}(?:\.\d{1,6})?(?:/[1-9]\d{0,5})?`;
const EXPONENT = new RegExp(String.raw`^(?:\^|\*\*)?(?:\((${FRACTION})\)|(${FRACTION}))`);
/** A name, which may end in a sign as the electron's "e-" does, or text in brackets that stands for itself. */
const SYMBOL = /^(?:[\p{L}%_]+(?:-(?!\d))?|\[[^\]]*\]|10(?=\^|\*\*))/u;

type Factor = readonly [symbol: string, power: Rational];

/** A product of symbols with rational powers. Prefixes mean nothing to it: keV and eV are two symbols. */
export class Unit {
  static readonly ONE: Unit = new Unit(new Map());

  private constructor(readonly powers: ReadonlyMap<string, Rational>) {}

  /** Reads the notations of LAL, FITS and Astropy. Text that is none of them becomes one symbol, in brackets. */
  static parse(text = ""): Unit {
    const factors = text.length > MAX_TEXT_LENGTH ? undefined : factorsOf(text);
    return Unit.of(factors ?? [[`[${text.trim().replaceAll("]", ")")}]`, Rational.from(1)]]);
  }

  private static of(factors: readonly Factor[]): Unit {
    const powers = new Map<string, Rational>();
    const hasSeconds = factors.some(([symbol]) => symbol === "s");
    for (const factor of factors) {
      const [symbol, power] = factor[0] === "Hz" && hasSeconds ? ["s", factor[1].mul(-1n)] : factor;
      powers.set(symbol, power.add(powers.get(symbol) ?? 0n));
    }
    const rank = (symbol: string): number => [TEN, ...BASE_UNITS, symbol].indexOf(symbol);
    const kept = [...powers].filter(([, power]) => power.sign !== 0);
    return new Unit(new Map(kept.sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1))));
  }

  mul(other: Unit): Unit {
    return Unit.of([...this.powers, ...other.powers]);
  }

  pow(exponent: RationalLike): Unit {
    return Unit.of([...this.powers].map(([symbol, power]) => [symbol, power.mul(exponent)]));
  }

  /** With Hz as s^-1, and so on. */
  inBaseUnits(): Unit {
    const expand = ([symbol, power]: Factor): Factor[] =>
      DEFINITIONS.has(symbol) ? [...Unit.parse(DEFINITIONS.get(symbol)).pow(power).powers] : [[symbol, power]];
    return Unit.of([...this.powers].flatMap(expand));
  }

  equals(other: Unit): boolean {
    return this.inBaseUnits().toString() === other.inBaseUnits().toString();
  }

  /** In LAL's notation, such as `10^-3 m s^-1/2`. Empty if dimensionless. */
  toString(): string {
    const write = ([symbol, { numerator, denominator }]: Factor): string => {
      if (denominator !== 1n) return `${symbol}^${numerator}/${denominator}`;
      return numerator === 1n && symbol !== TEN ? symbol : `${symbol}^${numerator}`;
    };
    return [...this.powers].map(write).join(" ");
  }
}

/** A slash divides by the one factor or group that follows it, as in `erg/cm**2/s`. */
function factorsOf(text: string): Factor[] | undefined {
  let rest = text;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    rest = rest.slice(match?.[0].length ?? 0);
    return match;
  };
  const term = (): Factor[] | undefined => {
    const symbol = take(SYMBOL)?.[0];
    if (symbol) return [[symbol, Rational.from(1)]];
    const decade = take(/^1e([+-]?\d{1,3})(?![\d.])/i);
    if (decade) return [[TEN, Rational.from(decade[1])]];
    if (take(/^1(?![\d.])/)) return [];
    const opening = take(/^\(/);
    const inner = opening ? product() : undefined;
    return inner && take(/^\)/) ? inner : undefined;
  };
  const product = (): Factor[] | undefined => {
    const factors: Factor[] = [];
    for (take(/^\s*/); rest !== "" && rest[0] !== ")"; take(/^\s*[*.]?\s*/)) {
      const sign = take(/^\/\s*/) ? -1n : 1n;
      const root = take(/^sqrt(?=\()/) ? 2n : 1n;
      const base = term();
      if (!base) return undefined;
      const exponent = take(EXPONENT);
      const power = Rational.of(sign, root).mul(exponent ? (exponent[1] ?? exponent[2]) : 1n);
      factors.push(...base.map(([symbol, own]): Factor => [symbol, own.mul(power)]));
    }
    return factors;
  };
  const factors = product();
  return rest === "" ? factors : undefined;
}

// These work on the text that `Field.unit` holds, where undefined is unknown or dimensionless.

export function multiplyUnits(a: string | undefined, b: string | undefined): string | undefined {
  return a && b ? Unit.parse(a).mul(Unit.parse(b)).toString() || undefined : a || b || undefined;
}

export function powerOfUnit(unit: string | undefined, power: RationalLike): string | undefined {
  return Unit.parse(unit).pow(power).toString() || undefined;
}

export function sameUnit(a: string | undefined, b: string | undefined): boolean {
  return Unit.parse(a).equals(Unit.parse(b));
}
