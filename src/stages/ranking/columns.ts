// The columns of trigger and candidate tables, under sngl_inspiral's names.
import { InputError, quote } from "../../errors.js";
import type { Account } from "../../model/account.js";
import { type Column, doubles, type Field, findNamed, isScalar, requireField } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";

export type NumberReader = (chunk: Chunk) => Float64Array;

const decoder = new TextDecoder();

export function textAt({ values, offsets = new Int32Array() }: Column, row: number): string {
  return decoder.decode(values.subarray(offsets[row], offsets[row + 1])).trim();
}

/** Nulls are NaN. Without a `fallback` for all rows, the column must be there. */
export function numberColumn(fields: readonly Field[], name: string, fallback?: number): NumberReader {
  if (fallback !== undefined && !findNamed(fields, name))
    return ({ length }) => new Float64Array(length).fill(fallback);
  const field = requireField(fields, name);
  if (isScalar(field)) return ({ columns }) => doubles(columns[field.name]);
  // A text table cannot tell the type of a column whose cells are all empty.
  return ({ columns, length }) =>
    new Float64Array(length).map((_, row) => {
      if (field.type === "string" && textAt(columns[field.name], row) === "") return Number.NaN;
      throw new InputError(`column ${quote(field.name)} is not one number a row`, { fix: "Check its cells." });
    });
}

/** In sngl_inspiral, gstlal keeps the template's number in Gamma0. */
export function templateColumn(fields: readonly Field[]): NumberReader {
  return numberColumn(
    fields,
    !findNamed(fields, "template_id") && findNamed(fields, "Gamma0") ? "Gamma0" : "template_id",
  );
}

/** GPS seconds and nanoseconds apart, so that differences are exact. */
export function timeColumns(
  fields: readonly Field[],
  prefix: string,
): [seconds: NumberReader, nanoseconds: NumberReader] {
  const name = `${prefix}end_time`;
  if (requireField(fields, name).type === "float32") {
    throw new InputError(`column ${name} has single precision, which cannot hold a GPS time`, {
      fix: "Store it as an integer.",
    });
  }
  return [numberColumn(fields, name), numberColumn(fields, `${name}_ns`, 0)];
}

export function chiSquaredColumn(fields: readonly Field[], prefix: string, account: Account): NumberReader {
  const [chiSquared, degrees] = [numberColumn(fields, `${prefix}chisq`), numberColumn(fields, `${prefix}chisq_dof`, 1)];
  return (chunk) => {
    if (degrees(chunk).some((count) => count > 1)) {
      account.warn("chisq is taken to be reduced already, as gstlal writes it, although chisq_dof is above 1.");
    }
    return chiSquared(chunk);
  };
}

/** For each row, the place of its instrument in the list, or -1. */
export function instrumentColumn(
  fields: readonly Field[],
  instruments: readonly string[],
): (chunk: Chunk) => Int8Array {
  const { name, type } = requireField(fields, "ifo");
  if (type !== "string") throw new InputError(`column ${name} is not text`, { fix: "Write names such as H1." });
  const codes = instruments.map((each) => 256 * each.charCodeAt(0) + each.charCodeAt(1));
  return ({ columns, length }) => {
    const { values, offsets = new Int32Array() } = columns[name];
    return new Int8Array(length).map((_, row) => {
      const at = offsets[row];
      const place = offsets[row + 1] - at === 2 ? codes.indexOf(256 * Number(values[at]) + Number(values[at + 1])) : -1;
      return place >= 0 ? place : instruments.indexOf(textAt(columns[name], row).toUpperCase());
    });
  };
}

/** The same fault, at a row counted from 1. */
export function atRow(error: unknown, row: number): unknown {
  if (!(error instanceof InputError)) return error;
  const { file, fix } = error.context;
  return new InputError(file ? `${file}: ${error.found}` : error.found, { place: `row ${row}`, fix });
}
