import { talliedFields, tally } from "../../src/model/chunks.js";
import { type Columns, cellsPerRow, doubles, type Field } from "../../src/model/columns.js";
import type { TimeHeader } from "../../src/model/header.js";
import { WIDTH_FIELD } from "../../src/model/series.js";
import { type BinStream, type Chunk, type TimedChunk, timeNsAt } from "../../src/model/stream.js";
import { toDouble } from "../../src/stages/options.js";
import { fromNs } from "../../src/time/axis.js";
import { type Interval, IntervalSet } from "../../src/time/intervals.js";
import { Rational } from "../../src/time/rational.js";
import { sampleBarytime } from "./barytime.js";
import { type Channel, type ChannelData, channelColumns, channelFields, exposuresDiffer } from "./channels.js";
import type { FitsColumn } from "./columns.js";
import type { FitsTable } from "./table.js";
import { unitSeconds } from "./time-keywords.js";
import type { TimedTable } from "./timed-table.js";

const COUNTS = /^COUNTS?(\d*|_\w+)$/i;
const SUMS = /^(BACK|BKG)_COUNTS$/i;
const MEANS = /^((\w+_)?(RATE|FLUX)\d*|RATE_\w+|SAP_BKG|BACKV)$/i;
const ERRORS = /(^|_)(ERR|ERROR)\d*(_|$)/i;
/** Single precision leaves FRACEXP a hair above 1. */
const ROUNDING = 1e-5;

/** One element of a value column. */
interface Source extends Channel {
  readonly value: FitsColumn;
  readonly error?: FitsColumn;
  readonly fraction?: FitsColumn;
  readonly element: number;
}

export function valueColumns(table: FitsTable): FitsColumn[] {
  const named = table.columns.filter(
    ({ field: { name, list }, code }) =>
      "BIJKED".includes(code) && !list && !ERRORS.test(name) && [COUNTS, SUMS, MEANS].some((kind) => kind.test(name)),
  );
  // The name that a signal has when its own file gives none. It is too common to mark a light curve by itself.
  const plain = table.keywords.upper("HDUCLAS1") === "LIGHTCURVE" && table.find("VALUE");
  return named.length === 0 && plain && "BIJKED".includes(plain.code) && !plain.field.list ? [plain] : named;
}

/** An OGIP, TESS or Kepler light curve, each row a bin with its center as its time. */
export async function readLightCurve(timed: TimedTable): Promise<BinStream> {
  const { table, rules, rows, header: common, account, options } = timed;
  const widthColumn = options.timeStep === undefined ? table.find("TIMEDEL") : undefined;
  // XRONOS gives half the bin width in a column, and no TIMEDEL.
  const halfColumn = widthColumn || rules.stepS || options.timeStep !== undefined ? undefined : table.find("XAX_E");
  const sized = widthColumn ?? halfColumn;
  const stepS = options.timeStep === undefined ? rules.stepS : Rational.from(options.timeStep);
  if (!sized && !(stepS && stepS.sign > 0))
    throw table.keywords.fault(
      "there is no TIMEDEL, so the bins have no width",
      "Give it in seconds as `read: {timeStep}`.",
    );
  const unitS = (column: FitsColumn): Rational | undefined => unitSeconds(table.hdu.keywords, `TUNIT${column.number}`);
  const toSeconds = sized
    ? (unitS(sized) ?? unitS(rows.time.column) ?? rules.unitS).toNumber() * (halfColumn ? 2 : 1)
    : 0;

  const values = valueColumns(table);
  if (values.length === 0)
    throw table.keywords.fault(
      "this light curve has no COUNTS, RATE or FLUX column",
      "Rename its value column to one of these.",
    );
  let sources = values.flatMap((value) => sourcesOf(table, value, values, true));
  const used = [
    ...new Set([...sources.flatMap(({ value, error, fraction }) => [value, error, fraction]), sized]),
  ].filter((column) => column !== undefined);

  /** Moves the times to the centers. */
  function centered(chunk: TimedChunk): [TimedChunk, Float64Array] {
    const widthsS = sized
      ? doubles(chunk.columns[sized.field.name]).map((width) => width * toSeconds)
      : new Float64Array(chunk.length).fill(toDouble(String(stepS)));
    const bad = widthsS.find((width) => !(width > 0 && width < 1e8));
    if (bad !== undefined)
      throw table.keywords.fault(`a bin is ${bad} s wide`, "Correct TIMEDEL, or give the width as `read: {timeStep}`.");
    const toCenter = 1e9 * (0.5 - rules.stampPlace.toNumber());
    return [{ ...chunk, timeNs: chunk.timeNs.map((timeNs, i) => timeNs + Math.round(toCenter * widthsS[i])) }, widthsS];
  }

  // A first pass finds what the header cannot say: which counts are whole, whose exposures differ, and the time covered.
  const fractional = new Set<FitsColumn>();
  const covered: [bigint, bigint][] = [];
  let [apart, usualS] = [false, stepS];
  // Where every bin touches good time and states its exposure, the GTIs have done their work, and partial bins stay.
  const saysApplied = table.find("FRACEXP") ? table.keywords.flag("GTIAPP") : false;
  let cutAlready = saysApplied ?? true;
  for await (const raw of rows.chunks(used)) {
    const [chunk, widthsS] = centered(raw);
    if (chunk.timeNs.some((timeNs, i) => i > 0 && timeNs < chunk.timeNs[i - 1]))
      throw table.keywords.fault("a bin lies inside the one before it", "Check TIMEDEL and TIMEPIXR.");
    for (const value of values)
      if (doubles(chunk.columns[value.field.name]).some((count) => count !== count >>> 0 && !Number.isNaN(count)))
        fractional.add(value);
    apart ||= exposuresDiffer(sources.map((source) => dataOf(table, source, chunk.columns)));
    usualS ??= Rational.from(widthsS[0].toPrecision(9));
    cover(covered, chunk, widthsS);
    const { goodTime } = timed;
    if (saysApplied === undefined)
      cutAlready &&= chunk.timeNs.every((_, row) => goodTime?.within(...spanOf(chunk, widthsS, row)).length);
  }
  sources = values.flatMap((value) => sourcesOf(table, value, values, !fractional.has(value)));

  const own = channelFields(sources, apart);
  const taken = new Set([WIDTH_FIELD, ...own].map((field) => field.name.toLowerCase()));
  const barytimeColumn = rules.place === "local" ? table.find("BARYTIME") : undefined;
  const carried = table.columns.filter(
    (column) =>
      ![...used, rows.time.column, barytimeColumn].includes(column) && !taken.has(column.field.name.toLowerCase()),
  );
  const fields = [WIDTH_FIELD, ...own, ...carried.map(({ field }) => field)];
  let stated = timed.goodTime;
  if (stated?.count && covered.length > 0 && stated.intersect(IntervalSet.of(covered)).count === 0) {
    account.warn(
      rules.zeroIsDate
        ? "The GTI table counts from another origin than the light curve and shares no time with it, so it is ignored."
        : "The GTI table shares no time with the light curve. Check its TIMEZERO, or set `read: {gti: false}`.",
    );
    if (rules.zeroIsDate) stated = undefined;
  }
  const header: TimeHeader = {
    ...common,
    fields,
    goodTime: stated ?? IntervalSet.of(covered),
    goodTimeIs: stated && !cutAlready ? "stated" : "applied",
    goodTimeTables: stated && common.goodTimeTables,
    resolutionS: usualS,
    binOriginS: covered.length ? fromNs(covered[0][0]) : undefined,
    rowS: usualS,
    maxRows: table.rows,
    barytime: barytimeColumn && (await sampleBarytime(rows, barytimeColumn, rules.missionTime, IntervalSet.EMPTY)),
  };

  const convert = ({ columns }: Chunk): Columns => ({
    ...columns,
    ...channelColumns(
      sources,
      sources.map((source) => dataOf(table, source, columns)),
      apart,
    ),
  });
  async function* chunks(): AsyncGenerator<TimedChunk> {
    const untimed = (lost: Chunk): void => {
      const amount = tally(fields, talliedFields(fields).length ? { ...lost, columns: convert(lost) } : lost);
      account.read(amount);
      account.drop("no-time", amount);
    };
    for await (const raw of rows.chunks([...used, ...carried], untimed)) {
      const [chunk, widthsS] = centered(raw);
      const result = { ...chunk, columns: { ...convert(chunk), width: { values: widthsS } } };
      account.read(tally(fields, result));
      yield result;
    }
  }
  return { kind: "bins", header, account, chunks: chunks() };
}

function spanOf(chunk: TimedChunk, widthsS: Float64Array, row: number): Interval {
  const [centerNs, halfNs] = [timeNsAt(chunk, row), BigInt(Math.round(0.5e9 * widthsS[row]))];
  return [centerNs - halfNs, centerNs + halfNs];
}

/** Adds the chunk's bins to a list of intervals. A gap under 1% of a bin is rounding in the times. */
function cover(covered: [bigint, bigint][], chunk: TimedChunk, widthsS: Float64Array): void {
  const edge = (row: number, side: number): number => chunk.timeNs[row] + Math.round(side * 0.5e9 * widthsS[row]);
  for (let from = 0, to = 1; to <= chunk.length; to++) {
    if (to < chunk.length && edge(to, -1) - edge(to - 1, 1) < 1e7 * widthsS[to]) continue;
    const [[startNs], [, stopNs]] = [from, to - 1].map((row) => spanOf(chunk, widthsS, row));
    const last = covered.at(-1);
    if (last && Number(startNs - last[1]) < 1e7 * widthsS[from]) last[1] = stopNs;
    else covered.push([startNs, stopNs]);
    from = to;
  }
}

function sourcesOf(table: FitsTable, value: FitsColumn, all: readonly FitsColumn[], isWhole: boolean): Source[] {
  const { name, unit } = value.field;
  const width = cellsPerRow(value.field);
  const role = MEANS.test(name) || /^VALUE$/i.test(name) ? "mean" : COUNTS.test(name) && isWhole ? "counts" : "sum";
  const suffix = /^(?:RATE|COUNTS?)(\d+|_\w+)$/i.exec(name)?.[1] ?? "";
  // A bare ERROR belongs to RATE where there is one, and otherwise to the first value.
  const isMain = value === (table.find("RATE") ?? all[0]);
  const names = [
    `${name}_ERR`,
    `${name}_ERROR`,
    ...(suffix ? [`ERROR${suffix}`] : []),
    ...(isMain ? ["ERROR", "ERR"] : []),
    ...(/^BACKV$/i.test(name) ? ["BACKE"] : []),
  ];
  const fitting = (column: FitsColumn | undefined): FitsColumn | undefined =>
    column && [1, width].includes(cellsPerRow(column.field)) ? column : undefined;
  const error = role === "counts" ? undefined : fitting(table.find(...names));
  const fraction = fitting(table.find(`FRACEXP_${name}`, `FRACEXP${suffix}`, "FRACEXP"));
  const base = role === "counts" ? `counts${suffix.replace(/^(?=\d)/, "_")}` : name;
  return Array.from({ length: width }, (_, element) => {
    const numbered = (stem: string): string => (width > 1 ? `${stem}_${element + 1}` : stem);
    const field: Field = {
      name: numbered(base),
      type: role === "counts" ? "uint32" : "float64",
      unit: role === "counts" ? "count" : unit,
      role,
    };
    const errorField: Field | undefined = error && {
      name: numbered(error.field.name),
      type: "float64",
      unit: error.field.unit ?? unit,
      role: "error",
    };
    return { field, errorField, value, error, fraction, element };
  });
}

/** A bin with no value or no error has no exposure. */
function dataOf(table: FitsTable, { field, value, error, fraction, element }: Source, columns: Columns): ChannelData {
  const pick = (column: FitsColumn): Float64Array => {
    const [all, width] = [doubles(columns[column.field.name]), cellsPerRow(column.field)];
    return width === 1
      ? all
      : Float64Array.from({ length: all.length / width }, (_, row) => all[row * width + element]);
  };
  const [values, errors, fractions] = [pick(value), error && pick(error), fraction && pick(fraction)];
  const exposure = new Float32Array(values.length);
  for (let i = 0; i < exposure.length; i++) {
    const stated = fractions ? fractions[i] : 1;
    if (stated < 0)
      throw table.keywords.fault(`${fraction?.field.name} is ${stated}, below zero`, "Correct the column.");
    if (Number.isFinite(values[i] + (errors?.[i] ?? 0) + stated))
      exposure[i] = stated > 1 && stated < 1 + ROUNDING ? 1 : stated;
  }
  return { values: field.role === "counts" ? new Uint32Array(values) : values, errors, exposure };
}
