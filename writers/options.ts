import * as z from "zod";
import { ARRAY_TYPES, cellsPerRow, type Field } from "../src/model/columns.js";
import { formatName, pluginOptions } from "../src/stages/options.js";
import type { OutputFile } from "./output-file.js";

export const FORMATS = ["arrow", "fits", "csv", "jsonl", "hdf5", "lal", "print", "ligolw"] as const;
export type FormatName = (typeof FORMATS)[number];

export const writeShape = {
  format: formatName(FORMATS).describe(
    "Arrow frames (the default), OGIP FITS, CSV, JSON Lines, gwpy's HDF5, LAL's text series or Print format, or LIGO_LW XML.",
  ),
  options: pluginOptions,
  layout: z
    .enum(["manual", "untyped"])
    .describe(
      "For `print`: a spectrum as LAL's manual lays it out, or the numbers of the routine with no type prefix.",
    ),
  compression: z.enum(["none", "lz4", "zstd"]).describe("Of Arrow frames. Default: lz4."),
  gzip: z.boolean().describe("For `ligolw`: writes .xml.gz."),
  timeColumn: z.boolean().describe("Adds time_ns, the start of each bin, to a series frame."),
  relativeTimes: z
    .boolean()
    .describe("FITS times count from a TIMEZERO at the start of the data, which keeps every nanosecond."),
  frameMegabytes: z
    .number()
    .min(0.001)
    .max(1e6)
    .describe("A series starts a new frame at this size before compression. Default: 256."),
  maxGigabytes: z
    .number()
    .positive()
    .describe("Refuses a series that would be larger before compression. Default: the free disk space."),
};

export const writeSchema = z.strictObject(writeShape).partial();

export type WriteOptions = z.input<typeof writeSchema> & {
  /** The last part of TAG in the files' names. */
  readonly tag?: string;
  readonly signal?: AbortSignal;
};

/** Where a format puts its files. Whatever it leaves unfinished is cleaned up for it. */
export interface Destination {
  create(): Promise<OutputFile>;
  finish(file: OutputFile, name: string, rows: number): Promise<void>;
}

/** About how many bytes a row takes before compression. */
export function rowBytes(fields: readonly Field[]): number {
  return fields.reduce(
    (sum, field) =>
      sum + cellsPerRow(field) * (field.list ? 256 : (field.chars ?? ARRAY_TYPES[field.type].BYTES_PER_ELEMENT)),
    0,
  );
}
