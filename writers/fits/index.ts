import { takeTimed, talliedFields } from "../../src/model/chunks.js";
import { type Column, doubles, type Field, numbers, sameName } from "../../src/model/columns.js";
import { correctionOf } from "../../src/model/header.js";
import { rowsOf } from "../../src/model/rows.js";
import { asRows } from "../../src/model/series.js";
import { spectrumToTable } from "../../src/model/spectrum.js";
import {
  originNs,
  type Stream,
  type TableStream,
  type TimedChunk,
  type TimedStream,
  timeNsAt,
} from "../../src/model/stream.js";
import { countBelow } from "../../src/numerics/search.js";
import { fromNs } from "../../src/time/axis.js";
import type { Interval } from "../../src/time/intervals.js";
import { missionOf } from "../../src/timing/missions.js";
import { enclosing, Namer } from "../naming.js";
import type { Destination, WriteOptions } from "../options.js";
import type { OutputFile } from "../output-file.js";
import { warnOfLostPhase } from "../stretches.js";
import { type Cards, headerBytes } from "./cards.js";
import { FileClock, sourceCards } from "./keywords.js";
import { curveLayout } from "./light-curve.js";
import { TableWriter } from "./table.js";

const seconds = (name: string): Field => ({ name, type: "float64", unit: "s" });
const PRIMARY: Cards = { SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true };

/** One file: an OGIP event list, an OGIP light curve, or a plain table. */
export async function writeFits(given: Stream, destination: Destination, options: WriteOptions): Promise<void> {
  warnOfLostPhase(given, "The fits format");
  const stream = given.kind === "spectrum" ? spectrumToTable(given) : given;
  const file = await destination.create();
  const extension = { events: "evt", series: "lc", bins: "lc", table: "fits" }[stream.kind];
  const [rows, span] =
    stream.kind === "table"
      ? await writeTable(stream, file, destination)
      : await writeTimed(stream, file, destination, options);
  await destination.finish(file, new Namer(stream.header.source, options.tag ?? "", extension).name(span), rows);
}

async function writeTable(
  { header, chunks }: TableStream,
  file: OutputFile,
  destination: Destination,
): Promise<[number]> {
  await file.append([headerBytes({ ...PRIMARY, ...sourceCards(header) })]);
  const cards = { EXTNAME: header.history.at(-1)?.stage.toUpperCase() ?? "TABLE", ...sourceCards(header) };
  const table = await new TableWriter(file, destination, header.fields, () => cards).open();
  for await (const chunk of chunks) await table.add(chunk);
  await table.close();
  return [table.rows];
}

async function writeTimed(
  stream: TimedStream,
  file: OutputFile,
  destination: Destination,
  options: WriteOptions,
): Promise<[number, Interval]> {
  const { header, chunks } = asRows(stream);
  const { goodTime, resolutionS } = header;
  const clock = new FileClock(header, options.relativeTimes ?? false);
  const curve = stream.kind === "events" ? undefined : curveLayout(header, stream.kind === "series");
  let span = goodTime.span;
  const common = (): Cards => ({ ...sourceCards(header), ...clock.cards(span) });
  const rxteEvents =
    missionOf(header.source.telescope) === "RXTE" && header.fields.some((field) => /^event$/i.test(field.name));
  const kind: Cards = curve
    ? {
        EXTNAME: "RATE",
        HDUCLASS: "OGIP",
        HDUCLAS1: "LIGHTCURVE",
        HDUCLAS2: "TOTAL",
        HDUCLAS3: "RATE",
        TIMVERSN: "OGIP/93-003",
        TIMEPIXR: 0.5,
        // A partial bin's center may lie outside good time, and a reader should not drop it for that.
        GTIAPP: header.goodTimeIs === "applied",
      }
    : {
        EXTNAME: rxteEvents ? "XTE_SE" : "EVENTS",
        HDUCLASS: "OGIP",
        HDUCLAS1: "EVENTS",
        TIMEPIXR: correctionOf(header, "center") ? 0.5 : header.source.stampPlace,
      };
  // Bins can lack exposure that good time has, after a veto or where the input had nulls.
  const summed = curve && !(stream.kind === "series" && stream.header.exposureIsGoodTime);
  let exposureS = summed ? 0 : fromNs(goodTime.durationNs).toNumber();
  const sizes = (): Cards => ({ TIMEDEL: resolutionS?.toNumber(), EXPOSURE: exposureS });
  const barytime = header.fields.find(({ name, type }) => sameName(name, "BARYTIME") && type === "float64");
  const { inputShiftS } = clock;

  await file.append([headerBytes({ ...PRIMARY, ...common() })]);
  const fields = [seconds("TIME"), ...(curve?.fields ?? header.fields)];
  const table = await new TableWriter(file, destination, fields, () => ({ ...kind, ...common(), ...sizes() })).open();
  // A photon just before the end of good time can round onto it. The end then moves up, so that the photon stays good.
  const crowded = new Set<bigint>();
  for await (const all of chunks) {
    const chunk = curve ? withoutBlanks(all, header.fields) : all;
    if (chunk.length === 0) continue;
    const [firstNs, lastNs, timesS] = [timeNsAt(chunk, 0), timeNsAt(chunk, chunk.length - 1), clock.seconds(chunk)];
    span = enclosing(span, [firstNs, lastNs + 1n]);
    for (const [, stopNs] of curve ? [] : goodTime.within(firstNs, lastNs + 10_000n)) {
      if (timesS[countBelow(chunk.timeNs, Number(stopNs - originNs(chunk))) - 1] >= clock.at(stopNs))
        crowded.add(stopNs);
    }
    if (summed) exposureS = addExposureS(exposureS, chunk);
    const columns: Record<string, Column> = { ...(curve?.columns(chunk) ?? chunk.columns), TIME: { values: timesS } };
    if (barytime && inputShiftS !== 0) {
      const column = columns[barytime.name];
      columns[barytime.name] = { ...column, values: doubles(column).map((valueS) => valueS + inputShiftS) };
    }
    await table.add({ length: chunk.length, columns });
  }
  await table.close();

  const gtiCards = { EXTNAME: "GTI", HDUCLASS: "OGIP", HDUCLAS1: "GTI", HDUCLAS2: "STANDARD", ...common() };
  const gti = await new TableWriter(file, destination, ["START", "STOP"].map(seconds), () => gtiCards).open();
  const nextUp = (value: number): number => value + Math.abs(value) * 2 ** -52;
  const starts = Float64Array.from(goodTime, ([startNs]) => clock.at(startNs));
  const stops = Float64Array.from(goodTime, ([, stopNs]) =>
    crowded.has(stopNs) ? nextUp(clock.at(stopNs)) : clock.at(stopNs),
  );
  await gti.add({ length: goodTime.count, columns: { START: { values: starts }, STOP: { values: stops } } });
  await gti.close();
  await file.overwrite(headerBytes({ ...PRIMARY, ...common() }), 0);
  return [table.rows, span ?? [0n, 0n]];
}

function addExposureS(beforeS: number, { columns, length }: TimedChunk): number {
  const [fractions, widthsS] = [numbers(columns.exposure), numbers(columns.width)];
  let totalS = beforeS;
  for (let i = 0; i < length; i++) totalS += fractions[i] * widthsS[i];
  return totalS;
}

/** A light curve has no rows in its gaps. */
function withoutBlanks(chunk: TimedChunk, fields: readonly Field[]): TimedChunk {
  const tallied = talliedFields(fields);
  if (tallied.length === 0) return chunk;
  const mask = new Uint8Array(chunk.length);
  for (const name of ["exposure", ...tallied.map((field) => field.name)]) {
    const values = numbers(chunk.columns[name]);
    for (let i = 0; i < mask.length; i++) if (values[i] > 0) mask[i] = 1;
  }
  return mask.includes(0) ? takeTimed(chunk, rowsOf(mask)) : chunk;
}
