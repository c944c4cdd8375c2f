// The text of a Stream, cut into cells.
import { type InputError, quote } from "../../src/errors.js";
import { faultAt } from "../../src/model/ligolw.js";
import { BLOCK_BYTES, type Body, countLines, type Outline, unknownEntity } from "./outline.js";

const [QUOTE, BACKSLASH, AMPERSAND, SEMICOLON, RETURN, BLANK] = Buffer.from('"\\&;\r ');
const MOST_CELL_BYTES = 4 * 2 ** 20;
const LONGEST_REFERENCE = 16;
const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** A Stream's text in pieces, with XML's own references and line ends undone. Each piece overwrites the last. */
export async function* bodyBlocks({ bytes, signal }: Outline, body: Body): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(Math.min(2 * BLOCK_BYTES, sizeOf(body)));
  let filled = 0;
  let { line } = body;
  for (const [i, [from, to]] of body.ranges.entries()) {
    signal?.throwIfAborted();
    await bytes.read(buffer.subarray(filled, filled + to - from), from);
    filled += to - from;
    let end = filled;
    if (i + 1 < body.ranges.length) {
      // Comments may cut the text very small, and an unfinished cell is scanned again with each piece.
      if (filled < BLOCK_BYTES / 2) continue;
      const tail = buffer.subarray(filled - LONGEST_REFERENCE, filled);
      const reference = tail.lastIndexOf(AMPERSAND);
      if (reference >= 0 && !tail.includes(SEMICOLON, reference)) end -= LONGEST_REFERENCE - reference;
      else if (buffer[end - 1] === RETURN) end--;
    }
    const whole = buffer.subarray(0, end);
    if (whole.includes(0)) {
      const at = line + countLines(whole.subarray(0, whole.indexOf(0)));
      throw faultAt({ line: at }, "a Stream holds a zero byte", "The file is damaged: copy it again.");
    }
    yield whole.includes(AMPERSAND) || whole.includes(RETURN) ? unescaped(whole, line) : whole;
    line += countLines(whole);
    filled = buffer.copy(buffer, 0, end, filled);
  }
}

export function sizeOf({ ranges }: Body): number {
  return ranges.reduce((sum, [from, to]) => sum + to - from, 0);
}

function unescaped(block: Buffer, line: number): Buffer {
  const text = block.toString("latin1").replace(/\r\n?|&([#\w]{1,14};)?/g, (match, reference = "", at: number) => {
    if (match[0] === "\r") return "\n";
    const name = reference.slice(0, -1);
    const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(name.replace("#", "0")) : 0;
    const plain = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name);
    if (plain === undefined) throw unknownEntity(line + countLines(block.subarray(0, at)));
    return Buffer.from(plain).toString("latin1");
  });
  return Buffer.from(text, "latin1");
}

/** Steps from cell to cell. The cell is `bytes` from `start` to `end`, without its quotes. */
export class Cells {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  quoted = false;
  escaped = false;
  private store: Buffer = this.bytes;
  private at = 0;
  private isLast = false;
  private line: number;
  private readonly delimiter: number;

  constructor(body: Body, usual: string) {
    const { Delimiter = usual } = body.attributes;
    this.line = body.line;
    this.delimiter = Math.max(BLANK, Delimiter.charCodeAt(0));
    if (!/^[\t\n ,;|:/!#%*~^]$/.test(Delimiter)) {
      throw faultAt(body, `the Delimiter ${quote(Delimiter)} cannot be told from data`, "Use a comma or a blank.");
    }
  }

  /** Takes more text, or none to say that it has ended. */
  feed(block?: Buffer): void {
    const rest = this.bytes.subarray(this.at);
    this.start = this.at;
    if (rest.length > MOST_CELL_BYTES) {
      throw this.fault("a cell is over 4 MiB, the limit", "Check the Delimiter, and that every quote is closed.");
    }
    this.line += countLines(this.bytes.subarray(0, this.at));
    const more = block ?? Buffer.of(BLANK);
    const length = rest.length + more.length;
    if (length > this.store.length) this.store = Buffer.allocUnsafe(2 * length);
    more.copy(this.store, rest.copy(this.store));
    this.bytes = this.store.subarray(0, length);
    this.isLast = !block;
    this.at = 0;
  }

  /** False if no whole cell is left in the text so far. */
  next(): boolean {
    const { bytes, delimiter } = this;
    const { length } = bytes;
    let { at } = this;
    while (at < length && bytes[at] <= BLANK) at++;
    this.at = at;
    if (at === length) return false;
    this.quoted = bytes[at] === QUOTE;
    this.escaped = false;
    if (this.quoted) {
      this.start = ++at;
      for (; at < length && bytes[at] !== QUOTE; at++) {
        if (bytes[at] !== BACKSLASH) continue;
        this.escaped = true;
        at++;
      }
      if (at >= length) {
        if (this.isLast) throw this.fault("a quote is never closed", "Close it.");
        return false;
      }
      this.end = at++;
    } else {
      this.start = at;
      while (at < length && bytes[at] !== delimiter && bytes[at] > BLANK) at++;
      this.end = at;
    }
    if (delimiter !== BLANK) while (at < length && bytes[at] <= BLANK) at++;
    if (at === length) {
      if (!this.isLast) return false;
    } else if (Math.max(BLANK, bytes[at++]) !== delimiter) {
      const found = `no ${quote(String.fromCharCode(delimiter))} follows the cell ${quote(this.text())}`;
      throw this.fault(found, "Put the delimiter between all cells and rows, and text in double quotes.");
    }
    this.at = at;
    return true;
  }

  text(): string {
    return this.bytes.toString("utf8", this.start, this.end);
  }

  fault(found: string, fix: string): InputError {
    return faultAt({ line: this.line + countLines(this.bytes.subarray(0, this.start)) }, found, fix);
  }
}
