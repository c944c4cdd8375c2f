// A spectrum in a table that lists its frequencies.
import { doubles, isScalar } from "../../src/model/columns.js";
import { Rational } from "../../src/time/rational.js";
import { meantBy } from "../../src/time/simplest.js";
import type { ResolvedReadOptions } from "../options.js";
import type { Axis } from "../sampled.js";
import { rowFault } from "./survey.js";
import type { Table } from "./table.js";

/** A row's frequency may be rounded by this part of a step. */
const TOLERANCE_STEPS = 0.25;

/** Makes a column of frequencies the axis: it gives the first one, and must keep to the step. */
export async function withoutFrequencies(
  table: Table,
  axis: Axis,
  { header = {} }: ResolvedReadOptions,
): Promise<[Table, Axis]> {
  const field = table.fields.find((each) => isScalar(each) && /^(freq|frequency)(_hz)?$/i.test(each.name));
  if (!field) return [table, axis];
  const stepHz = Rational.from(header.deltaF ?? axis.deltaF ?? 0).toNumber();
  let startHz = header.f0 === undefined ? axis.f0 : Rational.from(header.f0);
  let before = 0;
  for await (const { length, columns } of table.chunks([field])) {
    const listedHz = doubles(columns[field.name]);
    if (Number.isFinite(listedHz[0])) startHz ??= meantBy(listedHz[0]);
    const firstHz = startHz?.toNumber() ?? 0;
    const placeHz = (row: number): number => firstHz + (before + row) * stepHz;
    const stray = listedHz.findIndex((hz, row) => !(Math.abs(hz - placeHz(row)) <= TOLERANCE_STEPS * stepHz));
    if (stray >= 0) {
      throw await rowFault(
        table,
        before + stray,
        `the frequency is ${listedHz[stray]}, where steps of ${stepHz} Hz from ${firstHz} Hz give ${placeHz(stray)}`,
        "Correct `deltaF` or `f0`, or set `read: {kind: table}`.",
      );
    }
    before += length;
  }
  return [
    { ...table, fields: table.fields.filter((each) => each !== field) },
    { ...axis, f0: startHz },
  ];
}
