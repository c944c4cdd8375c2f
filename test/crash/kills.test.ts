import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { archive, BATCH_JOB, doneIn, start } from "../support/batch.js";
import { expectAsUndisturbed } from "../support/crash.js";
import { folderWith } from "../support/files.js";
import { seeded } from "../support/streams.js";

const [INPUTS, KILLS, TIMEOUT_MS] = [200, 30, 600_000];

/** Kills a run a random time after a random number of its inputs, so that kills fall in every phase on any machine. */
async function killed(folder, random, mostInputs) {
  const [count, fraction] = [Math.floor(random() * (mostInputs + 1)), random()];
  const run = start(folder, "run", "job.json", "--json", "--jobs", "2");
  await run.until((lines) => doneIn(lines).length >= count);
  await sleep(fraction * (count === 0 ? 500 : 12));
  run.child.kill("SIGKILL");
  const { signal, stderr } = await run.ended;
  expect(stderr).toBe("");
  return { hit: signal === "SIGKILL", done: doneIn(run.lines) };
}

async function finish(folder) {
  const run = start(folder, "run", "job.json", "--json");
  expect(await run.ended).toEqual({ status: 0, signal: null, stderr: "" });
  return doneIn(run.lines);
}

test.each([
  ["a first run", 1, false],
  ["a run that replaces every result", 1, true],
  ["two runs at once", 2, false],
])(
  "%s, killed 30 times, ends as an undisturbed one",
  async (_, runs, replacing) => {
    const folder = folderWith(archive(INPUTS));
    if (replacing) {
      const job = readFileSync(join(folder, "job.json"));
      writeFileSync(join(folder, "job.json"), JSON.stringify({ ...BATCH_JOB, products: { old: null } }));
      await finish(folder);
      writeFileSync(join(folder, "job.json"), job);
    }
    const [done, hits] = [[], []];
    const lane = async (seed) => {
      const random = seeded(seed);
      for (let kill = 0; kill < KILLS / runs; kill++) {
        const outcome = await killed(folder, random, 4);
        done.push(...outcome.done);
        hits.push(outcome.hit);
      }
      done.push(...(await finish(folder)));
    };
    await Promise.all([11, 12].slice(0, runs).map(lane));
    expect(hits.filter(Boolean)).toHaveLength(KILLS);
    expect(new Set(done).size, "no input is done twice").toBe(done.length);
    expectAsUndisturbed(folder, INPUTS);
  },
  TIMEOUT_MS,
);

test(
  "kills while the index is being written spoil nothing",
  async () => {
    const folder = folderWith(archive(10));
    const random = seeded(13);
    for (let kill = 0; kill < 10; kill++) {
      const run = start(folder, "run", "job.json", "--json", "--force");
      await run.until((lines) => doneIn(lines).length === 10);
      await sleep(80 * random());
      run.child.kill("SIGKILL");
      await run.ended;
    }
    expect(await finish(folder)).toEqual([]);
    expectAsUndisturbed(folder, 10);
  },
  TIMEOUT_MS,
);

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s stops the workers and leaves only whole results", async (signal, status) => {
  const folder = folderWith(archive(INPUTS));
  const run = start(folder, "run", "job.json", "--json");
  await run.until((lines) => doneIn(lines).length >= 20);
  run.child.kill(signal);
  expect(await run.ended).toMatchObject({ status, stderr: expect.stringMatching(`^error: stopped by ${signal}`) });
  expect((await finish(folder)).length + doneIn(run.lines).length).toBe(INPUTS);
  expectAsUndisturbed(folder, INPUTS);
});
