import { InputError } from "../../src/errors.js";
import { doubles } from "../../src/model/columns.js";
import { DAY_S } from "../../src/time/axis.js";
import type { ClockTable } from "../../src/timing/clock.js";
import { missionOf } from "../../src/timing/missions.js";
import { type FitsFile, isTable } from "./file.js";
import { FitsTable } from "./table.js";

const POLYNOMIAL = ["TSTART", "TSTOP", "TOFFSET", "C0", "C1", "C2"];
const HERMITE = ["TIME", "CLOCK_OFF_CORR", "CLOCK_FREQ_CORR"];

/** NuSTAR's NU_FINE_CLOCK table, or the CLOCK_CORRECT polynomials of NuSTAR and Swift. */
export async function readFitsClock(file: FitsFile): Promise<ClockTable> {
  const tables = file.hdus.filter(isTable).map((hdu) => new FitsTable(file, hdu));
  const withColumns = (names: string[]): FitsTable | undefined =>
    tables.find((table) => names.every((name) => table.find(name)));
  const fine = withColumns(HERMITE);
  const table = fine ?? withColumns(POLYNOMIAL);
  if (!table) {
    throw new InputError(`no table has the columns of a clock (${POLYNOMIAL.join(", ")}; or ${HERMITE.join(", ")})`, {
      file: file.path,
      fix: "Give a nuCclock or swclockcor file from CALDB, or RXTE's tdc.dat.",
    });
  }
  const columns = await readNumbers(table, fine ? HERMITE : POLYNOMIAL);
  const mission = missionOf(table.keywords.text("TELESCOP")) ?? (fine ? "NUSTAR" : undefined);
  return { file: file.path, mission, ...(fine ? hermite(columns) : polynomial(columns)) };
}

async function readNumbers(table: FitsTable, names: readonly string[]): Promise<Float64Array[]> {
  const columns = names.map(() => new Float64Array(table.rows));
  for await (const block of table.blocks()) {
    for (const [index, name] of names.entries()) {
      const values = doubles(table.decodeFixed(table.require(name), block));
      const bad = values.length === block.count ? values.findIndex((value) => !(Math.abs(value) < 5e9)) : 0;
      if (bad >= 0)
        throw table.fault(block.firstRow + bad, `${name} is not a usable number`, "Fetch the clock file again.");
      columns[index].set(values, block.firstRow);
    }
  }
  const back = columns[0].findIndex((start, row) => start < columns[0][row - 1]);
  if (back >= 0) throw table.fault(back, `${names[0]} goes backward`, "Fetch the clock file again.");
  return columns;
}

type Rows = Pick<ClockTable, "startsS" | "stopsS" | "row">;

/** Microseconds, in powers of days since the start of the row. */
function polynomial([startsS, stopsS, offsetS, c0, c1, c2]: Float64Array[]): Rows {
  return {
    startsS,
    stopsS: stopsS.map((stopS, row) => Math.min(stopS, startsS[row + 1] ?? stopS)),
    row: (i) => ({
      epochS: startsS[i],
      terms: [offsetS[i] + 1e-6 * c0[i], (1e-6 * c1[i]) / DAY_S, (1e-6 * c2[i]) / DAY_S ** 2],
    }),
  };
}

/** The cubic through each pair of offsets that has their rates. */
function hermite([timesS, offsetsS, rates]: Float64Array[]): Rows {
  return {
    startsS: timesS.subarray(0, -1),
    stopsS: timesS.subarray(1),
    row(i) {
      const stepS = timesS[i + 1] - timesS[i];
      const mean = (offsetsS[i + 1] - offsetsS[i]) / stepS;
      const bends = [
        (3 * mean - 2 * rates[i] - rates[i + 1]) / stepS,
        (rates[i] + rates[i + 1] - 2 * mean) / stepS ** 2,
      ];
      return { epochS: timesS[i], terms: [offsetsS[i], rates[i], ...bends] };
    },
  };
}
