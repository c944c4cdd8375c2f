import { describe, expect, test } from "vitest";
import { readSurrogate } from "../../readers/surrogate/index.js";
import { surrogateDynamics } from "../../src/waves/dynamics.js";
import { makeFit } from "../../src/waves/fit.js";
import { Waveform } from "../../src/waves/waveform.js";
import { expectWithin } from "../support/expect.js";
import { range } from "../support/streams.js";
import { BINARY, expectAllWithin, SAMPLE } from "./support.js";

const sample = await readSurrogate(SAMPLE);
const SPINS = { q: 2, chiA: [0.3, 0.4, 0.1], chiB: [0, 0, 0] };
const START_M = -4299.99999999;

/** The sample with other equations of motion: by the index of a rate, a coefficient and the variable it multiplies. */
function withRates(ratesAt) {
  const fitOf = ([coefficient = 0, variable] = []) =>
    makeFit(Float64Array.of(coefficient), Uint8Array.from(range(7, (k) => Number(k === variable))));
  const dynamicsFits = Array.from(sample.dynamicsTimesM, (timeM) => range(9, (i) => fitOf(ratesAt(timeM)[i])));
  return { ...sample, dynamicsFits };
}

describe("closed forms", () => {
  const x = (timeM) => (timeM + 4300) / 4400;

  test("a frequency that is cubic in time is integrated exactly", () => {
    const { timesM, phaseRad } = surrogateDynamics(
      withRates((t) => ({ 0: [0.02 + 0.1 * x(t) ** 3] })),
      SPINS,
    );
    expectAllWithin(phaseRad, (i) => 0.02 * (timesM[i] - START_M) + 110 * x(timesM[i]) ** 4, 1e-11, "rad");
  });

  // One Euler step goes from the reference time to the nearest node, so the reference is put on a node.
  test.each([1, 2, 3, 20, 34])("from node %i, the phase of a steady chirp is right both ways", (node) => {
    const table = withRates((t) => ({ 0: [0.02 + 0.1 * x(t)] }));
    const { timesM } = surrogateDynamics(table, SPINS);
    const phaseAt = (t) => 0.02 * t + 220 * x(t) ** 2;
    const { phaseRad } = surrogateDynamics(table, { ...SPINS, omegaRef: 0.02 + 0.1 * x(timesM[node]), phaseRefRad: 1 });
    expectAllWithin(phaseRad, (i) => 1 + phaseAt(timesM[i]) - phaseAt(timesM[node]), 1e-11, "rad");
  });

  test("a spin circles the axis at a steady rate and keeps its length, and no spin stays none", () => {
    const rate = 1e-4;
    const { timesM, chiA, chiB } = surrogateDynamics(
      withRates(() => ({ 0: [0.02], 3: [-rate, 2], 4: [rate, 1] })),
      SPINS,
    );
    const angle = (i) => Math.atan2(0.4, 0.3) + rate * (timesM[i] - START_M);
    expectAllWithin(chiA[0], (i) => 0.5 * Math.cos(angle(i)), 1e-7);
    expectAllWithin(chiA[1], (i) => 0.5 * Math.sin(angle(i)), 1e-7);
    expectAllWithin(
      timesM.map((_, i) => Math.hypot(...chiA.map((part) => part[i]))),
      () => Math.sqrt(0.26),
      1e-15,
    );
    expectAllWithin(
      chiB.flatMap((part) => [...part]),
      () => 0,
      0,
    );
  });

  test("the frame turns about a fixed axis at a steady rate", () => {
    const rate = 1e-4;
    const { timesM, quaternion } = surrogateDynamics(
      withRates(() => ({ 2: [rate] })),
      SPINS,
    );
    const half = (i) => (rate * (timesM[i] - START_M)) / 2;
    const expected = [(i) => Math.cos(half(i)), () => 0, (i) => Math.sin(half(i)), () => 0];
    for (const [k, part] of quaternion.entries()) expectAllWithin(part, expected[k], 1e-8);
  });

  test("fMinHz starts a waveform where a steady chirp reaches it", () => {
    const massS = 65 * 4.925490947641267e-6;
    const table = withRates((t) => ({ 0: [0.02 + 0.1 * x(t)] }));
    const waveform = new Waveform(table, { ...BINARY, fMinHz: 0.07 / (Math.PI * massS) });
    expectWithin(Number(waveform.epochNs), -2100 * massS * 1e9, 0.5, "ns");
    expectWithin(waveform.startFrequencyHz, 0.02 / (Math.PI * massS), 1e-12, "Hz");
    expect(waveform.length).toBe(Math.ceil(2200 * massS * 512));
  });
});

test.each([
  [{ q: 0.9 }, /mass ratio is 0.9, below 0.999/],
  [{ q: 0.9, unlimitedExtrapolation: true }, /below 0.999/],
  [{ chiB: [Number.NaN, 0, 0] }, /lighter body's spin is NaN/],
  [{ omegaRef: 0.3 }, /omegaRef is 0.3\/M, above NRSur7dq4's limit of 0.201\/M/],
  [{ omegaRef: 0.001 }, /below the 0.017\d+\/M at which NRSur7dq4 starts/],
  [{ quaternionRef: [0, 0, 0, 0] }, /not a rotation/],
  [{ chiA: [1e150, 0, 0], unlimitedExtrapolation: true, phaseRefRad: Number.NaN }, /no finite result/],
])("refuses %j", (change, message) => {
  expect(() => surrogateDynamics(sample, { ...SPINS, ...change })).toThrow(message);
});
