// What LALSimulation gives for the synthetic stand-in tables.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readSurrogate } from "../../../readers/surrogate/index.js";
import { InputError } from "../../../src/errors.js";
import { surrogateDynamics } from "../../../src/waves/dynamics.js";
import { Waveform } from "../../../src/waves/waveform.js";
import { expectWithin } from "../../support/expect.js";
import { referenceJson, referencePath } from "../../support/reference.js";

const OF_PEAK = 1e-10;
const SUN_KG = 1.9884098706980507e30;
const MEGAPARSEC_M = 3.085677581491367e22;
const WARNED = { q: /^the mass ratio/, chiA: /^the heavier body's spin/, chiB: /^the lighter body's spin/ };

const references = readdirSync(referencePath("surrogate/reference"))
  .map((name) => referenceJson("surrogate/reference", name))
  .filter((reference) => reference.waveforms);

const waveformOf = (table, { s1, s2, ...input }) =>
  new Waveform(
    table,
    {
      mass1Msun: input.m1 / SUN_KG,
      mass2Msun: input.m2 / SUN_KG,
      ...{ spin1x: s1[0], spin1y: s1[1], spin1z: s1[2], spin2x: s2[0], spin2y: s2[1], spin2z: s2[2] },
      distanceMpc: input.distance / MEGAPARSEC_M,
      inclinationRad: input.inclination,
      phiRefRad: input.phiRef,
      fMinHz: input.fMin,
      fRefHz: input.fRef,
      sampleRateHz: 1 / input.deltaT,
    },
    { modes: input.modes ?? undefined, unlimitedExtrapolation: input.unlimitedExtrapolation },
  );

const dynamicsOf = (table, { quat, phase, ...input }) =>
  surrogateDynamics(table, { ...input, quaternionRef: quat, phaseRefRad: phase });

function expectSamples(valueAt, indices, expected, tolerance, label) {
  expect(indices.length).toBeGreaterThan(0);
  for (const [i, index] of indices.entries())
    expectWithin(valueAt(index), expected[i], tolerance, `${label}[${index}]`);
}

function expectWarnings([first, ...rest], expected) {
  expect(first).toMatch(/synthetic/);
  expect(rest).toEqual(expected.map((name) => expect.stringMatching(WARNED[name])));
}

const sumSquares = (values) => values.reduce((sum, value) => sum + value * value, 0);
const peakOf = (length, sizeAt) => Array.from({ length }, (_, i) => sizeAt(i)).reduce((a, b) => Math.max(a, b));
/** The root mean square of the difference is at least the difference of the root mean squares. */
const expectPower = (values, expected, length, tolerance, label) =>
  expectWithin(Math.sqrt(sumSquares(values) / length), Math.sqrt(expected / length), tolerance, `${label} rms`);

test("there are references", () => expect(references.length).toBeGreaterThan(0));

describe.each(references)("$model", async ({ model, table: file, waveforms, dynamics, errors }) => {
  const table = await readSurrogate(referencePath("surrogate/tables", file));

  test("the table is recognized", () => expect(table).toMatchObject({ model, synthetic: true }));

  test.each(waveforms)("waveform $name", ({ input, polarizations, modes, length, ...expected }) => {
    const waveform = waveformOf(table, input);
    expect([waveform.length, waveform.epochNs]).toEqual([length, BigInt(expected.epochNanoseconds)]);
    expectWithin(waveform.startFrequencyHz / expected.startFrequency, 1, 1e-13, "start frequency, relative");
    expectWarnings(waveform.warnings, expected.warnings);

    const strain = waveform.polarizations();
    const tolerance = OF_PEAK * polarizations.peak;
    for (const name of ["plus", "cross"]) {
      expect(strain[name].length).toBe(length);
      expectSamples((i) => strain[name][i], polarizations.indices, polarizations[name], tolerance, name);
      expectPower(strain[name], polarizations.sumSquares[name], length, tolerance, name);
    }
    const peak = peakOf(length, (i) => Math.hypot(strain.plus[i], strain.cross[i]));
    expectWithin(peak, polarizations.peak, tolerance, "peak");

    const ours = waveform.modes();
    const modeTolerance = OF_PEAK * Math.max(...modes.list.map((mode) => mode.peak));
    expect(ours.map(({ l, m }) => `${l},${m}`).sort()).toEqual(modes.list.map(({ l, m }) => `${l},${m}`).sort());
    for (const mode of modes.list) {
      const { values } = ours.find(({ l, m }) => l === mode.l && m === mode.m);
      const label = `mode (${mode.l}, ${mode.m})`;
      expectSamples((i) => values[2 * i], modes.indices, mode.re, modeTolerance, `${label} re`);
      expectSamples((i) => values[2 * i + 1], modes.indices, mode.im, modeTolerance, `${label} im`);
      expectPower(values, mode.sumSquares, length, modeTolerance, label);
      const modePeak = peakOf(length, (i) => Math.hypot(values[2 * i], values[2 * i + 1]));
      expectWithin(modePeak, mode.peak, modeTolerance, `${label} peak`);
    }
  });

  test.each(dynamics)("dynamics $name", ({ input, indices, ...expected }) => {
    const ours = dynamicsOf(table, input);
    expect(ours.timesM.length).toBe(expected.length);
    expect(indices.map((i) => ours.timesM[i])).toEqual(expected.t);
    expectWarnings(ours.warnings, expected.warnings);
    const theirs = [...expected.quat, expected.phase, ...expected.chiA, ...expected.chiB];
    // Absolute: in radians for the phase, and the other components are at most 1.
    for (const [k, values] of [...ours.quaternion, ours.phaseRad, ...ours.chiA, ...ours.chiB].entries()) {
      expectSamples((i) => values[i], indices, theirs[k], 1e-10, `component ${k}`);
    }
  });

  test.each(errors)("refuses $name: $reason", ({ entry, input }) => {
    expect(() => (entry === "dynamics" ? dynamicsOf : waveformOf)(table, input)).toThrow(InputError);
  });
});
