// Waveforms that gwsurrogate made from the published NRSur7dq4 table. Set NRSUR7DQ4_TABLE to that table's path.
import { describe, expect, test } from "vitest";
import { readSurrogate } from "../../../readers/surrogate/index.js";
import { Waveform } from "../../../src/waves/waveform.js";
import { expectWithin } from "../../support/expect.js";
import { referenceJson } from "../../support/reference.js";

const PATH = process.env.NRSUR7DQ4_TABLE;
/** gwsurrogate need not match LAL. This tolerance is a judgment, and has not been tried on the table. */
const OF_PEAK = 1e-5;
const SUN_S = 4.925490947641267e-6;
const SUN_MPC = (SUN_S * 299_792_458) / 3.085677581491367e22;

const { t, indices, cases } = referenceJson("surrogate/reference/published-NRSur7dq4.json");

/** The strain in units of mass over distance, at one of the table's times: a sample rate puts sample 1 there. */
function strainAt(table, { q, chiA, chiB, inclination, phi_ref }, timeM) {
  const stepM = (timeM - table.waveformTimesM[0]) * (1 - 1e-14);
  const { plus, cross } = new Waveform(table, {
    ...{ mass1Msun: q, mass2Msun: 1, distanceMpc: (1 + q) * SUN_MPC, inclinationRad: inclination, phiRefRad: phi_ref },
    ...{ spin1x: chiA[0], spin1y: chiA[1], spin1z: chiA[2], spin2x: chiB[0], spin2y: chiB[1], spin2z: chiB[2] },
    sampleRateHz: 1 / ((stepM || 1e4) * (1 + q) * SUN_S),
  }).polarizations();
  return stepM === 0 ? [plus[0], -cross[0]] : [plus[1], -cross[1]];
}

describe.skipIf(!PATH)("the published NRSur7dq4 table, from NRSUR7DQ4_TABLE", async () => {
  const table = PATH && (await readSurrogate(PATH));

  test("it is the published table", () => {
    expect({ model: table.model, synthetic: table.synthetic }).toEqual({ model: "NRSur7dq4", synthetic: false });
    for (const [i, index] of indices.entries()) expectWithin(table.waveformTimesM[index], t[i], 1e-9, "time, M");
  });

  test.each(cases)("q = $q", (given) => {
    const peak = Math.max(...given.re.map((re, i) => Math.hypot(re, given.im[i])));
    const errors = indices.map((index, i) => {
      const [re, im] = strainAt(table, given, table.waveformTimesM[index]);
      return Math.hypot(re - given.re[i], im - given.im[i]);
    });
    expectWithin(Math.max(...errors) / peak, 0, OF_PEAK, "largest difference over the peak");
  });
});
