import fc from "fast-check";
import { expect, test } from "vitest";
import { parsePar } from "../../readers/par/index.js";
import { bin } from "../../src/stages/bin/index.js";
import { phase } from "../../src/stages/phase.js";
import { expectWithin } from "../support/expect.js";
import { GPS_ZERO_S } from "../support/fits.js";
import { at, BARYCENTERED, collect, events } from "../support/streams.js";

const photons = (times, more = {}) => events({ times, good: [[0, 1e7]], header: BARYCENTERED, ...more });
const par = (lines) => parsePar(`UNITS TDB\nF0 716.35855687123\nF1 -1.5e-13\nPEPOCH 50000\n${lines}`, "synthetic.par");
const dayNs = (mjd) => (mjd - 44_244n) * 86_400_000_000_000n - 51_184_000_000n;

/** F0 t + F1 t² / 2 for that par file, in units of 1e-33 turns. */
function scaledTurns(timeNs) {
  const elapsedNs = timeNs - dayNs(50_000n);
  return 71_635_855_687_123n * elapsedNs * 10n ** 13n - 75n * elapsedNs ** 2n;
}

function expectPhase(found, scaled) {
  const apart = found - Number(scaled % 10n ** 33n) / 1e33;
  // 0.1 ns at 716 Hz, after 5.7e11 turns.
  expectWithin(apart - Math.round(apart), 0, 7.2e-8, "turns");
}

test.each([
  ["PEPOCH without a TZRMJD", "", undefined, 0n],
  ["TZRMJD", "TZRMJD 59000\nTZRSITE @\nTZRFRQ 0", undefined, scaledTurns(dayNs(59_000n))],
  ["PEPOCH on request", "TZRMJD 59000\nTZRSITE @\nTZRFRQ 0", "pepoch", 0n],
])("phases equal exact integer arithmetic, with zero at %s", async (_, lines, zero, zeroScaled) => {
  const offsets = fc.array(fc.bigInt(0n, 10n ** 16n), { maxLength: 10 });
  await fc.assert(
    fc.asyncProperty(offsets, async (offsetsNs) => {
      const times = offsetsNs.sort((a, b) => Number(a - b)).map((offsetNs) => at(0) + offsetNs);
      const { columns } = await collect(phase({ par: par(lines), zero })(photons(times)));
      for (const [i, timeNs] of times.entries()) expectPhase(columns.phase[i], scaledTurns(timeNs) - zeroScaled);
    }),
    { numRuns: 20 },
  );
});

test("a frequency and its derivative give phase zero at the epoch", async () => {
  const stage = phase({ frequency: "1/8", frequencyDot: "1/64", epoch: GPS_ZERO_S + 3, column: "turn" });
  const { columns } = await collect(stage(photons([1, 4, 7])));
  for (const [i, turns] of [25 / 32, 17 / 128, 5 / 8].entries()) expectWithin(columns.turn[i], turns, 1e-10, "turns");
});

test("a bin has the phase of its center", async () => {
  const { columns } = await collect(phase({ frequency: "1/4" })(bin({ dt: 1 })(photons([0.1], { good: [[0, 2]] }))));
  for (const [i, turns] of [1 / 8, 3 / 8].entries()) expectWithin(columns.phase[i], turns, 1e-10, "turns");
});

test("times that are not barycentered, or still in an orbit, get a warning", () => {
  expect(phase({ frequency: 1 })(photons([], { header: {} })).account.warnings.join()).toMatch(/not barycentered/);
  const binary = par("BINARY BT\nPB 1\nA1 1\nT0 50000\nECC 0\nOM 0");
  expect(phase({ par: binary })(photons([])).account.warnings.join()).toMatch(/Add a demodulate stage/);
});

test.each([
  [{}, /either par or frequency/],
  [{ frequency: 1, frequencyDot: 1 }, /needs an epoch/],
  [{ par: par(""), zero: "tzrmjd" }, /there is no TZRMJD/],
  [{ frequency: 1, column: "pi" }, /already a column "pi"/],
])("options that cannot work are refused, case %#", (options, message) => {
  expect(() => phase(options)(photons([], { columns: { PI: ["int8", []] } }))).toThrow(message);
});
