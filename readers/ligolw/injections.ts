import { InputError } from "../../src/errors.js";
import { faultAt } from "../../src/model/ligolw.js";
import type { Injection } from "../../src/ranking/injections.js";
import { NS_PER_S } from "../../src/time/axis.js";
import { withOutline } from "./document.js";
import { readRecords } from "./records.js";

const TIMES = ["geocent_end_time", "geocent_end_time_ns"];
const REQUIRED = [...TIMES, "mass1", "mass2", "longitude", "latitude", "polarization", "inclination", "coa_phase"];
const SPINS = ["spin1", "spin2"].map((body) => ["x", "y", "z"].map((axis) => body + axis));
/** Where gstlal puts each instrument's SNR. */
const SNRS = { H1: "alpha4", L1: "alpha5", V1: "alpha6" };

export function readInjections(path: string): Promise<Injection[]> {
  return withOutline(path, async (outline) => {
    const rows = await readRecords(outline, "sim_inspiral", REQUIRED, [...SPINS.flat(), ...Object.values(SNRS)]);
    if (!rows) throw new InputError("there is no sim_inspiral table in this file", { fix: "Check the path." });
    return Array.from({ length: rows.length }, (_, row) => {
      const cell = (column: string): number => {
        const value = rows.has(column) ? rows.number(column, row) : 0;
        if (TIMES.includes(column) ? Number.isInteger(value) : Number.isFinite(value)) return value;
        throw faultAt(rows.node, `injection ${row + 1} has no usable ${column}`, "Fill it in.");
      };
      const [spin1, spin2] = SPINS.map((columns) => Math.hypot(...columns.map(cell)));
      const snrs = Object.entries(SNRS).filter(([, column]) => rows.text(column, row) !== "");
      return {
        geocenterNs: BigInt(cell(TIMES[0])) * NS_PER_S + BigInt(cell(TIMES[1])),
        mass1Msun: cell("mass1"),
        mass2Msun: cell("mass2"),
        spin1,
        spin2,
        raRad: cell("longitude"),
        decRad: cell("latitude"),
        psiRad: cell("polarization"),
        inclinationRad: cell("inclination"),
        coaPhaseRad: cell("coa_phase"),
        snrs: Object.fromEntries(snrs.map(([instrument, column]) => [instrument, cell(column)])),
      };
    });
  });
}
