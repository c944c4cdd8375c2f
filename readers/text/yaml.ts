import { Lexer, Parser } from "yaml";
import { MAX_DEPTH } from "../limits.js";

/** Shorter text costs little however it is nested. */
const LEAST_CHARS = 4096;

/** Where long YAML first nests past the limit. A full parse would take minutes to find that out. */
export function tooDeepAt(text: string): number | undefined {
  if (text.length < LEAST_CHARS) return undefined;
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > MAX_DEPTH + 2) return parser.offset;
  }
  return undefined;
}
