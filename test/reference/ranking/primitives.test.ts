import { expect, test } from "vitest";
import { readRankingModels } from "../../../readers/hdf5/ranking-models.js";
import { writeDtdphi } from "../../../scripts/synthetic/ranking.js";
import { antennaPattern, delayFromGeocenterS, siderealTimeRad } from "../../../src/detectors/antenna.js";
import { namedDetector } from "../../../src/detectors/sites.js";
import { Binning } from "../../../src/ranking/binning.js";
import { lnNoncentralChiSquared } from "../../../src/ranking/chi-squared.js";
import { Histogram } from "../../../src/ranking/histogram.js";
import { HorizonHistory } from "../../../src/ranking/horizons.js";
import { instrumentChance } from "../../../src/ranking/models.js";
import { Coincidences, lightTravelTimeS } from "../../../src/ranking/network.js";
import { addNoiseModel } from "../../../src/ranking/priors.js";
import { gaussianKernel } from "../../../src/ranking/smoothing.js";
import { toNs } from "../../../src/time/axis.js";
import { fileWith } from "../../support/files.js";
import { referenceJson } from "../../support/reference.js";
import { expectClose, expectHistogram, INSTRUMENT_TABLES } from "./support.js";

const reference = referenceJson("ranking/reference/primitives.json");
const maskOf = (instruments, set) => set.split(",").reduce((mask, name) => mask | (1 << instruments.indexOf(name)), 0);

test.each(reference.binnings)(
  "$kind $lo,$hi,$n",
  ({ kind, lo, hi, n, length, indices, lower, centre, upper, lookups }) => {
    const bins = new Binning(kind, lo, hi, n);
    expect(bins.length).toBe(length);
    // In the tails, exp(tan) turns the last bit of its argument into 1e-10.
    const tolerance = { relative: kind === "atanlogbins" ? 1e-10 : 1e-14 };
    for (const [k, i] of indices.entries()) {
      expectClose(bins.edges[i], lower[k], tolerance, `lower ${i}`);
      expectClose(bins.centers[i], centre[k], tolerance, `center ${i}`);
      expectClose(bins.edges[i + 1], upper[k], tolerance, `upper ${i}`);
    }
    for (const [value, index] of lookups) {
      if (index === "error") expect(() => bins.indexOf(value)).toThrow(/outside the bins/);
      else expect(bins.indexOf(value)).toBe(index);
    }
  },
);

test.each(reference.gaussianWindows)("the kernel of width $width", ({ width, weights }) => {
  const kernel = gaussianKernel(width);
  expect(kernel).toHaveLength(weights.length);
  for (const [i, weight] of weights.entries()) expectClose(kernel[i], weight, { relative: 1e-13 });
});

test.each(reference.noncentralChiSquared)("noncentral chi-squared at $x", ({ x, df, noncentrality, lnPdf }) => {
  // gstlal subtracts terms of the size of x, and loses their last bits.
  expectClose(lnNoncentralChiSquared(x, df, noncentrality, true), lnPdf, { absolute: 1e-12 + 5e-16 * x });
});

test("light travel times", () => {
  for (const [pair, seconds] of Object.entries(reference.lightTravelTime)) {
    expectClose(lightTravelTimeS(...pair.split(",")), seconds, { absolute: 1e-16 }, pair);
  }
});

test("the sites", () => {
  for (const [name, { location, response }] of Object.entries(reference.detectors)) {
    const site = namedDetector(name);
    for (const [k, meters] of location.entries()) expectClose(site.positionM[k], meters, { absolute: 1e-6 }, name);
    for (const [k, value] of response.flat().entries())
      expectClose(site.response.flat()[k], value, { absolute: 1e-9 }, name);
  }
});

test.each(reference.sky)("the response and the delay of $instrument, case %#", (expected) => {
  const [site, gpsNs] = [namedDetector(expected.instrument), toNs(expected.gps)];
  const position = { raDeg: (expected.ra * 180) / Math.PI, decDeg: (expected.dec * 180) / Math.PI };
  const { plus, cross } = antennaPattern(site, position, expected.psi, gpsNs);
  expectClose(siderealTimeRad(gpsNs), expected.gmst % (2 * Math.PI), { absolute: 1e-8 });
  expectClose(plus, expected.fPlus, { absolute: 1e-8 });
  expectClose(cross, expected.fCross, { absolute: 1e-8 });
  expectClose(delayFromGeocenterS(site, position, gpsNs), expected.delay, { absolute: 1e-9 });
});

test.each(reference.coincRates)("coincidence rates %#", ({ rates, delta_t, volumes, inclusive, strict, lnP }) => {
  const instruments = Object.keys(rates).sort();
  const coincidences = new Coincidences(instruments, delta_t);
  const found = coincidences.strictRates(instruments.map((name) => rates[name]));
  const masks = Object.keys(strict).map((set) => maskOf(instruments, set));
  const sumOver = (chosen) => chosen.reduce((sum, mask) => sum + found[mask], 0);
  for (const set of Object.keys(strict)) {
    const mask = maskOf(instruments, set);
    expectClose(coincidences.volumes[mask], volumes[set], { relative: 1e-12 }, set);
    expectClose(found[mask], strict[set], { relative: 1e-12 }, set);
    expectClose(sumOver(masks.filter((other) => (other & mask) === mask)), inclusive[set], { relative: 1e-12 }, set);
    expectClose(Math.log(found[mask] / sumOver(masks)), lnP[set], { absolute: 1e-12 }, set);
  }
});

test("a horizon history", () => {
  const { samples, lookups, integralOfCube } = reference.horizonHistory;
  const history = new HorizonHistory(samples);
  for (const [time, distance] of lookups) expect(history.at(time)).toBe(distance);
  for (const [start, stop, integral] of integralOfCube)
    expectClose(history.integralOfCube(start, stop), integral, { relative: 1e-14 });
});

test.each(reference.pInstruments)("the chances of instruments %#", async ({ min_instruments, horizons, p }) => {
  const dtdphi = fileWith("", "unused.h5");
  await writeDtdphi(dtdphi, ["H1"], 1);
  const { pInstruments } = await readRankingModels({ dtdphi, pInstruments: INSTRUMENT_TABLES });
  const instruments = Object.keys(horizons).sort();
  const on = maskOf(instruments, instruments.filter((name) => horizons[name] > 0).join());
  for (const [set, chance] of Object.entries(p)) {
    const at = instrumentChance(pInstruments, instruments, on, maskOf(instruments, set), min_instruments);
    expectClose(at(instruments.map((name) => horizons[name])), chance, { relative: 1e-12 }, set);
  }
});

test("the noise model", () => {
  const histogram = new Histogram();
  addNoiseModel(histogram, 4, reference.noiseModel.numberOfEvents);
  expectHistogram(histogram, reference.noiseModel, reference.noiseModel.cellIndices, 1e-10, "noise model");
});
