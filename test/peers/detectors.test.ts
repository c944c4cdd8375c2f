import { describe, expect } from "vitest";
import { fromHorizon } from "../../src/detectors/coordinates.js";
import { detectorOf, project } from "../../src/stages/detectors/index.js";
import { separationArcsec } from "../../src/timing/sky.js";
import { DEG_PER_RAD, peakOf, series, worstOf } from "../detectors/support.js";
import { expectWithin } from "../support/expect.js";
import { collect, range } from "../support/streams.js";
import { condaDriver, condaTest } from "./python.js";

const peer = condaDriver("lal_detectors.py");
const SITES = ["H1", "L1", "V1", "G1", "K1"];
/** In August 2017. */
const START_NS = 1_187_008_882n * 10n ** 9n;

describe("project", () => {
  const SOURCE = { ra: 197.45, dec: -23.38, psiRad: 0.7 };
  const ANGLES_RAD = [SOURCE.ra / DEG_PER_RAD, SOURCE.dec / DEG_PER_RAD, SOURCE.psiRad];
  const RATE_HZ = 16_384;

  /** An elliptical tone that rises to 1 and falls within a second. Tolerances are fractions of that peak. */
  async function projected(frequencyHz) {
    const wave = (part, size) => (t) =>
      t < 0 || t > 1 ? 0 : size * Math.sin(Math.PI * t) ** 4 * part(2 * Math.PI * frequencyHz * t);
    const columns = { plus: wave(Math.cos, 1), cross: wave(Math.sin, 0.6) };
    const input = series({ start: START_NS / 10n ** 9n, step: `1/${RATE_HZ}`, count: RATE_HZ, columns });
    const ours = await collect(project({ site: SITES, polarizations: ["plus", "cross"], ...SOURCE })(input));
    return { ...columns, ours };
  }
  const samplesSince = (timeNs, originNs) => (Number(timeNs - originNs) * RATE_HZ) / 1e9;

  condaTest.each([100, 1000])("at %d Hz is the wave under LAL's patterns and delays, to 1e-7", async (frequencyHz) => {
    const { plus, cross, ours } = await projected(frequencyHz);
    const some = (all) => all.filter((_, i) => i % 7 === 0);
    const timesNs = some(ours.timesNs);
    const sights = peer("sights", ...SITES.map((site) => [site, ...ANGLES_RAD, timesNs.map(String)]));
    for (const [k, site] of SITES.entries()) {
      const theirs = sights[k].map(([fPlus, fCross, delayS], i) => {
        const t = Math.round(samplesSince(timesNs[i], START_NS)) / RATE_HZ - delayS;
        return fPlus * plus(t) + fCross * cross(t);
      });
      expect(peakOf(theirs)).toBeGreaterThan(0.1);
      expectWithin(worstOf(some(ours.columns[site]), theirs), 0, 1e-7, site);
    }
  });

  // LAL includes the light's time in the arms, which project leaves out. With arms of 2 mm, only the error of LAL's
  // own resampling is left, as the test above shows.
  condaTest.each([
    [100, "real", 8e-4],
    [100, "short", 2e-4],
    [1000, "real", 7e-3],
    [1000, "short", 1.2e-3],
  ])("at %d Hz is SimDetectorStrainREAL8TimeSeries with %s arms, to %f", async (frequencyHz, arms, tolerance) => {
    const { plus, cross, ours } = await projected(frequencyHz);
    const samples = [plus, cross].map((wave) => range(RATE_HZ, (i) => wave(i / RATE_HZ)));
    const cases = SITES.map((site) => [
      String(START_NS),
      1 / RATE_HZ,
      ...samples,
      site,
      ...ANGLES_RAD,
      arms === "short",
    ]);
    for (const [k, { startNs, values }] of peer("project", ...cases).entries()) {
      const shift = samplesSince(ours.timesNs[0], BigInt(startNs));
      expectWithin(shift / RATE_HZ, Math.round(shift) / RATE_HZ, 1e-9, "seconds between the grids");
      const theirs = ours.timesNs.map((_, i) => values[i + Math.round(shift)] ?? 0);
      expectWithin(worstOf(ours.columns[SITES[k]], theirs), 0, tolerance, SITES[k]);
    }
  });
});

describe("a horizon position", () => {
  const TIME_NS = START_NS + 123_456_789n;
  const SEEN_DEG = [
    [0, 0],
    [37, 20],
    [130, 75],
    [250, -40],
    [300, 5],
  ];
  const cases = SITES.flatMap((site) => SEEN_DEG.map((seen) => [site, String(TIME_NS), ...seen]));
  const worstArcsec = (positions) =>
    peakOf(
      cases.map(([site, , ...seen], i) =>
        separationArcsec(fromHorizon(...seen, detectorOf(site), TIME_NS), positions[i], 0n),
      ),
    );

  condaTest("is Astropy's hour angle and declination, and differs from the ICRS by the precession", () => {
    const found = peer("astropy_from_horizon", ...cases);
    expectWithin(worstArcsec(found.map(([ofDate]) => ofDate)), 0, 1e-6, "arcseconds");
    expectWithin(worstArcsec(found.map(([, icrs]) => icrs)) / 3600, 0.014 * 17.6, 0.01, "degrees");
  });

  condaTest("is LAL's, whose azimuth runs from north toward west", () => {
    const mirrored = cases.map(([site, time, azimuthDeg, altitudeDeg]) => [site, time, 360 - azimuthDeg, altitudeDeg]);
    expectWithin(worstArcsec(peer("lal_from_horizon", ...mirrored)), 0, 1e-3, "arcseconds");
  });
});
