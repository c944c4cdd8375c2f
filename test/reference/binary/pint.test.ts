import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parsePar, readPar } from "../../../readers/par/index.js";
import { splitLines } from "../../../readers/par/lines.js";
import { Parameters } from "../../../readers/par/parameters.js";
import { TDB_MINUS_TCB_AT_ORIGIN_S } from "../../../readers/par/tcb.js";
import { InputError } from "../../../src/errors.js";
import { gpsFromMjd, secondsBetween, toNs } from "../../../src/time/axis.js";
import { Rational } from "../../../src/time/rational.js";
import { binaryDelayS } from "../../../src/timing/binary/index.js";
import { initialPeriodS } from "../../../src/timing/binary/orbit.js";
import { separationArcsec } from "../../../src/timing/sky.js";
import { expectWithin } from "../../support/expect.js";
import { referenceJson, referencePath } from "../../support/reference.js";

const DELAY_TOLERANCE_S = 5e-9;
/** The reference prints positions to 1e-11 degrees. */
const POSITION_TOLERANCE_ARCSEC = 1e-7;
/** PINT holds an MJD in 64 bits, which resolve 0.3 ns. */
const EPOCH_TOLERANCE_S = 1e-9;
/** PINT holds F0 and PB in 64 bits, and most other values in 53. */
const LONG_TOLERANCE_RELATIVE = 1e-18;
const DOUBLE_TOLERANCE_RELATIVE = 1e-15;

const entries = Object.entries(referenceJson("xray/par/expected.json")).map(([name, entry]) => ({
  ...entry,
  name,
  path: referencePath("xray/par", name),
}));

/** Convention 1: without a UNITS line PINT takes TDB, even where EPHVER 5 tells TEMPO2 and us to take TCB. */
function textAsPintReads({ path, units_line }) {
  return `${readFileSync(path, "utf8")}\n${units_line ? "" : "UNITS TDB"}`;
}

/** Convention 2: PINT's conversion of TCB epochs leaves out the constant offset between the two scales. */
function epochOffsetS({ units_line }) {
  return units_line === "TCB" ? TDB_MINUS_TCB_AT_ORIGIN_S : Rational.ZERO;
}

/** Convention 3: in the DD family PINT divides OMDOT by the current orbital frequency, not the initial one. */
function withCurrentPeriod(binary, { pint_values }, timeNs) {
  const periodRate = Number(pint_values.PBDOT?.[0] ?? 0);
  const orbits = binary.orbits.map((orbit) => {
    if (orbit.family !== "DD") return orbit;
    const growth = (periodRate * secondsBetween(orbit.count.epochNs, timeNs)) / initialPeriodS(orbit);
    return { ...orbit, periastronRadPerS: orbit.periastronRadPerS * (1 + growth) };
  });
  return { ...binary, orbits };
}

test.each(entries.filter((entry) => entry.pint_error))("$name is refused, as by PINT", async ({ path }) => {
  await expect(readPar(path)).rejects.toThrow(InputError);
});

describe.each(entries.filter((entry) => !entry.pint_error))("$name", (entry) => {
  test("reads, with PINT's position", async () => {
    const { position, binary } = await readPar(entry.path);
    const [raDeg, decDeg] = entry.position_icrs_deg;
    const atEpochNs = position.properMotion?.epochNs ?? 0n;
    expectWithin(separationArcsec(position, { raDeg, decDeg }, atEpochNs), 0, POSITION_TOLERANCE_ARCSEC);
    expect(binary?.model ?? null).toBe(entry.binary_line);
  });

  test("has PINT's values", () => {
    const par = new Parameters(splitLines(textAsPintReads(entry), entry.name), entry.name, entry.units_line === "TCB");
    for (const [key, [text]] of Object.entries(entry.pint_values)) {
      if (/^(T0|TASC)$|EPOCH$/.test(key)) {
        const expectedS = gpsFromMjd(text).add(epochOffsetS(entry));
        expectWithin(par.epochS(key).sub(expectedS).toNumber(), 0, EPOCH_TOLERANCE_S, key);
        continue;
      }
      // PINT restates a T2 orbit's angles in the convention of DDK.
      const complementDeg = entry.binary_line === "T2" ? { KIN: 180, KOM: 90 }[key] : undefined;
      const value = complementDeg ? Rational.from(complementDeg).sub(par.exact(key)) : par.exact(key);
      const scale = complementDeg ?? text;
      const tolerance = key === "F0" || key === "PB" ? LONG_TOLERANCE_RELATIVE : DOUBLE_TOLERANCE_RELATIVE;
      expectWithin(value.sub(text).div(scale).toNumber(), 0, tolerance, key);
    }
  });

  if (!entry.binary_delay_s) return;
  test("has PINT's binary delays", () => {
    const { binary } = parsePar(textAsPintReads(entry), entry.name);
    entry.mjd_tdb.forEach((mjd, i) => {
      const timeNs = toNs(gpsFromMjd(mjd).add(epochOffsetS(entry)));
      const delayS = binaryDelayS(withCurrentPeriod(binary, entry, timeNs), timeNs);
      expectWithin(delayS, entry.binary_delay_s[i], DELAY_TOLERANCE_S, `MJD ${mjd}`);
    });
  });
});
