// What CSV and JSON Lines share: a line for each row, led by its exact time.
import type { Column, Field } from "../../src/model/columns.js";
import {
  type Chunk,
  type SeriesChunk,
  type SpectrumStream,
  type Stream,
  type TimedChunk,
  timeNsAt,
} from "../../src/model/stream.js";
import { formatNs } from "../../src/time/axis.js";
import type { Grid } from "../../src/time/grid.js";

const PART_CHARS = 2 ** 17;
const MAX_PLACES = 30;

export type Rows = Exclude<Stream, SpectrumStream>;
export type RowText = (row: number) => string;

/** The title says where in its bin the time falls. */
export function timeTitleOf({ kind, header }: Rows): string | undefined {
  if (kind === "table") return undefined;
  return kind === "events" || header.sampled ? "time_gps_s" : kind === "series" ? "start_gps_s" : "center_gps_s";
}

/** The stream's lines, in parts that end at line ends. `lineOf` takes a row's time, if it has one, and its cells. */
export async function* linesOf(
  stream: Rows,
  cellsOf: (field: Field, column: Column) => RowText,
  lineOf: (cells: readonly string[]) => string,
  mostRows: number,
): AsyncGenerator<string> {
  const startOf = stream.kind === "series" ? binStarts(stream.header.grid) : undefined;
  const timesOf =
    (chunk: Chunk): RowText =>
    (row) =>
      startOf?.((chunk as SeriesChunk).index + BigInt(row)) ?? formatNs(timeNsAt(chunk as TimedChunk, row));
  let left = mostRows;
  for await (const chunk of stream.chunks) {
    const cells = stream.header.fields.map((field) => cellsOf(field, chunk.columns[field.name]));
    if (stream.kind !== "table") cells.unshift(timesOf(chunk));
    const count = Math.min(left, chunk.length);
    for (let row = 0; row < count; ) {
      let text = "";
      for (; row < count && text.length < PART_CHARS; row++) text += lineOf(cells.map((cell) => cell(row)));
      yield text;
    }
    left -= count;
    if (left === 0) return;
  }
}

/** Every digit where the decimals end, and the nearest nanosecond where they do not. */
function binStarts(grid: Grid): (index: bigint) => string {
  const texts = [grid.origin, grid.step].map(String);
  const places = Math.max(9, ...texts.map((text) => text.split(".")[1]?.length ?? 0));
  if (places > MAX_PLACES || texts.some((text) => text.includes("/"))) return (index) => formatNs(grid.edgeNs(index));
  const [origin, step] = [grid.origin, grid.step].map((value) => value.mul(10n ** BigInt(places)).numerator);
  return (index) => {
    const scaled = origin + index * step;
    const digits = (scaled < 0n ? -scaled : scaled).toString().padStart(places + 1, "0");
    return `${scaled < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
  };
}

/** The value in each place of a column that is not text, with the digits that give it back. */
export function valueTexts({ type }: Field, { values }: Column): (place: number) => string {
  if (type === "bool") return (i) => String(values[i] !== 0);
  return (i) =>
    Object.is(values[i], -0) ? "-0.0" : type === "float32" ? single(Number(values[i])) : String(values[i]);
}

export function stringAt({ values, offsets = new Int32Array() }: Column, cell: number): string {
  return Buffer.from(values.buffer, values.byteOffset + offsets[cell], offsets[cell + 1] - offsets[cell]).toString();
}

export function joined(from: number, to: number, text: (place: number) => string, mark: string): string {
  return Array.from({ length: to - from }, (_, i) => text(from + i)).join(mark);
}

/** The fewest digits that give back the same single-precision number. */
function single(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  return String(
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((each) => Math.fround(each) === value) ??
      value,
  );
}
