import type { Account } from "../../src/model/account.js";
import type { GoodTimeTable } from "../../src/model/header.js";
import { type Interval, IntervalSet } from "../../src/time/intervals.js";
import { type FitsFile, type Hdu, isTable } from "./file.js";
import { FitsTable } from "./table.js";
import { TimeColumn } from "./time-column.js";
import type { TimeRules } from "./time-keywords.js";

const STANDARD_NAME = /^(STD)?GTI\d*$/i;
const MAX_INTERVALS = 5_000_000;

export function isGoodTimeTable(hdu: Hdu): boolean {
  return isTable(hdu) && (/GTI/i.test(hdu.name) || hdu.keywords.upper("HDUCLAS1") === "GTI");
}

/** Every GTI table of a file. `rulesFor` says what the times in each mean. */
export async function readGoodTimeTables(file: FitsFile, rulesFor: (hdu: Hdu) => TimeRules): Promise<GoodTimeTable[]> {
  const hdus = file.hdus.filter(isGoodTimeTable);
  const anyStandard = hdus.some((hdu) => STANDARD_NAME.test(hdu.name));
  const tables: GoodTimeTable[] = [];
  for (const hdu of hdus) {
    const standard = !anyStandard || STANDARD_NAME.test(hdu.name);
    const table = new FitsTable(file, hdu);
    if (!standard && !table.find("START", "TSTART")) continue;
    const names = [...new Set([hdu.name || "GTI", hdu.keywords.text("HDUNAME") ?? []].flat())];
    tables.push({ hdu: hdu.index, names, standard, intervals: await readIntervals(table, rulesFor(hdu)) });
  }
  return tables;
}

async function readIntervals(table: FitsTable, rules: TimeRules): Promise<IntervalSet> {
  if (table.rows > MAX_INTERVALS)
    throw table.keywords.fault(`there are over ${MAX_INTERVALS} intervals, the limit`, "Split the file.");
  const [start, stop] = ["START", "STOP"].map(
    (name) => new TimeColumn(table, table.find(name, `T${name}`) ?? table.require(name), rules),
  );
  const intervals: Interval[] = [];
  for await (const block of table.blocks()) {
    const [starts, stops] = [start.seconds(block), stop.seconds(block)];
    for (let row = 0; row < block.count; row++) {
      const [startNs, stopNs] = [start.timeNs(starts, row, block.firstRow), stop.timeNs(stops, row, block.firstRow)];
      if (startNs === undefined || stopNs === undefined || stopNs < startNs) {
        const found = `the interval from ${starts.high[row]} to ${stops.high[row]} ${startNs && stopNs ? "ends before it starts" : "is not a pair of numbers"}`;
        throw table.fault(
          block.firstRow + row,
          found,
          "Correct the table, or ignore the file's tables with `read: {gti: false}`.",
        );
      }
      intervals.push([startNs, stopNs]);
    }
  }
  return IntervalSet.of(intervals);
}

/** The intersection of the standard tables, with a warning where it costs one of several detectors good time. */
export function combineTables(
  file: FitsFile,
  tables: readonly GoodTimeTable[],
  account: Account,
): IntervalSet | undefined {
  const standard = tables.filter((table) => table.standard);
  if (standard.length === 0) return undefined;
  const goodTime = standard.map((table) => table.intervals).reduce((a, b) => a.intersect(b));
  const perChip = standard.filter(
    ({ hdu, names }) => /^STDGTI\d+$/i.test(names[0]) || file.hdus[hdu].keywords.text("CCD_ID"),
  );
  if (perChip.length > 1 && perChip.some((table) => !table.intervals.equals(goodTime))) {
    const names = perChip.map((table) => table.names.at(-1)).join(", ");
    account.warn(
      `The detectors have different good time (${names}), and only what they share is used. Choose with \`gti: {tables, combine}\`.`,
      "gti-tables",
    );
  }
  if (goodTime.count === 0) account.warn("The input has no good time.", "gti-tables");
  return goodTime;
}
