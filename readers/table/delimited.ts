import { type Bytes, openBytes } from "../bytes.js";
import { type Input, type ReadOptions, type ResolvedReadOptions, readSchema } from "../options.js";
import { headLines } from "../text/blocks.js";
import { layoutOf } from "./layout.js";
import { tableStream } from "./stream.js";
import { type RaggedRows, requireTypedColumns, textTable } from "./text-table.js";

/** CSV, TSV, blank-separated text and ECSV. */
export async function openDelimited(
  path: string,
  bytes: Bytes,
  options: ResolvedReadOptions,
  ragged?: RaggedRows,
): Promise<Input> {
  const text = { path, bytes, signal: options.signal };
  const head = await headLines(text);
  const warnings: string[] = [];
  const isEcsv = /^\s*#\s*%ECSV/.test(head.find((line) => line.trim()) ?? "");
  const ecsv = isEcsv ? (await import("./ecsv.js")).ecsvLayout(head) : undefined;
  const layout = ecsv ?? layoutOf(head, options, (message) => warnings.push(message));
  const table = { ...(await textTable(text, layout, options, ragged)), times: ecsv?.times };
  requireTypedColumns(table, options);
  for (const message of warnings) table.account.warn(message);
  const originalHeader = head.slice(0, layout.skipLines);
  return { format: "csv", stream: await tableStream(table, options), originalHeader, close: () => bytes.close() };
}

/** A plain text table whose rows stand alone, so that one of the wrong width need not stop the others. */
export async function openRagged(path: string, types: ReadOptions["types"], ragged: RaggedRows): Promise<Input> {
  const bytes = await openBytes(path, () => true);
  try {
    return await openDelimited(path, bytes, readSchema.parse({ kind: "table", types }), ragged);
  } catch (error) {
    bytes.close();
    throw error;
  }
}
