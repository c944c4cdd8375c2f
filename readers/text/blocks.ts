import { InputError } from "../../src/errors.js";
import { type Bytes, readRange } from "../bytes.js";

export const NEWLINE = 10;
const RETURN = 13;
const END_OF_DOS_FILE = 26;
const BLOCK_BYTES = 2 ** 19;
const MAX_PIECE_BYTES = 16 * 2 ** 20;

/** Text of any size, which can be read many times. */
export interface Text {
  readonly path: string;
  readonly bytes: Bytes;
  readonly signal?: AbortSignal;
}

export function utf16Of([a, b, c, d]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  return (a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d) ? "utf-16be" : undefined;
}

/** Numbers and keys are ASCII, so a legacy code page can only change comments and names. */
export function decodeBytes(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** The text in pieces, with no byte-order mark, with UTF-16 as UTF-8, and with a newline to end every line. */
export async function* textBlocks({ bytes, signal }: Text): AsyncGenerator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let returnsOnly = false;
  let last: number | undefined = NEWLINE;
  for (let at = 0; at < bytes.size; at += BLOCK_BYTES) {
    signal?.throwIfAborted();
    let block = await readRange(bytes, at, Math.min(BLOCK_BYTES, bytes.size - at));
    const isLast = at + BLOCK_BYTES >= bytes.size;
    if (at === 0 && utf16Of(block)) decoder = new TextDecoder(utf16Of(block));
    if (decoder) block = Buffer.from(decoder.decode(block, { stream: !isLast }));
    if (isLast && block.at(-1) === END_OF_DOS_FILE) block = block.subarray(0, -1);
    if (at === 0) {
      while (block.toString("latin1", 0, 3) === "\xef\xbb\xbf") block = block.subarray(3);
      returnsOnly = block.includes(RETURN) && !block.subarray(0, -1).includes(NEWLINE);
    }
    if (returnsOnly) for (let i = 0; i < block.length; i++) if (block[i] === RETURN) block[i] = NEWLINE;
    last = block.at(-1) ?? last;
    yield block;
  }
  if (last !== NEWLINE) yield Buffer.of(NEWLINE);
}

/** The text in pieces that end where `endOf` says: at most at the last newline, unless that is given. */
export async function* wholePieces(
  text: Text,
  endOf: (block: Buffer) => number = (block) => block.lastIndexOf(NEWLINE) + 1,
): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const block of textBlocks(text)) {
    const all = rest.length > 0 ? Buffer.concat([rest, block]) : block;
    const end = endOf(all);
    rest = all.subarray(end);
    requireShort(rest, text.path);
    if (end > 0) yield all.subarray(0, end);
  }
}

export function requireShort(rest: Buffer, file: string, place?: string): void {
  if (rest.length <= MAX_PIECE_BYTES) return;
  throw new InputError("a line is over 16 MiB, the limit", {
    file,
    place,
    fix: "Check the format, and that every quote is closed.",
  });
}

/** The first lines, enough to tell the format and the layout by. The last is cut short only if it is the only one. */
export async function headLines(text: Text): Promise<string[]> {
  for await (const block of textBlocks(text)) {
    const end = text.bytes.size > BLOCK_BYTES ? block.lastIndexOf(NEWLINE) : -1;
    return decodeBytes(end > 0 ? block.subarray(0, end) : block).split(/\r*\n/);
  }
  return [];
}
