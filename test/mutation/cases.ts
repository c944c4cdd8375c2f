// One case: a sound file, damaged in a way that the seed, the target's name and the case's number decide.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../src/errors.js";
import { Dice } from "./dice.js";
import { SOUND_FILES, TARGETS } from "./targets.js";

/** Faults of the product that can reach the user in the clothes of an InputError. */
const DISGUISED = [
  /buffer allocation failed|out of memory|Invalid (typed )?array length|Invalid string length|call stack/i,
  /\b[a-z]+[A-Z]\w+: (the|there) .*\b(NaN|Infinity)/,
  /accounting does not hold|stage of your own/,
  /\[object Object\]|Cannot read properties|is not a function|is not iterable|Cannot convert/,
];

/** Why this is not a clear error, or undefined if it is one. */
export function faultIn(error, folder) {
  if (!(error instanceof InputError)) return `not worded for the user: ${error?.stack ?? error}`;
  const { message } = error;
  if (!message.includes(folder)) return `names no file: ${message}`;
  return DISGUISED.some((pattern) => pattern.test(message)) ? `a fault in disguise: ${message}` : undefined;
}

/** Fills an empty folder for a target. `attempt` gives "result", "refused" or "fault", with a message. */
export async function benchFor(name, folder) {
  const { seeds: given = [], prepare, mutators, use, file = "damaged" } = TARGETS[name];
  for (const [each, content] of Object.entries(SOUND_FILES)) writeFileSync(join(folder, each), content);
  const seeds = (Array.isArray(given) ? given : await given(folder)).map((seed) => Buffer.from(seed));

  async function tryOn(dice, choose) {
    rmSync(join(folder, "out"), { recursive: true, force: true });
    const content = choose(prepare ? [await prepare(folder)] : seeds);
    // A new file, since HDF5 knows an open one by its inode.
    rmSync(join(folder, file), { force: true });
    writeFileSync(join(folder, file), content);
    try {
      await use(folder, dice);
      return { outcome: "result" };
    } catch (error) {
      const fault = faultIn(error, folder);
      return { outcome: fault ? "fault" : "refused", message: fault ?? error.message };
    }
  }

  return {
    seedCount: prepare ? 1 : seeds.length,
    undamaged: (index, round) => tryOn(new Dice(name, round), (all) => all[index]),
    attempt(seed, number) {
      const dice = new Dice(seed, name, number);
      return tryOn(dice, (all) => {
        let bytes = dice.pick(all);
        for (let left = dice.pick([1, 1, 1, 2, 2, 3]); left > 0; left--) bytes = dice.pick(mutators)(bytes, dice);
        return bytes;
      });
    },
  };
}
