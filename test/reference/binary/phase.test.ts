import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readPar } from "../../../readers/par/index.js";
import { gpsFromMjd, toNs } from "../../../src/time/axis.js";
import { binaryDelayS } from "../../../src/timing/binary/index.js";
import { spinFrequencyHz, spinPhase } from "../../../src/timing/spin.js";
import { isBarycenterSite } from "../../../src/timing/timing-model.js";
import { expectWithin } from "../../support/expect.js";
import { referenceJson, referencePath } from "../../support/reference.js";

/** The tolerance of a binary delay, and the rounding of the reference's phases to nine decimals. */
const TOLERANCE_S = 5e-9;
const PRINTING_TURNS = 1e-9;

const folds = readdirSync(referencePath("xray/barycentre")).filter((name) => /^fold_.*\.json$/.test(name));

describe.each(folds)("%s", async (name) => {
  const { par, rows } = referenceJson("xray/barycentre", name);
  const { spin, binary, phaseZero } = await readPar(referencePath("xray", par));
  const phaseAt = (model, arrivalNs) =>
    spinPhase(model, arrivalNs - toNs(binary ? binaryDelayS(binary, arrivalNs) : 0)).fraction;
  const expectPhases = (model, zeroTurns, field) => {
    expect(rows.length).toBeGreaterThan(0);
    for (const row of rows) {
      const arrivalNs = BigInt(row.barycentric_gps_ns);
      const turns = phaseAt(model, arrivalNs) - zeroTurns - row[field];
      const toleranceTurns = TOLERANCE_S * spinFrequencyHz(spin, arrivalNs) + PRINTING_TURNS;
      expectWithin(turns, Math.round(turns), toleranceTurns, `row ${row.row}`);
    }
  };

  test("the spin polynomial gives the exact phases", () => {
    expectPhases({ series: spin.series, glitches: [] }, 0, "phase_spin");
  });

  test.runIf(phaseZero && isBarycenterSite(phaseZero.site))("the whole model gives PINT's absolute phases", () => {
    const zeroTurns = phaseAt(spin, toNs(gpsFromMjd(phaseZero.mjd).sub(phaseZero.dispersionS)));
    expectPhases(spin, zeroTurns, "phase_pint");
  });
});
