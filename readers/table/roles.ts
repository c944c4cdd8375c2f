// Says how binning treats each column of a table, by its name.
import { InputError, quote } from "../../src/errors.js";
import { type Column, doubles, type Field, isScalar } from "../../src/model/columns.js";
import { EXPOSURE_FIELD, SPOILED_FIELD, WIDTH_FIELD } from "../../src/model/series.js";
import type { Chunk } from "../../src/model/stream.js";

const COUNTS = /^counts?(_\w+)?$/i;
const ERROR = /^(?:(.+)_(?:err|error|sigma|unc)|e_(.+)|err|error)$/i;
const MEASURE = /(^|_)(flux|rate|mag|magnitude|value|counts?|strain|signal)(_|$)/i;

export function isNumeric({ type, list }: Field): boolean {
  return type !== "string" && type !== "bool" && !list;
}

/** Whether rows with these columns are measurements of something, and not a list of things that happened. */
export function holdsMeasures(fields: readonly Field[]): boolean {
  return fields.some((field) => isNumeric(field) && MEASURE.test(field.name));
}

export interface Roles {
  readonly fields: readonly Field[];
  convert(chunk: Chunk): Chunk;
}

/**
 * With `ours`, the table is one that baryframe wrote, and its exposure, width and samples mean what they do in a frame.
 * Anyone else's columns of those names are kept under others.
 */
export function withRoles(given: readonly Field[], ours: boolean, width: Field | undefined): Roles {
  const values = given.filter(
    (field) =>
      isNumeric(field) && field !== width && !ERROR.test(field.name) && !/^(exposure|samples$)/.test(field.name),
  );
  const exact = new Map(values.map((field) => [field.name, field]));
  const folded = new Map(values.toReversed().map((field) => [field.name.toLowerCase(), field]));
  const ownerOf = ({ name }: Field): Field | undefined => {
    const match = ERROR.exec(name);
    const stem = match?.[1] ?? match?.[2];
    return stem
      ? (exact.get(stem) ?? folded.get(stem.toLowerCase()))
      : match
        ? (values.find((field) => MEASURE.test(field.name)) ?? values[0])
        : undefined;
  };
  const errors = new Map<Field | undefined, Field>();
  for (const field of given.filter((each) => isScalar(each) && isNumeric(each)).reverse())
    errors.set(ownerOf(field), field);
  const errorOf = (field: Field): Field | undefined => (isScalar(field) ? errors.get(field) : undefined);
  const byName = new Map(given.map((field) => [field.name, field]));
  const fields = given.map((field): Field => {
    const { name, type } = field;
    if (field === width) return WIDTH_FIELD;
    if (name === SPOILED_FIELD.name && type === "bool") return SPOILED_FIELD;
    if (ours && isNumeric(field) && /^exposure(_|$)/.test(name)) return { ...EXPOSURE_FIELD, name };
    if (ours && isNumeric(field) && name === "samples") return { name, type: "uint32", role: "samples" };
    if (/^(exposure|width|samples|spoiled|time_ns)$/.test(name)) return { ...field, name: `input_${name}` };
    if (!isNumeric(field)) return field;
    const owner = ownerOf(field);
    const isCounts = (each: Field): boolean => COUNTS.test(each.name) && isScalar(each) && each.type.includes("int");
    if (owner && errorOf(owner) === field) return isCounts(owner) ? field : { ...field, role: "error" };
    const own = ours ? byName.get(`exposure_${name.replace(/^counts_/, "")}`) : undefined;
    const exposure = own && { exposure: own.name };
    if (isCounts(field)) return { name, type: "uint32", unit: "count", role: "counts", ...exposure };
    const error = errorOf(field);
    return { ...field, role: COUNTS.test(name) ? "sum" : "mean", ...exposure, ...(error && { error: error.name }) };
  });
  const convert = ({ length, columns }: Chunk): Chunk => ({
    length,
    columns: Object.fromEntries(fields.map((field, i) => [field.name, asField(columns[given[i].name], field)])),
  });
  return { fields, convert };
}

function asField(column: Column, { name, role }: Field): Column {
  if (role === "width") return { values: doubles(column) };
  if (role === "exposure") return { values: new Float32Array(doubles(column)) };
  if (role !== "counts" && role !== "samples") return column;
  const values = doubles(column);
  const counts = new Uint32Array(values);
  const bad = values.findIndex((value, i) => value !== counts[i]);
  if (bad < 0) return { values: counts };
  throw new InputError(
    `column ${quote(name)} holds ${Number.isNaN(values[bad]) ? "an empty cell" : values[bad]}, which is no count`,
    {
      fix: `Correct it, or read the column as sums with \`read: {types: {${name}: float64}}\`.`,
    },
  );
}
