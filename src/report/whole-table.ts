import { copyChunk } from "../model/chunks.js";
import { doubles } from "../model/columns.js";
import { concat } from "../model/rows.js";
import type { Chunk } from "../model/stream.js";
import type { Gatherer, Product } from "./section.js";

/** Keeps every row, so it is only for a table whose stage limits its size. Gives a column by name. */
export function gatherWholeTable(_: Product): Gatherer<(column: string) => Float64Array> {
  const chunks: Chunk[] = [];
  const column = (name: string): Float64Array =>
    chunks.length === 1
      ? doubles(chunks[0].columns[name])
      : concat([new Float64Array(), ...chunks.map(({ columns }) => doubles(columns[name]))]);
  return { see: (chunk) => void chunks.push(copyChunk(chunk)), finish: () => column };
}

export function hasColumns({ kind, header }: Product, ...names: string[]): boolean {
  return kind === "table" && names.every((name) => header.fields.some((field) => field.name === name));
}

/** A grid whose rows are `columns` long, with blocks of cells made into one so that it fits `most` columns and rows. */
export function pool(
  values: ArrayLike<number>,
  columns: number,
  most: readonly [columns: number, rows: number],
  join: (a: number, b: number) => number,
): { values: Float64Array; columns: number } {
  const rows = values.length / columns;
  const [across, up] = [Math.min(columns, most[0]), Math.min(rows, most[1])];
  const pooled = new Float64Array(across * up).fill(Number.NaN);
  for (let row = 0, i = 0; row < rows; row++) {
    const base = Math.floor((row * up) / rows) * across;
    for (let column = 0; column < columns; column++, i++) {
      const at = base + Math.floor((column * across) / columns);
      if (!Number.isNaN(values[i])) pooled[at] = Number.isNaN(pooled[at]) ? values[i] : join(pooled[at], values[i]);
    }
  }
  return { values: pooled, columns: across };
}
