import { expect, test } from "vitest";
import { readPar } from "../../../readers/par/index.js";
import { toNs } from "../../../src/time/axis.js";
import { Rational } from "../../../src/time/rational.js";
import { binaryDelayS } from "../../../src/timing/binary/index.js";
import { LIGHT_M_PER_S } from "../../../src/timing/constants.js";
import { expectWithin } from "../../support/expect.js";
import { referenceJson, referencePath } from "../../support/reference.js";

const TOLERANCE_S = 2e-9;
const { cases } = referenceJson("lal/binary/expected.json");

test.each(cases)("$id agrees with LAL", async (entry) => {
  const { binary } = await readPar(referencePath("lal/binary", entry.par));
  expect(binary.model).toBe(entry.model);
  const additionsS = entry.deltaTWithoutQuirk ?? entry.deltaT;
  expect(additionsS.length).toBeGreaterThan(0);
  additionsS.forEach((additionS, i) => {
    const earthM = entry.earthPosition?.[i].map((lightS) => lightS * LIGHT_M_PER_S);
    const delayS = binaryDelayS(binary, toNs(Rational.fromDouble(entry.tGps[i])), earthM);
    expectWithin(-delayS, additionS, TOLERANCE_S, `time ${i}`);
  });
});
