import { describe, expect, test } from "vitest";
import { read } from "../../../readers/index.js";
import { readEphemeris } from "../../../readers/spk/index.js";
import { readTransfer } from "../../../readers/transfer.js";
import { toBarycenterS } from "../../../src/detectors/curves.js";
import { dot } from "../../../src/numerics/vector.js";
import { detectorOf } from "../../../src/stages/detectors/index.js";
import { respondWithDelay } from "../../../src/stages/detectors/respond.js";
import { formatNs } from "../../../src/time/axis.js";
import { LIGHT_M_PER_S } from "../../../src/timing/constants.js";
import { EARTH } from "../../../src/timing/ephemeris.js";
import { groundObserver } from "../../../src/timing/observer.js";
import { skyBasis } from "../../../src/timing/sky.js";
import { tdbMinusTtS } from "../../../src/timing/tdb.js";
import { DEG_PER_RAD, peakOf, worstOf } from "../../detectors/support.js";
import { expectWithin } from "../../support/expect.js";
import { referencePath } from "../../support/reference.js";
import { collect } from "../../support/streams.js";
import { detectorJson, nsOf } from "./support.js";

const OF_PEAK = 5e-5;
const ephemeris = await readEphemeris();
const open = (file) => read(referencePath("lal/detector", file));

async function respondTo(given, delayS) {
  const { site, inputs, output } = given;
  const other = async (file) => file && { series: await open(file) };
  const stage = respondWithDelay(
    {
      ...(site && { site, ra: given.ra * DEG_PER_RAD, dec: given.dec * DEG_PER_RAD, psiRad: given.psi }),
      ...(site && { waveAt: given.ephemeris ? "barycenter" : "site", ephemeris }),
      phase: await other(inputs.phi),
      frequency: await other(inputs.f),
      shift: await other(inputs.shift),
      transfer: inputs.transfer && (await readTransfer(referencePath("lal/detector", inputs.transfer))),
      rate: `1/${output.deltaT}`,
      start: formatNs(nsOf(output.epoch)),
      duration: output.length * output.deltaT,
      heterodyne: { frequency: output.f0, epoch: formatNs(nsOf(given.heterodyneEpoch)) },
      delayStep: 2 * given.dtDelayBy2,
      patternStep: 2 * given.dtPolBy2,
    },
    delayS,
  );
  const stream = stage(await open(inputs.a));
  return { header: stream.header, values: (await collect(stream)).columns.response };
}

/** With no site and no transfer function, the output is A₁ cos φ wherever both are defined. */
async function plainResponse({ inputs, output }) {
  const [a, phi] = await Promise.all([inputs.a, inputs.phi].map(async (file) => collect(await open(file))));
  const at = ({ timesNs, columns }, timeNs) => {
    const x = Number(timeNs - timesNs[0]) / Number(timesNs[1] - timesNs[0]);
    const [before, after] = [Math.floor(x), Math.ceil(x)].map((k) => [columns.value[k]].flat()[0]);
    return before + (x % 1) * (after - before);
  };
  return Array.from({ length: output.length }, (_, i) => {
    const timeNs = nsOf(output.epoch) + BigInt(i * output.deltaT * 1e9);
    return at(a, timeNs) * Math.cos(at(phi, timeNs)) || 0;
  });
}

describe.each(detectorJson("simulate.json").cases)("$id", (given) => {
  const { delayTable, output, lalQuirk } = given;

  test(lalQuirk ? "gives the whole signal, and then zeros" : "is LAL's output, given LAL's delays", async () => {
    const tableS = delayTable && ((gpsNs) => delayTable.find(({ gps }) => nsOf(gps) === gpsNs).delay);
    const { header, values } = await respondTo(given, tableS);
    expect(values).toHaveLength(output.length);
    if (lalQuirk) {
      const intended = await plainResponse(given);
      expectWithin(worstOf(values, intended) / peakOf(intended), 0, 1e-9, "of the peak");
      expect(values.at(-1)).toBe(0);
    }
    if (!output.file) return;
    const lal = await open(output.file);
    const theirs = (await collect(lal)).columns.value;
    const compared = lalQuirk ? theirs.findLastIndex((value) => value !== 0) + 1 : theirs.length;
    expectWithin(worstOf(values.slice(0, compared), theirs) / peakOf(theirs), 0, OF_PEAK, "of the peak");
    const facts = ({ fields, source, grid, heterodyneHz }) => [
      fields[0].unit,
      source.channel,
      `${grid.origin} ${grid.step} ${heterodyneHz}`,
    ];
    expect(facts(header)).toEqual(facts(lal.header));
  });

  test.runIf(delayTable)("has LAL's delays, but for three terms of up to 2 µs", async () => {
    const detector = detectorOf(given.site);
    const position = { raDeg: given.ra * DEG_PER_RAD, decDeg: given.dec * DEG_PER_RAD };
    const ours = toBarycenterS(detector, position, ephemeris);
    for (const { gps, delay, einstein } of delayTable) {
      const gpsNs = nsOf(gps);
      const siteM = groundObserver(detector.positionM).pieceAt(gpsNs).at(gpsNs);
      const { velocityMPerS } = ephemeris.state(EARTH, gpsNs);
      // LAL has no Einstein term for the site, has a shorter series for TDB - TT, and looks the Earth up at TT.
      const siteS = dot(siteM, velocityMPerS) / LIGHT_M_PER_S ** 2;
      const lookupS = (dot(skyBasis(position).toward, velocityMPerS) / LIGHT_M_PER_S) * einstein;
      expectWithin(tdbMinusTtS(gpsNs), einstein, 2e-6, "TDB - TT in seconds");
      expectWithin(ours(gpsNs) - siteS - (tdbMinusTtS(gpsNs) - einstein) - lookupS, delay, 5e-8, "seconds");
    }
    const errorS = peakOf(delayTable.map(({ gps, delay }) => ours(nsOf(gps)) - delay));
    const phase = await collect(await open(given.inputs.phi));
    const risesRad = phase.columns.value.slice(1).map((value, i) => value - phase.columns.value[i]);
    const radPerS = peakOf(risesRad) / (Number(phase.timesNs[1] - phase.timesNs[0]) / 1e9);
    const theirs = (await collect(await open(output.file))).columns.value;
    const { values } = await respondTo(given);
    expectWithin(worstOf(values, theirs) / peakOf(theirs), 0, OF_PEAK + radPerS * errorS, "of the peak");
  });
});
