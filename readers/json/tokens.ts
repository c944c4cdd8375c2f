import { jsonParser, type Token } from "stream-json/core/parser.js";
import { InputError } from "../../src/errors.js";
import { MAX_DEPTH, tooDeep } from "../limits.js";
import { decodeBytes, type Text, wholePieces } from "../text/blocks.js";

/** A string, which may run off the end of the piece, or one of the bare words that Python writes for numbers. */
const STRING_OR_WORD = /"[^"\\]*(?:\\.[^"\\]*)*(?:"|\\?$)|(-?Infinity|NaN)/g;

/** Pieces end at a newline or, on a long line, at a comma that is outside any string. */
function endOf(block: Buffer): number {
  let end = block.lastIndexOf("\n") + 1;
  for (let at = end, quoted = false; at < block.length; at++) {
    if (block[at] === 0x5c) at++;
    else if (block[at] === 0x22) quoted = !quoted;
    else if (block[at] === 0x2c && !quoted) end = at + 1;
  }
  return end;
}

/** The tokens of JSON or JSON Lines, a line at a time. Numbers stay text, so that they keep every digit. */
export async function eachToken(text: Text, take: (token: Token) => void, pause: () => Promise<void>): Promise<void> {
  const parse = jsonParser({ streamValues: false, jsonStreaming: true, maxDepth: MAX_DEPTH });
  let line = 1;
  try {
    for await (const piece of wholePieces(text, endOf)) {
      let content = decodeBytes(piece);
      if (/NaN|Infinity/.test(content))
        content = content.replace(STRING_OR_WORD, (all, word) => (word ? `"${word}"` : all));
      for (const part of content.split(/(?<=\n)/)) {
        const tokens = parse(part);
        if (typeof tokens === "object") for (const token of tokens.values) take(token);
        if (part.endsWith("\n")) line++;
      }
      await pause();
    }
    line--;
    const rest = parse(Symbol.for("object-stream.none") as never);
    if (typeof rest === "object") for (const token of rest.values) take(token);
  } catch (error) {
    const place = `line ${line}`;
    if (error instanceof InputError) throw new InputError(error.found, { file: text.path, place, ...error.context });
    if (/maxDepth/.test(String(error))) throw tooDeep({ file: text.path, place });
    if (!(error instanceof Error) || !/^parser/i.test(error.message)) throw error;
    throw new InputError(`this is not JSON (${error.message.replace(/^parser:? (cannot parse input: |has )?/i, "")})`, {
      file: text.path,
      place,
      fix: "Look for a missing or extra comma, a comment, a code fence or single quotes, and check that the file is whole.",
    });
  }
}
