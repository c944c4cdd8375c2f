import { expect, test } from "vitest";
import { fitPulsar } from "../../../src/stages/detectors/index.js";
import { DEG_PER_RAD, peakOf, worstOf } from "../../detectors/support.js";
import { expectWithin } from "../../support/expect.js";
import { collect, events } from "../../support/streams.js";
import { detectorJson, nsOf } from "./support.js";

const COMPLEX = { type: "float64", complex: true, shape: [2] };
const axisOf = ([from, step, count]) => (count === 1 ? from : { from, to: from + step * (count - 1), count });

test.each(detectorJson("fit.json").cases)("$id", async ({ site, ra, dec, mesh, gps, B, var: variances, result }) => {
  const times = gps.map(nsOf);
  const input = events({
    times,
    good: [[times[0], times.at(-1) + 1n]],
    columns: { B: [COMPLEX, B], var: [COMPLEX, variances] },
  });
  const stage = fitPulsar({
    site,
    ra: ra * DEG_PER_RAD,
    dec: dec * DEG_PER_RAD,
    variance: "var",
    normalization: "lal",
    h0: axisOf(mesh.h0),
    cosIota: axisOf(mesh.cosIota),
    phaseRad: axisOf(mesh.phase),
    psiRad: axisOf(mesh.psi),
  });
  const { columns, results } = await collect(stage(input));
  const [fit, largest] = [results.fitPulsar, peakOf(result.mChiSquare)];
  expect(columns.chi_squared).toHaveLength(result.mChiSquare.length);
  // LAL rounds the antenna patterns to single precision, which is good to 6e-8.
  expectWithin(worstOf(columns.chi_squared, result.mChiSquare) / largest, 0, 2e-8, "of the largest χ²");
  expectWithin(fit.chiSquared / largest, result.chiSquare / largest, 2e-8, "of the largest χ²");
  const best = [fit.h0, fit.cosIota, fit.phaseRad, fit.psiRad];
  expectWithin(worstOf(best, [result.h0, result.cosIota, result.phase, result.psi]), 0, 1e-12, "best point");
  for (const [i, error] of result.eh0.entries()) expectWithin(fit.lalH0Errors[i] / error, 1, 6e-8, "relative eh0");
});
