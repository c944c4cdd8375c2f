import { InputError, quote } from "../../src/errors.js";
import { Rational } from "../../src/time/rational.js";

export const CARD_BYTES = 80;

interface Value {
  text: string;
  readonly quoted: boolean;
}

const STRING = /^\s*'((?:[^']|'')*)'?/;

/** The cards of one header. Values stay text until asked for, so that no digit is lost. */
export class Keywords {
  private readonly values = new Map<string, Value>();

  /** `fallback` answers for keywords that this header lacks. */
  constructor(
    readonly cards: readonly string[],
    readonly where: { readonly file: string; readonly place: string },
    private readonly fallback?: Keywords,
  ) {
    let last: Value | undefined;
    for (const card of cards) {
      if (card.startsWith("CONTINUE") && last?.quoted && last.text.endsWith("&")) {
        last.text = last.text.slice(0, -1) + (parseValue(card.slice(8))?.text ?? "");
        continue;
      }
      const equals = card.startsWith("HIERARCH ") ? card.indexOf("=") : card[8] === "=" ? 8 : -1;
      const name = card
        .slice(equals > 8 ? 9 : 0, equals)
        .trim()
        .replace(/\s+/g, " ")
        .toUpperCase();
      last = equals < 0 || name === "COMMENT" || name === "HISTORY" ? undefined : parseValue(card.slice(equals + 1));
      // Of repeated keywords the first counts, as in CFITSIO and astropy.
      if (last && !this.values.has(name)) this.values.set(name, last);
    }
  }

  /** These keywords, with `other` behind them. */
  over(other: Keywords): Keywords {
    return new Keywords(this.cards, this.where, other);
  }

  /** The nearest header, this or a fallback, that has any of the names. A group of keywords must come from one. */
  holding(...names: string[]): Keywords | undefined {
    return names.some((name) => this.values.has(name))
      ? new Keywords(this.cards, this.where)
      : this.fallback?.holding(...names);
  }

  get names(): string[] {
    return [...new Set([...this.values.keys(), ...(this.fallback?.names ?? [])])];
  }

  /** Undefined if the keyword is absent or blank. */
  text(name: string): string | undefined {
    return this.find(name)?.text.trim() || undefined;
  }

  upper(name: string): string | undefined {
    return this.text(name)?.toUpperCase();
  }

  exact(name: string): Rational | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : Rational.parse(text);
    if (text === undefined || (value && Number.isFinite(value.toNumber()))) return value;
    throw this.fault(`${name} is ${quote(text)}, not a number`);
  }

  /** For keywords that only describe, and may hold a placeholder such as INDEF. */
  numberIfAny(name: string): number | undefined {
    const value = Rational.parse(this.text(name) ?? "")?.toNumber();
    return Number.isFinite(value) ? value : undefined;
  }

  /** A whole number from 0 to `limit`. It is required unless there is a default. */
  count(name: string, limit: number, otherwise?: number): number {
    const value = this.exact(name) ?? (otherwise === undefined ? undefined : Rational.from(otherwise));
    if (!value) throw this.fault(`${name} is missing`);
    if (value.isInteger && value.sign >= 0 && value.compare(limit) <= 0) return value.toNumber();
    throw this.fault(`${name} is ${quote(this.text(name) ?? "")}, where a whole number from 0 to ${limit} is needed`);
  }

  flag(name: string): boolean | undefined {
    const text = this.upper(name) ?? "";
    return /^(T|TRUE|YES)$/.test(text) ? true : /^(F|FALSE|NO)$/.test(text) ? false : undefined;
  }

  /** The value as JSON would hold it. */
  plain(name: string): string | number | boolean | undefined {
    const value = this.find(name);
    return value?.quoted ? value.text : (this.flag(name) ?? this.numberIfAny(name) ?? this.text(name));
  }

  fault(found: string, fix: string = "Correct the header, or fetch the file again."): InputError {
    return new InputError(found, { ...this.where, fix });
  }

  private find(name: string): Value | undefined {
    return this.values.get(name) ?? this.fallback?.find(name);
  }
}

function parseValue(field: string): Value | undefined {
  const string = STRING.exec(field);
  if (string) return { text: string[1].replaceAll("''", "'").trimEnd(), quoted: true };
  const text = field.split("/")[0].trim();
  return text ? { text, quoted: false } : undefined;
}
