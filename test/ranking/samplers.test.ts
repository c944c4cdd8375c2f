import { expect, test } from "vitest";
import { InjectionSampler, signalDurationS } from "../../src/ranking/injections.js";
import { NoiseSampler } from "../../src/ranking/noise-sampler.js";
import { expectWithin } from "../support/expect.js";
import { range, sum } from "../support/streams.js";
import { NETWORK, START_S, smallStatistic } from "./support.js";

const drawsOf = (sampler, count) => range(count, () => sampler.draw());

function expectMean(values, expected, label) {
  const mean = sum(values) / values.length;
  const error = Math.sqrt(sum(values.map((value) => (value - mean) ** 2))) / values.length;
  expect(error, `${label}: the standard error`).toBeLessThan(0.05 * Math.abs(expected));
  expectWithin(mean, expected, 4 * error, `${label}, to four sigma`);
}

test("noise draws, weighted by their density, measure the volume of a box", () => {
  const draws = drawsOf(
    new NoiseSampler(smallStatistic({ instruments: ["H1", "L1"], minInstruments: 1 }).noise, 1),
    60_000,
  );
  const inBox = ({ snr, chiSqOverSnrSq }) => snr < 10 && chiSqOverSnrSq > 0.005 && chiSqOverSnrSq < 0.055;
  for (const [set, volume] of [
    ["L1", 0.3],
    ["H1,L1", 0.3 ** 2],
  ]) {
    const weightOf = ({ candidate: { triggers }, lnDensity }) =>
      Object.keys(triggers).join() === set && Object.values(triggers).every(inBox) ? Math.exp(-lnDensity) : 0;
    expectMean(draws.map(weightOf), 1000 * 2 * volume, set);
  }
});

test("noise draws are seeded, live, and within the coincidence windows", () => {
  const { noise } = smallStatistic();
  for (const name of ["H1", "V1"]) noise.triggerRates(name).add([[START_S + 5000, START_S + 6000, 9]]);
  const draws = drawsOf(new NoiseSampler(noise, 7), 500);
  expect(drawsOf(new NoiseSampler(noise, 7), 500)).toEqual(draws);
  expect(new NoiseSampler(noise, 8).draw()).not.toEqual(draws[0]);
  const kinds = draws.map(
    ({ candidate: { segments, triggers } }) =>
      `${Math.floor((segments.H1[1] - START_S) / 1000)} ${Object.keys(triggers)}`,
  );
  expect([...new Set(kinds)].sort()).toEqual(["0 H1,L1", "0 H1,L1,V1", "0 H1,V1", "0 L1,V1", "5 H1,V1"]);
  const lagsS = draws.map(({ candidate: { triggers } }) => Math.abs(triggers.H1?.dtS - triggers.L1?.dtS) || 0);
  expectWithin(Math.max(...lagsS), 0.0145, 0.00052, "seconds");
});

// For this direction and time, LAL gives F+, F× and the delay from the geocenter.
const LAL = { H1: [0.0603416, -0.375315, 0.0080417], L1: [-0.0529078, -0.06383, -0.0015452] };
const INJECTION = {
  geocenterNs: 1_200_005_000_250_000_000n,
  mass1Msun: 30,
  mass2Msun: 20,
  spin1: 0.1,
  spin2: 0.5,
  raRad: 1.3,
  decRad: -0.4,
  psiRad: 0.7,
  inclinationRad: Math.PI / 3,
  coaPhaseRad: 0.25,
  snrs: { H1: 12, L1: 20, V1: 9 },
};

test("injection draws scatter about the source's SNRs, phases and delays", () => {
  const { signal } = smallStatistic();
  signal.horizons("V1").add([[START_S + 5000, 0]]);
  const draws = drawsOf(new InjectionSampler(signal, INJECTION, { seed: 3 }), 8000);
  const each = (value) => draws.map(({ triggers }) => value(triggers));
  for (const [name, [plus, cross]] of Object.entries(LAL)) {
    const [snr, phaseRad] = [INJECTION.snrs[name], Math.atan2(0.5 * cross, 0.625 * plus) - 0.5 + Math.PI / 2];
    const across = each(({ [name]: own }) => own.snr * Math.sin(own.phaseRad - phaseRad));
    expectMean(
      each(({ [name]: own }) => own.snr * Math.cos(own.phaseRad - phaseRad)),
      snr,
      name,
    );
    expectMean(
      across.map((value) => 1 + value),
      1,
      `${name} in phase`,
    );
    expectMean(
      across.map((value) => value ** 2),
      1,
      `${name} in scatter`,
    );
  }
  const lagS = LAL.L1[2] - LAL.H1[2];
  expectMean(
    each(({ L1 }) => L1.dtS),
    lagS,
    "the lag",
  );
  expectMean(
    each(({ L1 }) => (L1.dtS - lagS) ** 2),
    2 * 0.002 ** 2,
    "its variance",
  );
  expectMean(
    draws.map(({ segments }) => segments.H1[1] - 1_200_005_000.25),
    LAL.H1[2],
    "the arrival",
  );
  expectMean(
    draws.map(({ templateId }) => templateId),
    0.5,
    "the template",
  );
  expect(new Set(each(({ H1, V1 }) => `${H1.dtS} ${V1.snr}`))).toEqual(new Set(["0 0"]));
  expectWithin(draws[0].segments.L1[1] - draws[0].segments.L1[0], signalDurationS(INJECTION, 15), 1e-6);
  expect(new InjectionSampler(signal, INJECTION, { seed: 3, templateId: 1 }).draw()).toEqual({
    ...draws[0],
    templateId: 1,
  });
});

test("an injection's chi-squared follows the signal histogram", () => {
  const { signal } = smallStatistic();
  const { counts, chi } = signal.histogramOf("H1");
  counts.set(counts.map((_, cell) => ({ 10: 1, 20: 3 })[cell % chi.length] ?? 0));
  const draws = drawsOf(new InjectionSampler(signal, INJECTION, { seed: 4 }), 4000);
  const values = draws.flatMap(({ triggers }) => NETWORK.map((name) => triggers[name].chiSqOverSnrSq));
  for (const [j, share] of [
    [10, 0.25],
    [20, 0.75],
  ]) {
    expectMean(
      values.map((value) => Number(value > chi.centers[j - 1] && value <= chi.centers[j])),
      share,
      `bin ${j}`,
    );
  }
  expect(() => new InjectionSampler(signal, { ...INJECTION, snrs: { H1: 9 } }, { seed: 1 })).toThrow(/no SNR .* L1/);
});

// The formula, evaluated apart in Python. It has not been compared with gstlal's result.
test.each([
  [1.4, 1.4, 0, 350.07180187966645],
  [30, 20, 0.5, 3.875275480347912],
  [100, 10, 1, 4.367892643624583],
])("the duration of %d and %d solar masses", (mass1Msun, mass2Msun, spin2, expected) => {
  expectWithin(signalDurationS({ mass1Msun, mass2Msun, spin1: 0, spin2 }, 15), expected, 1e-9, "seconds");
});
