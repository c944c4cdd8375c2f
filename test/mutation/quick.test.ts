import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { folderWith } from "../support/files.js";
import { benchFor, faultIn } from "./cases.js";
import { TARGETS } from "./targets.js";

const [SEED, CASES, ROUNDS] = ["quick", 12, 12];

describe.each(Object.keys(TARGETS))("%s", (name) => {
  // A file that was refused even when sound would show nothing. Not every chain of stages suits every file.
  test("each sound file gives a result", async () => {
    const bench = await benchFor(name, folderWith());
    for (let index = 0; index < bench.seedCount; index++) {
      let last = { outcome: "refused" };
      for (let round = 0; round < ROUNDS && last.outcome === "refused"; round++)
        last = await bench.undamaged(index, round);
      expect(last, `file ${index}`).toEqual({ outcome: "result" });
    }
  });

  test("a damaged file gives a result or a clear error", async () => {
    const bench = await benchFor(name, folderWith());
    for (let number = 0; number < CASES * (TARGETS[name].share ?? 1); number++) {
      const { outcome, message } = await bench.attempt(SEED, number);
      expect(outcome, `npm run test:mutation -- --seed ${SEED} --case ${number} ${name}\n${message}`).not.toBe("fault");
    }
  });
});

test.each([
  [new TypeError("/data/a: x"), /not worded/],
  [new InputError("bad"), /names no file/],
  [new InputError("damaged (Array buffer allocation failed)", { file: "/data/a" }), /disguise/],
])("unclear error %# is a fault", (error, pattern) => expect(faultIn(error, "/data")).toMatch(pattern));
