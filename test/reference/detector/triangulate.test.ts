import { expect, test } from "vitest";
import { positionOfEarthFixed } from "../../../src/detectors/antenna.js";
import { triangulate } from "../../../src/stages/detectors/index.js";
import { DEG_PER_RAD, searchedChiSquared, table, worstOf, wrapped } from "../../detectors/support.js";
import { expectWithin } from "../../support/expect.js";
import { collect } from "../../support/streams.js";
import { detectorJson, nsOf } from "./support.js";

const { cases, dir2coord } = detectorJson("triangulate.json");

test.each(cases)("$id", async ({ rs, sigmas, v, ts, singular, result, toaForEachN, maxDt }) => {
  // The exact values of the doubles that LAL was given.
  const input = table(Object.fromEntries(ts.map((time, i) => [`t${i}`, [time.toFixed(40)]])));
  const sites = rs.map((site, i) => ({ site, time: `t${i}`, sigma: sigmas[i] }));
  const { columns } = await collect(triangulate({ sites, speed: v })(input));
  const row = Object.fromEntries(Object.entries(columns).map(([name, [value]]) => [name, value]));
  const images = ["", "mirror_"]
    .filter((image) => row[`${image}n_x`] !== null)
    .map((image) => ({
      n: [..."xyz"].map((axis) => row[`${image}n_${axis}`]),
      originS: Number(row[`${image}origin_ns`]) / 1e9,
    }));

  const least = searchedChiSquared(rs, sigmas, v, ts);
  expectWithin(row.chi_squared, least, 1e-7 * (1 + least), "χ² against a search of the sphere");
  for (const { n } of images) expectWithin(Math.hypot(...n), 1, 1e-14, "length");
  if (!result) return expect(images.length).toBeGreaterThan(0);
  const lalChiSquared = result.chi2PerDof * rs.length;
  // Where LAL only rescales a solution that is too long, its two images are one, and it misses the minimum.
  if (singular && worstOf(...result.n) === 0) {
    expect(row.chi_squared).toBeLessThan(lalChiSquared);
    return expect(images[1].n).toEqual(images[0].n);
  }
  // LAL's sums of times round to the spacing of doubles there.
  const roundingS = Number.EPSILON * ts[0];
  const chiRounding = (roundingS / Math.min(...sigmas)) ** 2 * rs.length;
  expectWithin(row.chi_squared, lalChiSquared, 1e-8 * (1 + lalChiSquared) + chiRounding, "χ²");
  expectWithin(row.residual, result.dt, 1e-10 + roundingS, "residual in seconds");
  if (result.n === null) {
    expect(images).toEqual([]);
    return expectWithin(Math.cos(row.ring_radius / DEG_PER_RAD), (ts[1] - ts[0]) / maxDt, 1e-8, "cosine of the ring");
  }
  const theirs = singular ? result.n : [result.n];
  expect(images).toHaveLength(theirs.length);
  for (const [i, n] of theirs.entries()) {
    const [ours] = images.toSorted((a, b) => worstOf(a.n, n) - worstOf(b.n, n));
    expectWithin(worstOf(ours.n, n), 0, 1e-8, "direction");
    expectWithin(ours.originS, toaForEachN?.[i] ?? result.toa, 1e-9 + 2 * roundingS, "seconds at the origin");
  }
});

test.each(dir2coord)("the source of $n at $gps", ({ n, gps, ra, dec }) => {
  const { raDeg, decDeg } = positionOfEarthFixed(
    n.map((each) => -each),
    nsOf(gps),
  );
  expectWithin(decDeg / DEG_PER_RAD, dec, 1e-12, "radians");
  // A pole has no right ascension.
  if (n[0] !== 0 || n[1] !== 0) expectWithin(wrapped(raDeg / DEG_PER_RAD - ra), 0, 5e-9, "radians");
});
