import { InputError } from "../../src/errors.js";
import { sameName } from "../../src/model/columns.js";
import { runsOf } from "../../src/model/series.js";
import { originNs } from "../../src/model/stream.js";
import { columnsIn, compileWhere, type Where } from "../../src/stages/conditions.js";
import { type Interval, IntervalSet } from "../../src/time/intervals.js";
import type { MissionTime } from "../../src/time/mission-time.js";
import { type FitsFile, isTable } from "./file.js";
import { FitsTable } from "./table.js";
import { TimeColumn } from "./time-column.js";
import { sharingZero, type TimeRules, timeRules } from "./time-keywords.js";
import { TimedRows } from "./timed-rows.js";

/** A longer step between samples, in usual steps, is a gap in the housekeeping and so not good time. */
const GAP_STEPS = 1.5;

/**
 * The time in which a condition holds. A sample stands for one step (TIMEDEL, or else the median spacing), placed by
 * TIMEPIXR; a table with START and STOP gives each row's span itself.
 */
export async function readCondition(
  file: FitsFile,
  where: Where,
  wanted?: string | number,
  dataClock?: MissionTime,
): Promise<[IntervalSet, TimeRules]> {
  const names = columnsIn(where);
  const tables = file.hdus
    .filter(
      (hdu) => isTable(hdu) && (wanted === undefined || hdu.index === wanted || sameName(hdu.name, String(wanted))),
    )
    .map((hdu) => new FitsTable(file, hdu))
    .filter((table) => table.find("TIME", "START"));
  const table = tables.find((each) => names.every((name) => each.find(name))) ?? tables[0];
  if (!table) {
    throw new InputError(`there is no table ${wanted === undefined ? "" : `"${wanted}" `}with a TIME column`, {
      file: file.path,
      fix: "Check that this is the housekeeping file.",
    });
  }
  const columns = names.map((name) => table.require(name));
  const test = compileWhere(
    where,
    columns.map(({ field }) => field),
  );
  const rules = sharingZero(timeRules(table.keywords), table.keywords, dataClock);
  const intervals: Interval[] = [];

  if (!table.find("TIME")) {
    const [start, stop] = ["START", "STOP"].map((name) => new TimeColumn(table, table.require(name), rules));
    for await (const block of table.blocks()) {
      const [starts, stops] = [start.seconds(block), stop.seconds(block)];
      for (const [from, to] of runsOf(test({ length: block.count, columns: await table.decode(columns, block) }))) {
        for (let row = from; row < to; row++) {
          const [startNs, stopNs] = [
            start.timeNs(starts, row, block.firstRow),
            stop.timeNs(stops, row, block.firstRow),
          ];
          if (startNs !== undefined && stopNs !== undefined) intervals.push([startNs, stopNs]);
        }
      }
    }
    return [IntervalSet.of(intervals), rules];
  }

  const rows = await TimedRows.open(table, new TimeColumn(table, table.require("TIME"), rules), {}, true);
  try {
    const stepNs = rules.stepS ? rules.stepS.toNumber() * 1e9 : await medianStepNs(rows, table);
    const lead = rules.stampPlace.toNumber();
    let last: { timeNs: bigint; good: boolean } | undefined;
    for await (const chunk of rows.chunks(columns)) {
      const [mask, origin] = [test(chunk), originNs(chunk)];
      let beforeNs = last ? Number(last.timeNs - origin) : -Infinity;
      for (let row = 0, good = last?.good; row < chunk.length; good = mask[row++] !== 0) {
        const timeNs = chunk.timeNs[row];
        const joined = timeNs - beforeNs <= GAP_STEPS * stepNs;
        if (!joined || good !== (mask[row] !== 0)) {
          // Neighbors share an edge, so jitter in the stamps leaves no slivers.
          const edge = (atNs: number): bigint => origin + BigInt(Math.round(atNs));
          const startNs = edge(timeNs - lead * (joined ? timeNs - beforeNs : stepNs));
          const open = intervals.length - 1;
          if (good) intervals[open] = [intervals[open][0], joined ? startNs : edge(beforeNs + (1 - lead) * stepNs)];
          if (mask[row]) intervals.push([startNs, startNs]);
        }
        beforeNs = timeNs;
      }
      last = { timeNs: origin + BigInt(beforeNs), good: mask[chunk.length - 1] !== 0 };
    }
    if (last?.good)
      intervals.push([intervals[intervals.length - 1][0], last.timeNs + BigInt(Math.round((1 - lead) * stepNs))]);
  } finally {
    rows.close();
  }
  return [IntervalSet.of(intervals), rules];
}

async function medianStepNs(rows: TimedRows, table: FitsTable): Promise<number> {
  const steps: number[] = [];
  let lastNs: bigint | undefined;
  for await (const chunk of rows.chunks([])) {
    if (lastNs !== undefined) steps.push(Number(originNs(chunk) - lastNs) + chunk.timeNs[0]);
    for (let row = 1; row < chunk.length; row++) steps.push(chunk.timeNs[row] - chunk.timeNs[row - 1]);
    lastNs = originNs(chunk) + BigInt(chunk.timeNs[chunk.length - 1]);
    if (steps.length > 1e5) break;
  }
  const sorted = Float64Array.from(steps.filter((step) => step > 0)).sort();
  if (sorted.length === 0 && table.rows > 0)
    throw table.keywords.fault("one sample and no TIMEDEL do not say how long a sample lasts", "Add TIMEDEL.");
  return sorted[(sorted.length - 1) >> 1] ?? 0;
}
