import { InputError } from "../errors.js";
import { countBelow } from "../numerics/search.js";
import { sumCounts } from "../simd/loops.js";
import type { ArrayType } from "../simd/slots.js";
import type { IntervalSet } from "../time/intervals.js";
import type { Account } from "./account.js";
import { type Field, mapColumns, type Values } from "./columns.js";
import { type Loan, mapChunks } from "./loans.js";
import { concat, concatColumn, copyColumn, gather, rowsOf, sliceColumn, takeColumn } from "./rows.js";
import { type Chunk, isTimed, originNs, type RowStream, type Stream, type TimedChunk, timeNsAt } from "./stream.js";

export function sliceChunk(chunk: Chunk, from: number, to: number): Chunk {
  return { length: to - from, columns: mapColumns(chunk.columns, (column) => sliceColumn(column, from, to)) };
}

export function takeChunk(chunk: Chunk, rows: Uint32Array): Chunk {
  return { length: rows.length, columns: mapColumns(chunk.columns, (column) => takeColumn(column, rows)) };
}

function concatChunks(chunks: readonly Chunk[]): Chunk {
  return {
    length: chunks.reduce((sum, chunk) => sum + chunk.length, 0),
    columns: mapColumns(chunks[0].columns, (_, name) => concatColumn(chunks.map((chunk) => chunk.columns[name]))),
  };
}

export function sliceTimed(chunk: TimedChunk, from: number, to: number): TimedChunk {
  return { ...sliceChunk(chunk, from, to), originS: chunk.originS, timeNs: chunk.timeNs.subarray(from, to) };
}

export function takeTimed(chunk: TimedChunk, rows: Uint32Array): TimedChunk {
  return { ...takeChunk(chunk, rows), originS: chunk.originS, timeNs: gather(chunk.timeNs, rows) };
}

/** takeTimed, into lent arrays. They are asked for at the chunk's length, which varies less than what is kept. */
function takeOnLoan(chunk: TimedChunk, rows: Uint32Array, loan: Loan): TimedChunk {
  if (!loan.isTaken) return takeTimed(chunk, rows);
  const columns = mapColumns(chunk.columns, (column, name) => {
    const { values, offsets } = column;
    const type = values.constructor as ArrayType<Values>;
    return takeColumn(column, rows, offsets ? undefined : loan.column(name, type, values.length));
  });
  const timeNs = gather(chunk.timeNs, rows, loan.array("time", Float64Array, chunk.length).subarray(0, rows.length));
  return { length: rows.length, columns, originS: chunk.originS, timeNs };
}

/** For a user's function, which may keep what it is shown although the chunk is only lent. */
export function copyChunk<C extends Chunk & Partial<TimedChunk>>(chunk: C): C {
  const times = chunk.timeNs && { timeNs: chunk.timeNs.slice() };
  return { ...chunk, ...times, columns: mapColumns(chunk.columns, copyColumn) };
}

/** Two chunks that are close in time, end to end, on the second one's origin. */
export function concatTimed(first: TimedChunk, second: TimedChunk): TimedChunk {
  const shiftNs = (first.originS - second.originS) * 1e9;
  const timeNs = concat([first.timeNs.map((time) => time + shiftNs), second.timeNs]);
  return { ...concatChunks([first, second]), originS: second.originS, timeNs };
}

/** Rows of one time keep their order. */
export function inTimeOrder(chunk: TimedChunk): TimedChunk {
  const { timeNs } = chunk;
  let row = 1;
  while (row < timeNs.length && timeNs[row] >= timeNs[row - 1]) row++;
  if (row >= timeNs.length) return chunk;
  const order = new Uint32Array(timeNs.length).map((_, index) => index);
  return takeTimed(
    chunk,
    order.sort((a, b) => timeNs[a] - timeNs[b] || a - b),
  );
}

/** The columns whose sum is what the accounting counts. With none, it counts rows. */
export function talliedFields(fields: readonly Field[]): Field[] {
  return fields.filter((field) => field.role === "counts" || field.role === "samples");
}

/** What a chunk holds in the unit of the accounting: photons for events and counts, otherwise rows. */
export function tally(fields: readonly Field[], chunk: Chunk): number {
  const tallied = talliedFields(fields);
  let total = tallied.length === 0 ? chunk.length : 0;
  for (const { name } of tallied) total += sumCounts(chunk.columns[name].values as Uint32Array);
  return total;
}

/** What writing a chunk of this stream adds to the accounting. */
export function tallyWritten(stream: Stream, chunk: Chunk): number {
  return !isTimed(stream) && stream.header.statistic ? 0 : tally(stream.header.fields, chunk);
}

/** 1 for each row whose time is in the set, or undefined if every row's is. */
export function maskWithin(chunk: TimedChunk, intervals: IntervalSet): Uint8Array | undefined {
  const origin = originNs(chunk);
  const parts = intervals.within(timeNsAt(chunk, 0), timeNsAt(chunk, chunk.length - 1) + 1n);
  const ranges = parts.map((part) => part.map((edge) => countBelow(chunk.timeNs, Number(edge - origin))));
  if (ranges.length === 1 && ranges[0][1] - ranges[0][0] === chunk.length) return undefined;
  const mask = new Uint8Array(chunk.length);
  for (const [from, to] of ranges) mask.fill(1, from, to);
  return mask;
}

/**
 * Keeps the rows for which `test` gives a non-zero entry (or all, if it gives undefined), and accounts for the rest
 * under `reason`.
 */
export function keepRows<S extends RowStream>(
  input: S,
  reason: string,
  test: (chunk: TimedChunk) => Uint8Array | undefined,
): S {
  return siftRows(input, reason, (chunk) => test(copyChunk(chunk)));
}

/** keepRows for a test that keeps no part of a chunk. */
export function siftRows<S extends RowStream>(
  input: S,
  reason: string,
  test: (chunk: TimedChunk) => Uint8Array | undefined,
): S {
  const account: Account = input.account.branch();
  const { fields } = input.header;
  const chunks = mapChunks(input.chunks, (chunk, loan) => {
    if (chunk.length === 0) return undefined;
    const mask = test(chunk);
    if (mask && mask.length !== chunk.length) {
      throw new InputError(`the test for "${reason}" gave ${mask.length} answers for ${chunk.length} rows`);
    }
    const rows = mask && rowsOf(mask, loan.array("rows", Uint32Array, mask.length + 1));
    if (!rows || rows.length === chunk.length) return chunk;
    const kept = takeOnLoan(chunk, rows, loan);
    account.drop(reason, tally(fields, chunk) - tally(fields, kept));
    return kept.length > 0 ? kept : undefined;
  });
  return { ...input, account, chunks };
}

/** The stream with only the rows in `intervals`. */
export function keepWithin<S extends RowStream>(input: S, reason: string, intervals: IntervalSet): S {
  return siftRows(input, reason, (chunk) => maskWithin(chunk, intervals));
}
