import { InputError } from "../../errors.js";
import { type Field, findNamed, isScalar, requireField } from "../../model/columns.js";
import type { Stream } from "../../model/stream.js";

/** Each holds about 1 MB while it is gathered. */
const MOST_QUANTITIES = 64;

/** Something to describe: the rate of events, the rate of binned counts, or the values of a column. */
export interface Quantity {
  readonly name: string;
  readonly unit?: string;
  readonly kind: "photons" | "counts" | "values";
  /** Channels of counts, which are added, or the one column of values. */
  readonly columns: readonly string[];
  readonly error?: string;
  readonly exposure?: string;
  /** Rows are bins in time, and weigh as much as their exposed time. */
  readonly binned?: boolean;
  /** Values are sums over a bin, to be divided by its exposed time. */
  readonly summed?: boolean;
}

type Described = Pick<Stream, "kind" | "header">;

/** The named columns, or the default ones. */
export function quantitiesOf(input: Described, names: readonly string[]): Quantity[] {
  const { fields } = input.header;
  const quantities =
    names.length === 0
      ? defaultQuantities(input)
      : [...new Set(names.map((name) => requireField(fields, name)))].map((field) => quantityOf(input, field));
  if (quantities.length > 0 && quantities.length <= MOST_QUANTITIES) return quantities;
  throw new InputError(
    `stats takes 1 to ${MOST_QUANTITIES} columns of real numbers, and here are ${quantities.length}`,
    {
      fix: quantities.length > 0 ? "Name some under `columns`." : "Give it an input that has one.",
    },
  );
}

export function defaultQuantities(input: Described): Quantity[] {
  if (input.kind === "events") return [{ name: "rate", unit: "count/s", kind: "photons", columns: [] }];
  const scalars = input.header.fields.filter(isScalar);
  if (input.kind === "table") return scalars.map((field) => quantityOf(input, field));
  const measured = scalars.filter(({ role }) => role === "counts" || role === "sum" || role === "mean");
  const fields = measured.length > 0 ? measured : scalars.filter(({ role }) => role === undefined);
  const all = fields.map((field) => quantityOf(input, field));
  const channels = all.filter(({ kind }) => kind === "counts");
  if (channels.length < 2 || channels.some(({ exposure }) => exposure !== channels[0].exposure)) return all;
  const total = { ...channels[0], name: "counts", columns: channels.flatMap(({ columns }) => columns) };
  return [total, ...all.filter(({ kind }) => kind !== "counts")];
}

function quantityOf({ kind, header }: Described, field: Field): Quantity {
  const { name, unit, role } = field;
  if (!isScalar(field)) {
    throw new InputError(`column ${name} is not one real number a row`, { fix: "Choose other `columns` for stats." });
  }
  const plain = { name, unit, kind: "values", columns: [name] } as const;
  if (kind !== "series" && kind !== "bins") return plain;
  const exposure = findNamed(header.fields, field.exposure ?? "exposure")?.name;
  const error = field.error && findNamed(header.fields, field.error)?.name;
  const binned = !("sampled" in header && header.sampled);
  if (role === "counts") return { ...plain, unit: "count/s", kind: "counts", exposure, binned: true };
  if (role === "sum" && binned) return { ...plain, unit: `${unit ?? "1"}/s`, error, exposure, binned, summed: true };
  return role === "mean" || role === "sum" ? { ...plain, error, exposure, binned } : plain;
}
