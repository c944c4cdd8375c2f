import { expect } from "vitest";
import { Account } from "../../src/model/account.js";
import { sliceChunk, tally, tallyWritten } from "../../src/model/chunks.js";
import { ARRAY_TYPES, cellsPerRow } from "../../src/model/columns.js";
import { EXPOSURE_FIELD } from "../../src/model/series.js";
import { Grid } from "../../src/time/grid.js";
import { IntervalSet } from "../../src/time/intervals.js";
import { Rational } from "../../src/time/rational.js";
import { range } from "../support/streams.js";

export const EPOCH = "1400000000.123456789";
export const VALUE = { name: "value", type: "float64", unit: "strain", role: "mean" };
export const COMPLEX = { ...VALUE, complex: true, shape: [2] };

/** The Park-Miller generator on a sine and an offset, as in scripts/make-signal-fixtures.py. */
export function noise(seed, length) {
  let state = seed;
  return range(length, (n) => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 - 0.25 + Math.sin(0.37 * n);
  });
}

/** A synthetic series. `values` is flat; `more` is `[field, values]` pairs; `skip` is rows that are in no chunk. */
export function series(values, given = {}) {
  const { field = VALUE, more = [], step = "1/1024", origin = EPOCH, first = 0n, chunkRows = 1000, skip = [] } = given;
  const length = values.length / cellsPerRow(field);
  const all = [[field, values], ...more, [EXPOSURE_FIELD, given.exposure ?? range(length, () => 1)]];
  const fields = all.map(([each]) => each);
  const columns = all.map(([each, cells]) => [
    each.name,
    { width: cellsPerRow(each), values: ARRAY_TYPES[each.type].from(cells) },
  ]);
  const account = new Account();
  async function* chunks() {
    for (let from = 0, to = 0; from < length; from = Math.max(to, from + 1)) {
      for (to = from; to < length && to - from < chunkRows && !skip.includes(to); ) to++;
      const chunk = { ...sliceChunk({ columns: Object.fromEntries(columns) }, from, to), index: first + BigInt(from) };
      account.read(tally(fields, chunk));
      if (to > from) yield chunk;
    }
  }
  const grid = new Grid(Rational.from(origin), Rational.from(step));
  const header = {
    ...{ fields, source: { file: "synthetic.txt" }, history: [], scale: "TT", place: "local", corrections: [] },
    ...{ domain: "time", grid, sampled: true, goodTimeIs: "applied", exposureIsGoodTime: false },
    goodTime: IntervalSet.of([[grid.edgeNs(first), grid.edgeNs(first + BigInt(length))]]),
    ...given.header,
  };
  return { kind: "series", header, account, chunks: chunks() };
}

/** Reads any stream to its end: flat columns by name, a series' indexes, and the account. */
export async function drain(stream) {
  const columns = Object.fromEntries(stream.header.fields.map(({ name }) => [name, []]));
  const indexes = [];
  let written = 0;
  for await (const chunk of stream.chunks) {
    written += tallyWritten(stream, chunk);
    for (const field of stream.header.fields) {
      const { values } = chunk.columns[field.name];
      if (!(values instanceof ARRAY_TYPES[field.type]) || values.length !== chunk.length * cellsPerRow(field)) {
        throw new Error(`${field.name} is not what the header says`);
      }
      for (const value of values) columns[field.name].push(value);
    }
    for (let row = 0; row < chunk.length && stream.kind === "series"; row++) indexes.push(chunk.index + BigInt(row));
  }
  const { header, account } = stream;
  return {
    ...columns,
    indexes,
    header,
    accounting: account.settle(written),
    warnings: account.warnings,
    results: account.results,
  };
}

/** The largest difference, which is NaN if any is. */
export function worst(actual, expected) {
  expect(actual).toHaveLength(expected.length);
  return actual.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
}

export const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
export const cell = (values, width, which) => values.filter((_, i) => i % width === which);
