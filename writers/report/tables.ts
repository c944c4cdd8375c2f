import type { Table } from "../../src/report/model.js";
import { formatNumber } from "../../src/report/text.js";

/** A table's cells as text, and for each column whether it holds only numbers. */
export function cellsOf({ columns, rows }: Table): { cells: string[][]; numeric: boolean[] } {
  const length = rows.reduce((most, row) => Math.max(most, row.length), columns?.length ?? 0);
  const isNumber = (cell: string | number = ""): boolean =>
    typeof cell === "number" || /^([<>−]?[\d.,×⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+%?)?$/.test(cell);
  const text = (cell: string | number = ""): string => (typeof cell === "number" ? formatNumber(cell) : cell);
  return {
    cells: rows.map((row) => Array.from({ length }, (_, i) => text(row[i]))),
    numeric: Array.from({ length }, (_, i) => columns !== undefined && rows.every((row) => isNumber(row[i]))),
  };
}
