// Lays the arrays of a JSON document out as CSV in a temporary file, so that the slow parse is made only once.
import type { Token } from "stream-json/core/parser.js";
import { InputError } from "../../src/errors.js";
import { type Bytes, inMemory, OpenFile } from "../bytes.js";
import { requireFewColumns } from "../limits.js";
import type { Text } from "../text/blocks.js";
import { eachToken } from "./tokens.js";

/** Arrays and values outside any array, which are held in memory. */
const MAX_LOOSE_VALUES = 100_000;

/** The records of one array, as the bytes [from, to) of the spool. */
export interface Sheet {
  /** The array's keys from the root, joined by dots. Empty for the root itself, and for JSON Lines. */
  readonly key: string;
  /** Paths within a record: "" for a bare value, ".a.b" for keys, "[1]" for an element. */
  readonly columns: Map<string, number>;
  readonly from: number;
  to: number;
  rows: number;
}

export interface Spooled {
  readonly bytes: Bytes;
  readonly sheets: readonly Sheet[];
  /** Values outside any array, by key. */
  readonly scalars: ReadonlyMap<string, string>;
}

interface Level {
  readonly path: string;
  /** Elements so far, in an array. */
  count?: number;
  key?: string;
}

/** With `lines`, each value at the root is a record. Otherwise each element of an outermost array is. */
export async function spoolJson(text: Text, lines: boolean): Promise<Spooled> {
  const sheets: Sheet[] = [];
  const scalars = new Map<string, string>();
  const levels: Level[] = [];
  let [pending, size, roots] = ["", 0, 0];
  let file: OpenFile | undefined;
  let sheet: Sheet | undefined;
  let recordDepth = 0;
  let record: string[] = [];
  const open = (key: string): void => {
    sheet = { key, columns: new Map(), from: size, to: size, rows: 0 };
    sheets.push(sheet);
    recordDepth = levels.length;
  };
  const nextPath = (): string => {
    const level = levels.at(-1);
    if (!lines && !level && roots++ > 0)
      throw new InputError("a second JSON value starts here", {
        fix: "Put each record on a line of its own, or all in one array.",
      });
    if (!level || (sheet && levels.length === recordDepth)) return "";
    return level.count === undefined ? `${level.path}.${level.key}` : `${level.path}[${++level.count}]`;
  };
  const ended = (): void => {
    if (!sheet || levels.length > recordDepth) return;
    const line = `${record.join(",") || '""'}\n`;
    pending += line;
    size += Buffer.byteLength(line);
    sheet.to = size;
    sheet.rows++;
    record = [];
  };
  const put = (value: string, isString: boolean): void => {
    const path = nextPath();
    if (!sheet) return void scalars.set(path.slice(1), value);
    const column = sheet.columns.get(path) ?? sheet.columns.size;
    requireFewColumns(column + 1);
    sheet.columns.set(path, column);
    record[column] = isString ? `"${value.replaceAll('"', '""')}"` : value;
    ended();
  };
  const take = (token: Token): void => {
    if (sheets.length + scalars.size > MAX_LOOSE_VALUES)
      throw new InputError(`there are over ${MAX_LOOSE_VALUES} keys outside any array, the limit`, {
        fix: "Put the records in an array.",
      });
    if (token.name === "keyValue") levels[levels.length - 1].key = token.value;
    else if (token.name === "startObject") levels.push({ path: nextPath() });
    else if (token.name === "startArray") {
      const path = nextPath();
      levels.push({ path, count: 0 });
      if (!sheet) open(path.slice(1));
    } else if (token.name === "endObject" || token.name === "endArray") {
      levels.pop();
      if (levels.length < recordDepth) sheet = undefined;
      ended();
    } else if ("value" in token) put(String(token.value ?? ""), token.value === null || token.name === "stringValue");
  };
  const flush = async (): Promise<void> => {
    if (!file && size < 2 ** 22) return;
    file ??= OpenFile.temporary();
    await file.append(Buffer.from(pending));
    pending = "";
  };
  try {
    if (lines) open("");
    await eachToken(text, take, flush);
    await flush();
  } catch (error) {
    file?.close();
    throw error;
  }
  return { bytes: file ?? inMemory(Buffer.from(pending)), sheets, scalars };
}
