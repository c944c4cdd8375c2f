// Limits that several formats share. docs/limits.md lists them all.
import { type ErrorContext, InputError } from "../src/errors.js";

export const MAX_COLUMNS = 10_000;
export const MAX_DEPTH = 64;
/** Data up to this size may come from a file of any size. */
const FREELY_INFLATED_BYTES = 256 * 2 ** 20;

export function requireFewColumns(count: number, where: ErrorContext = {}): void {
  if (count <= MAX_COLUMNS) return;
  throw new InputError(`there are over ${MAX_COLUMNS} columns, the limit`, {
    fix: "Write a row for each record, or split the table.",
    ...where,
  });
}

export function tooDeep(where: ErrorContext): InputError {
  return new InputError(`there are over ${MAX_DEPTH} levels of nesting, the limit`, {
    ...where,
    fix: "Check that the brackets are closed.",
  });
}

/** A small file must not fill the disk or the day. */
export function requireModestInflation(bytes: number, storedBytes: number, times: number, where: ErrorContext): void {
  if (bytes <= Math.max(FREELY_INFLATED_BYTES, times * storedBytes)) return;
  throw new InputError(`the data inflate past 256 MiB and to over ${times} times their stored size, the limit`, where);
}
