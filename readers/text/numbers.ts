import { Rational } from "../../src/time/rational.js";

const [PLUS, MINUS, POINT, ZERO] = Buffer.from("+-.0");
const [LOWER_D, LOWER_E] = Buffer.from("de");
const WORD = 2 ** 32;

/** Powers of ten as a double and its remainder. Within this range no product below overflows or goes subnormal. */
const MAX_POWER = 250;
const HIGHS = new Float64Array(2 * MAX_POWER + 1);
const LOWS = new Float64Array(2 * MAX_POWER + 1);
/** Up to 10^22 they are exact. */
const TENS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** The two-double product is good to about 2^-97. */
const MARGIN = 2 ** -90;

function tabulate(power: number): void {
  const exact = Rational.from(`1e${power}`);
  HIGHS[power + MAX_POWER] = exact.toNumber();
  LOWS[power + MAX_POWER] = exact.sub(Rational.fromDouble(exact.toNumber())).toNumber();
}

/** a * b - product, exactly (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const aScaled = 134217729 * a;
  const bScaled = 134217729 * b;
  const aHigh = aScaled - (aScaled - a);
  const bHigh = bScaled - (bScaled - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** Reads numbers from bytes without making strings. The bytes must go on past the number, if only by a newline. */
export class NumberScanner {
  value = 0.5;
  /** The number had neither a point nor an exponent. */
  plain = false;
  /** After `integer`, its magnitude in 32-bit words. `high` grows past 32 bits if the number does. */
  high = 0.5;
  low = 0.5;
  negative = false;

  constructor(private readonly point: number = POINT) {}

  /** Reads the nearest double to the number at `start`, and gives its end: `start` itself if there is none. */
  real(bytes: Buffer, start: number): number {
    let at = start;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    const first = at;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let pointAt = -1;
    for (; ; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (head < 1e14) head = head * 10 + digit;
        else {
          tail = tail * 10 + digit;
          tailDigits++;
        }
      } else if (pointAt < 0 && bytes[at] === this.point) pointAt = at;
      else break;
    }
    if (at - first === (pointAt < 0 ? 0 : 1)) return this.word(bytes, start);
    let power = pointAt < 0 ? 0 : pointAt + 1 - at;
    this.plain = pointAt < 0;
    const letter = bytes[at] | 32;
    if (letter === LOWER_E || letter === LOWER_D) {
      const sign = bytes[at + 1];
      const from = sign === MINUS || sign === PLUS ? at + 2 : at + 1;
      let end = from;
      let exponent = 0;
      for (; bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++) exponent = exponent * 10 + bytes[end] - ZERO;
      if (end > from) {
        power += sign === MINUS ? -exponent : exponent;
        this.plain = false;
        at = end;
      }
    }

    let value = Number.NaN;
    if (tailDigits === 0 && power >= -22 && power <= 22) value = power < 0 ? head / TENS[-power] : head * TENS[power];
    else if (tailDigits <= 15 && power >= -MAX_POWER && power <= MAX_POWER) {
      if (HIGHS[power + MAX_POWER] === 0) tabulate(power);
      const ten = HIGHS[power + MAX_POWER];
      const high = head * TENS[tailDigits];
      const low = productError(head, TENS[tailDigits], high) + tail;
      const product = high * ten;
      const rest = productError(high, ten, product) + high * LOWS[power + MAX_POWER] + low * ten;
      const above = product + (rest + product * MARGIN);
      if (above === product + (rest - product * MARGIN)) value = above;
    }
    // Too near the middle of two doubles to tell, or too long.
    if (Number.isNaN(value)) value = Number(this.textOf(bytes, first, at));
    this.value = negative ? -value : value;
    return at;
  }

  /** The nearest single to the number just read. Rounding its double again is wrong only if that is a tie. */
  single(bytes: Buffer, start: number, end: number): number {
    const { value } = this;
    const rounded = Math.fround(value);
    if (rounded === value) return rounded;
    const other = 2 * value - (Number.isFinite(rounded) ? rounded : Math.sign(value) * 2 ** 128);
    if (Math.fround(other) !== other) return rounded;
    const side = Rational.parse(this.textOf(bytes, start, end))?.compare(Rational.fromDouble(value));
    return side === Math.sign(other - value) ? other : rounded;
  }

  /** Reads a sign and digits, and gives their end. `value` is exact up to 2^53. */
  integer(bytes: Buffer, start: number): number {
    let at = start;
    this.negative = bytes[at] === MINUS;
    if (this.negative || bytes[at] === PLUS) at++;
    const first = at;
    let high = 0;
    let low = 0;
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
      low = low * 10 + bytes[at] - ZERO;
      if (low < WORD && high === 0) continue;
      const carry = Math.floor(low / WORD);
      high = high * 10 + carry;
      low -= carry * WORD;
    }
    this.high = high;
    this.low = low;
    this.value = this.negative ? 0 - (high * WORD + low) : high * WORD + low;
    return at > first ? at : start;
  }

  /** Whether the integer just read is one of a type's. */
  fits(bits: number, signed: boolean): boolean {
    const { value, high, low, negative } = this;
    if (!signed) return value >= 0 && (bits === 64 ? high < WORD : high === 0 && low <= -1 >>> (32 - bits));
    if (bits === 64) return high < 2 ** 31 || (negative && high === 2 ** 31 && low === 0);
    const most = -1 >>> (33 - bits);
    return value <= most && value >= -most - 1;
  }

  /** Stores the integer just read as element `index` of a 64-bit array, which is seen as words. */
  storeWords(words: Uint32Array, index: number): void {
    const { high, low, negative } = this;
    words[2 * index] = negative ? -low : low;
    words[2 * index + 1] = negative ? -high - Number(low !== 0) : high;
  }

  private textOf(bytes: Buffer, start: number, end: number): string {
    return bytes.toString("latin1", start, end).replace(",", ".").replace(/d/i, "e");
  }

  private word(bytes: Buffer, start: number): number {
    const match = /^([+-]?)(nan|inf(?:inity)?)/i.exec(bytes.toString("latin1", start, start + 9));
    if (!match) return start;
    this.value = /nan/i.test(match[2]) ? Number.NaN : match[1] === "-" ? -Infinity : Infinity;
    this.plain = false;
    return start + match[0].length;
  }
}

/** A number as word processors and other keyboards write it, in ASCII. */
export function plainDigits(text: string): string {
  return text
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\u200b\ufeff]/g, "")
    .trim();
}
