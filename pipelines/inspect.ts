import { statSync } from "node:fs";
import { readClock } from "../readers/auxiliary.js";
import { openBytes, readRange } from "../readers/bytes.js";
import { columnsOf } from "../readers/fits/columns.js";
import { type FitsFile, type Hdu, isFits, isTable, scanFits } from "../readers/fits/file.js";
import { openFitsInput } from "../readers/fits/index.js";
import { readOrbit } from "../readers/fits/orbit.js";
import { openInput } from "../readers/index.js";
import { type Input, readSchema } from "../readers/options.js";
import { readPar } from "../readers/par/index.js";
import { readEphemeris } from "../readers/spk/index.js";
import { InputError } from "../src/errors.js";
import type { Field } from "../src/model/columns.js";
import type { Correction, Source } from "../src/model/header.js";
import type { StreamKind } from "../src/model/stream.js";
import { isTimed } from "../src/model/stream.js";
import { calendarLabel, formatNs, mjdFromGps } from "../src/time/axis.js";
import type { IntervalSet } from "../src/time/intervals.js";
import { EARTH } from "../src/timing/ephemeris.js";
import { starterJob } from "./job/starter.js";

export type ColumnSummary = Pick<Field, "name" | "type" | "unit" | "shape" | "list" | "bits">;

export interface TableSummary {
  readonly hdu: number;
  readonly name: string;
  readonly type: string;
  readonly rows?: number;
  readonly columns?: readonly ColumnSummary[];
}

/** Times are GPS seconds as exact text, and dates are in the data's own scale. */
export interface SpanSummary {
  readonly intervals: number;
  readonly seconds: string;
  readonly start?: string;
  readonly stop?: string;
  readonly dates?: string;
}

export interface Inspection {
  readonly file: string;
  readonly format: string;
  readonly kind?: StreamKind | "orbit" | "clock" | "ephemeris" | "timing model";
  readonly description?: string;
  readonly tables?: readonly TableSummary[];
  readonly source?: Source;
  readonly rows?: number;
  readonly columns?: readonly ColumnSummary[];
  readonly time?: {
    readonly scale: string;
    readonly place: string;
    readonly corrections: readonly Correction[];
    readonly mjdref?: string;
    readonly timeZeroS?: string;
    readonly stepS?: string;
  };
  readonly goodTime?: SpanSummary;
  /** Of an orbit or an ephemeris. */
  readonly coverage?: SpanSummary;
  readonly warnings: readonly string[];
  /** A job to start from, as YAML. */
  readonly job?: string;
}

type Findings = Omit<Inspection, "file" | "format">;

/** What a file is: an input, or one of the files that stages take. */
export async function inspect(file: string, table?: string | number): Promise<Inspection> {
  if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
    return { file, format: "arrow", ...ofInput(file, await openInput(file)) };
  }
  const bytes = await openBytes(file, isFits);
  try {
    const start = await readRange(bytes, 0, Math.min(bytes.size, 9));
    if (isFits(start)) return { file, format: "fits", ...(await ofFits(await scanFits(file, bytes), table)) };
    if (/^(DAF\/SPK|NAIF\/DAF)/.test(start.toString("latin1"))) {
      const kernel = await readEphemeris(file);
      const coverage = spanOf(kernel.coverage(EARTH));
      return { file, format: "spk", kind: "ephemeris", description: kernel.name, coverage, warnings: [] };
    }
  } finally {
    bytes.close();
  }
  if (/\.(par|eph)$/i.test(file)) return { file, format: "text", ...(await ofPar(file)) };
  try {
    const input = await openInput(file);
    return { file, format: input.format, ...ofInput(file, input) };
  } catch (error) {
    const findings = await firstOf([ofPar, ofClock], file);
    if (findings) return { file, format: "text", ...findings };
    throw error;
  }
}

async function firstOf(readings: ((file: string) => Promise<Findings>)[], file: string): Promise<Findings | undefined> {
  for (const reading of readings) {
    try {
      return await reading(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** A FITS file that cannot be an input still shows its tables, with the reason as a warning. */
async function ofFits(fits: FitsFile, table: string | number | undefined): Promise<Findings> {
  const tables = fits.hdus.map(ofHdu);
  try {
    const input = await openFitsInput(fits, { ...readSchema.parse({ table }), order: "assume" });
    return { tables, ...ofInput(fits.path, input, table) };
  } catch (error) {
    if (!(error instanceof InputError) || table !== undefined) throw error;
    return { tables, ...((await firstOf([ofOrbit, ofClock], fits.path)) ?? { warnings: [error.message] }) };
  }
}

function ofHdu(hdu: Hdu): TableSummary {
  const { index, name, type, keywords } = hdu;
  if (!isTable(hdu)) return { hdu: index, name, type };
  const columns = columnsOf(hdu).map(({ field }) => ofField(field));
  return { hdu: index, name, type, rows: keywords.numberIfAny("NAXIS2"), columns };
}

function ofField({ name, type, unit, shape, list, bits }: Field): ColumnSummary {
  return { name, type, unit, shape, list, bits };
}

function ofInput(file: string, { stream, close }: Input, table?: string | number): Findings {
  close();
  const { kind, header, account } = stream;
  const { scale, place, corrections = [] } = header;
  const timed = isTimed(stream) ? stream.header : undefined;
  const clock = timed?.missionTime;
  const time = {
    corrections,
    mjdref:
      clock &&
      mjdFromGps(clock.epochS)
        .toFixed(15)
        .replace(/\.?0+$/, ""),
    timeZeroS: clock?.timeZeroS.toString(),
    stepS: (kind === "series" ? header.grid.step : timed?.resolutionS)?.toString(),
  };
  return {
    kind,
    source: header.source,
    rows: header.maxRows,
    columns: header.fields.map(ofField),
    time: scale && place && { scale, place, ...time },
    goodTime: timed && spanOf(timed.goodTime),
    warnings: account.warnings,
    job: starterJob(file, stream, table),
  };
}

async function ofOrbit(file: string): Promise<Findings> {
  const { telescopes, coverage, extrapolated, notices } = await readOrbit(file);
  return {
    kind: "orbit",
    description: telescopes[0],
    coverage: spanOf(coverage.subtract(extrapolated)),
    warnings: notices,
  };
}

async function ofClock(file: string): Promise<Findings> {
  const { mission, startsS, stopsS } = await readClock(file);
  const description = `${mission ?? "unnamed mission"}, ${startsS.length} rows, MET ${startsS[0]} to ${stopsS.at(-1)}`;
  return { kind: "clock", description, warnings: [] };
}

async function ofPar(file: string): Promise<Findings> {
  const { name, position, spin, binary, ephemeris, notices } = await readPar(file);
  const parts = [
    name,
    position && `RA ${position.raDeg.toFixed(7)}, Dec ${position.decDeg.toFixed(7)}`,
    spin && "a spin model",
    binary && `a ${binary.model} orbit`,
    ephemeris,
  ];
  return { kind: "timing model", description: parts.filter(Boolean).join("; "), warnings: notices };
}

function spanOf({ count, durationNs, span }: IntervalSet): SpanSummary {
  const [start, stop] = span?.map(formatNs) ?? [];
  return { intervals: count, seconds: formatNs(durationNs), start, stop, dates: span?.map(calendarLabel).join(" to ") };
}
