import { type Column, cellsPerRow, type Field } from "../../src/model/columns.js";
import { spectrumToTable } from "../../src/model/spectrum.js";
import { type Chunk, type SeriesChunk, type Stream, type TimedChunk, timeNsAt } from "../../src/model/stream.js";
import { formatNs } from "../../src/time/axis.js";
import type { Grid } from "../../src/time/grid.js";

const LINES_PER_PART = 4096;
const MAX_PLACES = 30;

/** A stream as CSV, in parts that end at line ends. Times are exact decimal GPS seconds, and nulls are empty. */
export async function* csvText(stream: Stream, mostRows: number = Infinity): AsyncGenerator<string> {
  if (stream.kind === "spectrum") return yield* csvText(spectrumToTable(stream), mostRows);
  const { fields } = stream.header;
  const titles = fields.flatMap((field) =>
    field.shape ? Array.from({ length: cellsPerRow(field) }, (_, i) => `${field.name}[${i + 1}]`) : [field.name],
  );
  const timeTitle = { events: ["time_gps_s"], series: ["start_gps_s"], bins: ["center_gps_s"], table: [] }[stream.kind];
  yield `${[...timeTitle, ...titles.map(asText)].join(",")}\n`;

  const startOf = stream.kind === "series" ? binStarts(stream.header.grid) : undefined;
  const timeOf = (chunk: Chunk, row: number): string =>
    startOf?.((chunk as SeriesChunk).index + BigInt(row)) ?? formatNs(timeNsAt(chunk as TimedChunk, row));
  let left = mostRows;
  for await (const chunk of stream.chunks) {
    const cells = fields.map((field) => cellsOf(field, chunk.columns[field.name]));
    const count = Math.min(left, chunk.length);
    for (let from = 0; from < count; from += LINES_PER_PART) {
      let text = "";
      for (let row = from; row < Math.min(count, from + LINES_PER_PART); row++) {
        text += `${[...timeTitle.map(() => timeOf(chunk, row)), ...cells.map((cell) => cell(row))].join(",")}\n`;
      }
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

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
function asText(text: string): string {
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n;\t]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function cellsOf({ type, list }: Field, { values, offsets, valid, width = 1 }: Column): (row: number) => string {
  const decoder = new TextDecoder();
  const value = (i: number): string => {
    if (type === "string" && offsets)
      return asText(decoder.decode((values as Uint8Array).subarray(offsets[i], offsets[i + 1])));
    if (valid?.[i] === 0) return list ? "null" : "";
    return type === "bool"
      ? String(values[i] !== 0)
      : type === "float32"
        ? single(Number(values[i]))
        : String(values[i]);
  };
  const join = (from: number, to: number, mark: string): string =>
    Array.from({ length: to - from }, (_, i) => value(from + i)).join(mark);
  if (list && offsets) return (row) => `[${join(offsets[row], offsets[row + 1], " ")}]`;
  return width === 1 ? value : (row) => join(row * width, (row + 1) * width, ",");
}

/** The fewest digits that give back the same single-precision number. */
function single(value: number): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e7) return String(value);
  return String(
    [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits))).find((each) => Math.fround(each) === value) ??
      value,
  );
}
