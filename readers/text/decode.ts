import { readFile, stat } from "node:fs/promises";
import { InputError } from "../../src/errors.js";
import { explainFileError } from "../../src/file-errors.js";
import { decodeBytes, utf16Of } from "./blocks.js";

/** Jobs, par files, clock tables and interval lists are read whole. */
const MAX_TEXT_BYTES = 64 * 2 ** 20;
const MAX_TEXT_LINES = 2_000_000;

export async function readTextFile(path: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_TEXT_BYTES) {
      throw new InputError("the file is over 64 MiB, the limit for this kind of text", {
        file: path,
        fix: "Check that the path names the right file.",
      });
    }
    const text = decodeText(await readFile(path), path);
    for (let at = text.indexOf("\n"), lines = 1; at >= 0; at = text.indexOf("\n", at + 1)) {
      if (lines++ <= MAX_TEXT_LINES) continue;
      throw new InputError(`the file has over ${MAX_TEXT_LINES} lines, the limit for this kind of text`, {
        file: path,
        fix: "Check that the path names the right file, or split it.",
      });
    }
    return text;
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** Text as people save it (UTF-8 or UTF-16, a byte-order mark, any line ending), with plain newlines. */
function decodeText(bytes: Uint8Array, file: string): string {
  const text = decode(bytes).replace(/^\uFEFF+/, "");
  if (text.includes("\0")) {
    throw new InputError("this is not a text file", { file, fix: "Check the path, or save the file as UTF-8." });
  }
  // biome-ignore lint/suspicious/noControlCharactersInRegex: DOS editors end a file with Ctrl-Z.
  return text.replace(/\r+\n|\r/g, "\n").replace(/\x1a$/, "");
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Of(bytes);
  return wide ? new TextDecoder(wide).decode(bytes) : decodeBytes(bytes);
}
