// A lane is one real number for each row: a cell of a column, or one part of a complex cell.
import { InputError } from "../../errors.js";
import type { Account } from "../../model/account.js";
import { type Column, type Columns, cellsPerRow, doubles, type Field } from "../../model/columns.js";

export type Lanes = readonly Float64Array[];

/** Each has buffers and a state of its own. */
const MAX_LANES = 2 ** 16;

export function isSummed({ role }: Field): boolean {
  return role === "counts" || role === "sum";
}

/** The columns that hold the signal. */
export function valueFields(stage: string, fields: readonly Field[]): Field[] {
  const values = fields.filter((field) => (isSummed(field) || field.role === "mean") && isNumeric(field));
  if (laneCount(values) > MAX_LANES) {
    throw new InputError(`a row has ${laneCount(values)} values, and the limit of ${stage} is ${MAX_LANES}`, {
      fix: "Select fewer columns, or check the length of the input's vectors.",
    });
  }
  if (values.length > 0) return values;
  const names = fields.map(({ name }) => name).join(", ");
  throw new InputError(`${stage} finds no counts or values among the columns (${names})`, {
    fix: "Keep one in any select stage before it.",
  });
}

/** Columns share one frequency axis, so one that is complex makes it two-sided for all. */
export function warnOfMixedSides(stage: string, values: readonly Field[], account: Account): void {
  const real = values.filter(({ complex }) => !complex).map(({ name }) => name);
  if (real.length === 0 || real.length === values.length) return;
  account.warn(
    `${stage} gives two-sided results for ${real.join(", ")} too, since other columns are complex. For one-sided ones, select the real columns first.`,
  );
}

export function isNumeric({ type, list }: Field): boolean {
  return type !== "string" && type !== "bool" && !list;
}

export function laneCount(fields: readonly Field[]): number {
  return fields.reduce((sum, field) => sum + cellsPerRow(field), 0);
}

export function emptyLanes(count: number, length: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(length));
}

/** A column of doubles gives its own array, so never write into a lane. */
export function lanesOf(fields: readonly Field[], columns: Columns): Float64Array[] {
  return fields.flatMap((field) => {
    const column = columns[field.name];
    const plain = !column.valid && !field.type.endsWith("64");
    const [values, width] = [
      plain ? new Float64Array(column.values as Float32Array) : doubles(column),
      cellsPerRow(field),
    ];
    if (width === 1) return [values];
    return emptyLanes(width, values.length / width).map((lane, cell) => {
      for (let row = 0; row < lane.length; row++) lane[row] = values[row * width + cell];
      return lane;
    });
  });
}

export function columnsOf(fields: readonly Field[], lanes: Lanes): Record<string, Column> {
  let next = 0;
  const columns = fields.map((field) => {
    const width = cellsPerRow(field);
    const own = lanes.slice(next, next + width);
    next += width;
    return [field.name, { width, values: interleaved(own) }] as const;
  });
  return Object.fromEntries(columns);
}

export function interleaved(lanes: Lanes): Float64Array {
  if (lanes.length === 1) return lanes[0];
  const values = new Float64Array(lanes.length * lanes[0].length);
  for (const [cell, lane] of lanes.entries()) {
    for (let row = 0; row < lane.length; row++) values[row * lanes.length + cell] = lane[row];
  }
  return values;
}

/** One real or complex number for each row. */
export interface Cell {
  readonly field: Field;
  /** Its lane, or that of its real part. The imaginary part is in the next. */
  readonly lane: number;
}

export function cellsOf(fields: readonly Field[]): Cell[] {
  const owners = fields.flatMap((field) => Array.from({ length: cellsPerRow(field) }, (_, part) => ({ field, part })));
  return owners.flatMap(({ field, part }, lane) => (field.complex && part % 2 === 1 ? [] : [{ field, lane }]));
}

/** A column of doubles with one real or complex number for each cell of `field`. */
export function resultField(field: Field, complex: boolean, changes: Partial<Field> = {}): Field {
  const cells = field.complex ? (field.shape ?? []).slice(1) : (field.shape ?? []);
  const shape = complex ? [2, ...cells] : cells;
  return {
    name: field.name,
    type: "float64",
    unit: field.unit,
    role: isSummed(field) ? "sum" : "mean",
    ...(shape.length > 0 && { shape }),
    ...(complex && { complex }),
    ...changes,
  };
}

/** A result has the bare name where there is one column of values, and that column's name too where there are more. */
export function resultName(name: string, field: Field, values: readonly Field[]): string {
  return values.length === 1 ? name : `${name}_${field.name}`;
}

/** The samples that a stage still needs, with room to add more. */
export class Backlog {
  lanes: Float64Array[];
  length = 0;

  constructor(count: number) {
    this.lanes = emptyLanes(count, 0);
  }

  /** Without lanes, adds zeros. */
  append(count: number, lanes?: Lanes): void {
    const end = this.length + count;
    this.lanes = this.lanes.map((held, i) => {
      const lane = end <= held.length ? held : new Float64Array(Math.ceil(1.5 * end));
      if (lane !== held) lane.set(held.subarray(0, this.length));
      if (lanes) lane.set(lanes[i], this.length);
      else lane.fill(0, this.length, end);
      return lane;
    });
    this.length = end;
  }

  dropFirst(count: number): void {
    if (count > 0) for (const lane of this.lanes) lane.copyWithin(0, count, this.length);
    this.length -= count;
  }
}
