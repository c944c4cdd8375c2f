// Astropy's ECSV: a table under a YAML header in comments.
import { parseDocument } from "yaml";
import * as z from "zod";
import { InputError } from "../../src/errors.js";
import { ARRAY_TYPES, type ValueType } from "../../src/model/columns.js";
import { tooDeep } from "../limits.js";
import { tooDeepAt } from "../text/yaml.js";
import { Cells } from "./cells.js";
import type { StatedTime } from "./table.js";
import type { Layout } from "./text-table.js";

const text = z.union([z.string(), z.number()]).transform(String);
const headerSchema = z.object({
  delimiter: z.enum([" ", ","]).default(" "),
  datatype: z.array(z.object({ name: text, datatype: z.string(), unit: text.nullish() })),
  meta: z.unknown().optional(),
});
const timeSchema = z.object({
  __class__: z.literal("astropy.time.core.Time"),
  format: z.string(),
  scale: z.string(),
  value: z.object({ name: z.string() }),
});

/** The entries of a mapping, ordered or not. */
function entriesOf(value: unknown): [string, unknown][] {
  if (value instanceof Map) return [...value];
  return Array.isArray(value) ? value.flatMap(entriesOf) : Object.entries(value ?? {});
}

function typeOf(datatype: string): ValueType {
  return Object.hasOwn(ARRAY_TYPES, datatype)
    ? (datatype as ValueType)
    : /^float/.test(datatype)
      ? "float64"
      : "string";
}

export function ecsvLayout(head: readonly string[]): Layout & { times: StatedTime[] } {
  const end = head.findIndex((line) => /^\s*[^#\s]/.test(line));
  const fault = (found: string): InputError => new InputError(found, { fix: "Write the table again with Astropy." });
  if (end < 0) throw fault("the ECSV header has no line of titles after it, or is over 512 KiB");
  const lines = head.slice(0, end).map((line) => line.trim());
  const yaml = lines
    .filter((line) => line !== "" && !/^(##|#\s*%ECSV)/.test(line))
    .map((line) => line.replace(/^# ?/, ""));
  if (tooDeepAt(yaml.join("\n")) !== undefined) throw tooDeep({ place: "the ECSV header" });
  const document = parseDocument(yaml.join("\n"), { logLevel: "silent" });
  const content = (): unknown => {
    try {
      return document.errors.length === 0 && document.toJS();
    } catch {
      return undefined;
    }
  };
  const { data } = headerSchema.safeParse(content());
  if (!data) throw fault("the ECSV header is not YAML with a list of columns under `datatype`");

  const titles = data.datatype.map(({ name, datatype, unit }) => ({
    name,
    type: typeOf(datatype),
    ...(unit && { unit }),
  }));
  const cells = new Cells(data.delimiter, "");
  cells.split(Buffer.from(`${head[end]}\n`));
  if (cells.rows !== 1 || titles.some(({ name }, column) => cells.text(cells.find(0, column)) !== name)) {
    throw fault(`the titles on line ${end + 1} are not the columns that the ECSV header lists`);
  }
  const serialized = new Map(entriesOf(data.meta)).get("__serialized_columns__");
  const times = entriesOf(serialized).flatMap(([, column]) => {
    const time = timeSchema.safeParse(column).data;
    return time ? [{ column: time.value.name, format: time.format, scale: time.scale }] : [];
  });
  return { delimiter: data.delimiter, skipLines: end + 1, titles, times };
}
