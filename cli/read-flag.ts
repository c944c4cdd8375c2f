import type { ReadOptions } from "../readers/options.js";
import { quote, UsageError } from "../src/errors.js";
import { tableFlag, textFlag } from "./flags.js";

export interface ReadFlags {
  table?: string | number;
  read?: string;
}

export const readFlags = {
  table: { ...tableFlag, describe: "A FITS table's name or HDU number, an HDF5 path, or a JSON key" },
  read: textFlag("read", 'Options as under `read` in a job, such as "scale: UTC, timeColumn: date"'),
};

/** What the flags say, still to be checked as a job's `read` is. */
export async function readOptionsOf({ table, read }: ReadFlags): Promise<ReadOptions> {
  const chosen = table === undefined ? {} : { table };
  if (read === undefined) return chosen;
  const { parseDocument, visit } = await import("yaml");
  const document = parseDocument(read.trim().startsWith("{") ? read : `{${read}}`);
  if (document.errors.length > 0) {
    throw new UsageError(`--read is ${quote(read)}, which is not YAML`, {
      fix: 'Write it like "scale: UTC, lenient: true".',
    });
  }
  visit(document, {
    Scalar(_, node) {
      // An epoch has more digits than a double.
      if (typeof node.value === "number" && (node.source?.length ?? 0) > 15) node.value = node.source;
    },
  });
  return { ...document.toJS(), ...chosen };
}
