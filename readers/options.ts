import * as z from "zod";
import type { Field } from "../src/model/columns.js";
import type { Header } from "../src/model/header.js";
import type { Stream } from "../src/model/stream.js";
import { exact } from "../src/stages/options.js";

export const readSchema = z.strictObject({
  format: z.enum(["auto", "fits", "arrow"]).default("auto").describe("`auto` goes by content, not by file name."),
  table: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe("The FITS table to read, by name or HDU number. Default: the first with data."),
  gti: z.boolean().default(true).describe("With false, the file's GTI tables are ignored."),
  centerEvents: z.boolean().default(false).describe("Moves events and good time by (0.5 - TIMEPIXR) * TIMEDEL."),
  mjdref: exact.optional().describe("The MJD at which TIME is zero, in place of the header's."),
  scale: z.enum(["TT", "TDB", "UTC", "TAI", "GPS"]).optional().describe("The time scale, in place of TIMESYS."),
  utc: z
    .enum(["calendar", "elapsed"])
    .optional()
    .describe("Whether UTC seconds skip leap seconds (calendar, the default) or count them."),
  timeStep: exact.optional().describe("The bin width of a light curve in seconds, in place of TIMEDEL."),
  counters: z
    .array(z.string())
    .optional()
    .describe("The columns of an RXTE array to read as channels. Default: all but housekeeping."),
});

export interface Progress {
  readonly doneRows: number;
  readonly totalRows: number;
}

export type ReadOptions = z.input<typeof readSchema> & {
  /** The event columns to decode, or a function that chooses them from the full header. Default: all. */
  readonly columns?: readonly string[] | ((header: Header) => readonly string[] | undefined);
  /**
   * `check` (the default) scans the times first and sorts if it must. `assume` skips the scan, and throws UnsortedError
   * if the times turn out to be out of order.
   */
  readonly order?: "check" | "assume";
  /** The most rows to read at once. It never changes a result. */
  readonly chunkRows?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
};

export type ResolvedReadOptions = z.output<typeof readSchema> & Omit<ReadOptions, keyof z.input<typeof readSchema>>;

/** An open input. */
export interface Input {
  readonly format: "fits" | "arrow";
  readonly stream: Stream;
  /** The header as the file has it: FITS cards, or a frame's metadata. */
  readonly originalHeader: unknown;
  /** Frees the file. Reading the stream to its end does so too. */
  close(): void;
}

/** The fields that are asked for. A name that is not the input's keeps them all, for the sake of a stage's error. */
export function chosenFields(header: Header, columns: ReadOptions["columns"]): readonly Field[] {
  const names = (typeof columns === "function" ? columns(header) : columns)?.map((name) => name.toLowerCase());
  const known = new Set(header.fields.map((field) => field.name.toLowerCase()));
  if (!names?.every((name) => known.has(name))) return header.fields;
  return header.fields.filter((field) => names.includes(field.name.toLowerCase()));
}
