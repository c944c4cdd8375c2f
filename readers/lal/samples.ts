// The numbers below the header of a LAL text series.
import { InputError, quote } from "../../src/errors.js";
import { ARRAY_TYPES, type Values } from "../../src/model/columns.js";
import { LAL_TYPES, type LalType } from "../../src/model/lal-series.js";
import { decodeBytes, NEWLINE } from "../text/blocks.js";
import { NumberScanner, plainDigits } from "../text/numbers.js";
import { fieldOf, type Reading } from "./header.js";

const [BLANK, HASH] = Buffer.from(" #");

function isSpace(byte: number): boolean {
  return byte === BLANK || (byte >= 9 && byte <= 13);
}

/** Reads numbers of one type from pieces of text that end in white space. */
export class SampleParser {
  /** The line in hand, and that of the last number. */
  line = 1;
  lastLine = 1;
  /** The numbers in `values`. The caller takes them, and sets this back. */
  count = 0;
  values: Values;
  /** A lenient read has met text that ends the data. */
  stopped = false;
  private words: Uint32Array;
  private inComment = false;
  private readonly scanner = new NumberScanner();
  private readonly bits: number;
  private readonly isReal: boolean;
  private readonly signed: boolean;

  constructor(
    private readonly type: LalType,
    /** Nothing states the type. */
    private readonly assumed: boolean,
    /** Lines before this one are the header. */
    private readonly firstLine: number,
    private readonly reading: Reading,
    capacity: number,
  ) {
    this.values = new ARRAY_TYPES[LAL_TYPES[type]](4 * Math.ceil(capacity / 4)).subarray(0, capacity);
    this.words = new Uint32Array(this.values.buffer);
    this.bits = 8 * this.values.BYTES_PER_ELEMENT;
    this.isReal = !type.includes("INT");
    this.signed = !type.startsWith("U");
  }

  /** Reads from `from` until the piece ends or `values` is full, and gives the place reached. */
  parse(bytes: Buffer, from: number): number {
    const capacity = this.values.length;
    let at = this.inComment ? this.skipLine(bytes, from) : from;
    while (at < bytes.length && this.count < capacity) {
      const byte = bytes[at];
      if (byte <= BLANK && isSpace(byte)) {
        if (byte === NEWLINE) this.line++;
        at++;
        continue;
      }
      const end = this.line < this.firstLine ? at : this.store(bytes, at);
      if (end > at && isSpace(bytes[end])) {
        this.count++;
        this.lastLine = this.line;
        at = end;
      } else at = this.unusual(bytes, at, end);
    }
    return at;
  }

  /** Puts the number at `start` in the next place of `values`, and gives its end. */
  private store(bytes: Buffer, start: number): number {
    const { scanner, values, count } = this;
    if (this.isReal) {
      const end = scanner.real(bytes, start);
      const value = this.bits === 32 && end > start ? scanner.single(bytes, start, end) : scanner.value;
      values[count] = value;
      if (end > start && !(Math.abs(value) < 2 ** 53)) this.checkLarge(bytes, start, end, value);
      return end;
    }
    const end = scanner.integer(bytes, start);
    if (this.bits === 64) scanner.storeWords(this.words, count);
    else values[count] = scanner.value;
    if (end > start && !scanner.fits(this.bits, this.signed)) this.outOfRange(bytes.toString("latin1", start, end));
    return end;
  }

  private checkLarge(bytes: Buffer, start: number, end: number, value: number): void {
    if (Number.isNaN(value) || (Number.isFinite(value) && !(this.assumed && this.scanner.plain))) return;
    const text = bytes.toString("latin1", start, end);
    if (/inf/i.test(text) || (Number.isFinite(value) && BigInt(text) === BigInt(value))) return;
    const fix = "State the type with `read: {header: {datatype}}`.";
    this.reading.complain(this.line, `${quote(text)} does not fit in a ${this.type}`, fix, `it is read as ${value}`);
  }

  private outOfRange(text: string): void {
    const { bits, signed } = this;
    const saturates = this.line === this.firstLine;
    const instead = saturates ? "it is read as the nearest that fits" : "it wraps around";
    this.reading.complain(
      this.line,
      `${quote(text)} does not fit in ${this.type}`,
      "Correct it, or state a wider type.",
      instead,
    );
    const most = 2n ** BigInt(signed ? bits - 1 : bits) - 1n;
    const nearest = text.startsWith("-") ? (signed ? -most - 1n : 0n) : most;
    const value = saturates ? nearest : BigInt.asIntN(bits, BigInt(text));
    this.values[this.count] = bits === 64 ? value : Number(value);
  }

  /** Text at `start` that is a number only up to `end`. */
  private unusual(bytes: Buffer, start: number, end: number): number {
    const { lenient, complain } = this.reading;
    if (this.line < this.firstLine) return this.skipLine(bytes, start);
    let stop = start;
    while (stop < bytes.length && !isSpace(bytes[stop])) stop++;
    const token = decodeBytes(bytes.subarray(start, stop));
    if (!lenient && bytes[start] === HASH && !/^#[A-Z/0]+[!?]$|^#N\/A/.test(token)) {
      const entry = fieldOf(bytes.toString("latin1", start, start + 100).split("\n")[0], false);
      if (entry?.marked) {
        throw new InputError(`the header field ${entry.field} stands among the data`, {
          place: `line ${this.line}`,
          fix: "Keep one series in a file, with its header at the top.",
        });
      }
      return this.skipLine(bytes, start);
    }
    if (!lenient) {
      const plain = Buffer.from(`${plainDigits(token)} `);
      if (plain.length === 1) return stop;
      end = this.store(plain, 0) === plain.length - 1 ? stop : start;
    }
    const onFirstLine = this.line === this.firstLine;
    // What is left of a token has been named with its start.
    if (end < stop && (start === 0 || isSpace(bytes[start - 1]))) {
      const fix = /^[+-]?\d+,\d+/.test(token)
        ? "Write a decimal point, and put blanks between numbers."
        : "Correct it, or set `read: {format: csv}` if this is a table.";
      complain(
        this.line,
        `${quote(token)} is not ${this.isReal ? "a number" : `an integer, as ${this.type} needs`}`,
        fix,
        onFirstLine ? "the rest of the line is skipped" : "the data end there",
      );
    }
    if (end > start) {
      this.count++;
      this.lastLine = this.line;
      return end;
    }
    this.stopped = !onFirstLine;
    return onFirstLine ? this.skipLine(bytes, start) : bytes.length;
  }

  private skipLine(bytes: Buffer, from: number): number {
    const end = bytes.indexOf(NEWLINE, from);
    this.inComment = end < 0;
    return end < 0 ? bytes.length : end;
  }
}
