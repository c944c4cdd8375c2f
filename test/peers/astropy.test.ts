import { join } from "node:path";
import { expect, test } from "vitest";
import { toNs } from "../../src/time/axis.js";
import { expectWithin } from "../support/expect.js";
import { collect } from "../support/streams.js";
import { HEADER, SAMPLES, written } from "../writers/samples.js";
import { PYTHON, printedBy } from "./python.js";

const FITS_NAMES = { exposure: "FRACEXP", width: "TIMEDEL" };

function readWithAstropy(paths) {
  const script = join(import.meta.dirname, "read_fits.py");
  return printedBy(PYTHON, [script, ...paths]);
}

/** astropy gives signed bytes as reals. */
const isReal = ({ type }) => type.startsWith("float") || type === "int8";

/** A cell as astropy shows it: nulls are their markers, and bits are an array with the highest first. */
function shown(field, cell) {
  if (Array.isArray(cell)) return cell.map((each) => shown(field, each));
  if (field.bits) return [...cell.toString(2).padStart(field.bits, "0")];
  if (field.type === "bool") return cell ? "1" : "0";
  if (cell === null) return String(Number(field.nullMarker) + (field.type === "uint16" ? 32_768 : 0));
  return isReal(field) ? cell : String(cell);
}

const asNumbers = (cell) => (Array.isArray(cell) ? cell.map(asNumbers) : Number(cell));

test.each(Object.keys(SAMPLES))("astropy reads the same values and times from %s", async (name) => {
  const write = async (relativeTimes) => (await written(SAMPLES[name](), { format: "fits", relativeTimes })).path;
  const { kind, header } = SAMPLES[name]();
  const { columns, timesNs } = await collect(SAMPLES[name]());
  const wanted = (_, row) => !columns.exposure || columns.exposure[row] > 0;
  const halfNs = kind === "series" ? toNs(header.grid.step) / 2n : 0n;

  for (const [relative, found] of readWithAstropy([await write(false), await write(true)]).entries()) {
    expect(found.object).toBe(HEADER.source.object);
    for (const field of header.fields) {
      const cells =
        found.columns[
          kind === "table" ? field.name : (FITS_NAMES[field.name] ?? field.name.replace("counts", "COUNTS"))
        ];
      const expected = columns[field.name].filter(wanted).map((cell) => shown(field, cell));
      expect(isReal(field) ? asNumbers(cells) : cells, field.name).toEqual(expected);
    }
    if (kind === "table") continue;
    const expectedNs = [...timesNs.filter(wanted).map((timeNs) => timeNs + halfNs), ...[...header.goodTime].flat()];
    const foundNs = [...found.timesNs, ...found.goodNs.flat()];
    expect(foundNs).toHaveLength(expectedNs.length);
    // Doubles near 2.2e8 s are 30 ns apart.
    for (const [i, timeNs] of expectedNs.entries()) expectWithin(timeNs, foundNs[i], relative ? 0 : 16, "ns");
  }
});
