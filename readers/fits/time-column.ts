import { cellsPerRow } from "../../src/model/columns.js";
import type { MissionTime } from "../../src/time/mission-time.js";
import { Rational } from "../../src/time/rational.js";
import type { FitsColumn } from "./columns.js";
import { storedValues } from "./decode.js";
import type { FitsTable, RowBlock } from "./table.js";
import { type TimeRules, unitSeconds } from "./time-keywords.js";

/** Times this far from the GPS epoch no longer fit 64-bit nanoseconds. */
const LIMIT_S = 8.9e9;
const SPLITTER = 2 ** 27 + 1;

/** Seconds as `high + low`. A null is NaN. */
export interface Seconds {
  readonly high: Float64Array;
  readonly low?: Float64Array;
}

/** A column of times, read without losing a digit whatever its type, scale and unit. */
export class TimeColumn {
  /** What the seconds mean. TZERO is in here, so that it is never added in a double. */
  readonly missionTime: MissionTime;
  /** Seconds in the column's unit. */
  readonly unitS: Rational;
  private readonly factor: Rational;

  constructor(
    private readonly table: FitsTable,
    readonly column: FitsColumn,
    rules: Pick<TimeRules, "missionTime" | "unitS">,
  ) {
    const { field, number, code, scale, zero } = column;
    if (!"BIJKED".includes(code) || field.list || cellsPerRow(field) !== 1) {
      throw table.keywords.fault(`${field.name} has TFORM ${column.form}, where a time needs one number a row`);
    }
    this.unitS = unitSeconds(table.hdu.keywords, `TUNIT${number}`) ?? rules.unitS;
    this.factor = scale.mul(this.unitS);
    if (!(scale.sign !== 0 && Math.abs(this.factor.toNumber()) < LIMIT_S))
      throw table.keywords.fault(`TSCAL${number} is ${scale.toNumber()}, which cannot scale a time`);
    this.missionTime = rules.missionTime.shifted(zero.mul(this.unitS));
  }

  seconds(block: RowBlock): Seconds {
    const { column, factor, table } = this;
    if (column.asciiPlaces !== undefined) {
      const exact = table.asciiNumbers(column, block).map((value) => value?.mul(factor));
      const high = Float64Array.from(exact, (value) => value?.toNumber() ?? Number.NaN);
      return {
        high,
        low: high.map((value, i) =>
          Number.isFinite(value) ? (exact[i]?.sub(Rational.fromDouble(value)).toNumber() ?? 0) : 0,
        ),
      };
    }
    const { values, valid } = storedValues(column, table.cells(column, block));
    if (values instanceof Float64Array && factor.compare(1n) === 0) return { high: values };

    const factorHigh = factor.toNumber();
    const factorLow = factor.sub(Rational.fromDouble(factorHigh)).toNumber();
    const [high, low] = [new Float64Array(values.length), new Float64Array(values.length)];
    for (let i = 0; i < high.length; i++) {
      const stored = values[i];
      const value = valid?.[i] === 0 ? Number.NaN : Number(stored);
      const rest = typeof stored === "bigint" && Math.abs(value) > 2 ** 53 ? Number(stored - BigInt(value)) : 0;
      const product = value * factorHigh;
      const error = productError(value, factorHigh) + value * factorLow + rest * factorHigh;
      high[i] = product + error;
      low[i] = error - (high[i] - product);
    }
    return { high, low };
  }

  /** The first and last seconds of a block, where the column holds plain doubles. */
  plainEndsS({ data, count }: RowBlock): [firstS: number, lastS: number] | undefined {
    const { column, factor, table } = this;
    if (column.code !== "D" || column.asciiPlaces !== undefined || factor.compare(1n) !== 0) return undefined;
    const view = new DataView(data.buffer, data.byteOffset + column.offset);
    return [view.getFloat64(0), view.getFloat64((count - 1) * table.rowBytes)];
  }

  /** The exact time of one row of a block, or undefined for a null. */
  timeNs({ high, low }: Seconds, row: number, firstRow: number = 0): bigint | undefined {
    if (!Number.isFinite(high[row])) return undefined;
    this.requireInRange(high[row], firstRow + row);
    return this.missionTime.timeNs(high[row], low?.[row]);
  }

  requireInRange(valueS: number, row: number): void {
    if (Math.abs(this.missionTime.originS(valueS)) < LIMIT_S) return;
    throw this.table.fault(
      row,
      `${this.column.field.name} is ${valueS} s, which is not between the years 1700 and 2260`,
      "Check MJDREF, TIMEZERO and the column's unit.",
    );
  }
}

/** What rounding takes from a * b (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}
