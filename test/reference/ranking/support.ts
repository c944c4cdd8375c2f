import { readdirSync } from "node:fs";
import { expect } from "vitest";
import { expectWithin } from "../../support/expect.js";
import { referenceJson, referencePath } from "../../support/reference.js";

export const numberOf = (stored) => (typeof stored === "string" ? Number(stored.replace("inf", "Infinity")) : stored);

/** Infinities and NaNs must match exactly. */
export function expectClose(actual, stored, { absolute = 0, relative = 0 }, label = "") {
  const expected = numberOf(stored);
  if (Number.isFinite(expected)) expectWithin(actual, expected, absolute + relative * Math.abs(expected), label);
  else expect(actual, label).toBe(expected);
}

export const INSTRUMENT_TABLES = readdirSync(referencePath("ranking/models"))
  .filter((name) => name.includes("p_of_instruments"))
  .map((name) => referencePath("ranking/models", name));

/** The reference files that have this key. */
export const referencesWith = (key) =>
  readdirSync(referencePath("ranking/reference"))
    .filter((name) => name.endsWith(".json"))
    .map((name) => ({ name, ...referenceJson("ranking/reference", name) }))
    .filter((each) => key in each);

export function candidateOf({ segments, snrs, chi2s_over_snr2s, phase, dt, template_id }) {
  const triggers = Object.keys(snrs).map((name) => [
    name,
    { snr: snrs[name], chiSqOverSnrSq: chi2s_over_snr2s[name], phaseRad: phase[name], dtS: dt[name] },
  ]);
  return { templateId: template_id, segments, triggers: Object.fromEntries(triggers) };
}

export function expectHistogram(histogram, { sum, cells, rowSums }, cellIndices, relative, label) {
  expectClose(histogram.total, sum, { relative: 1e-12 }, `${label} sum`);
  for (const [k, [i, j]] of cellIndices.entries()) {
    expectClose(histogram.row(i)[j], cells[k], { relative }, `${label} cell ${i},${j}`);
  }
  for (const [k, expected] of rowSums.entries()) {
    // numpy adds in another order.
    const actual = histogram.row(10 * k).reduce((a, b) => a + b);
    expectClose(actual, expected, { relative: Math.min(Math.max(relative, 1e-14), 1e-9) }, `${label} row ${10 * k}`);
  }
}
