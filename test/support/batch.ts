// Synthetic archives, and runs of the built command that a test can watch and kill.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { eventFile } from "./fits.js";
import { COMMAND } from "./jobs.js";
import { range, seeded } from "./streams.js";

export const AWKWARD_NAMES = [
  "a b.evt",
  "it's.evt",
  'say "x".evt',
  "$HOME `id`.evt",
  "-rf.evt",
  "100%j;&.evt",
  "é(1)[2].evt",
];

export const BATCH_JOB = {
  input: "obs/**/*.evt",
  stages: ["gti"],
  products: { events: null, curve: { stages: [{ bin: { dt: 0.01 } }] } },
};

/** Input i has 200 photons in the 10 s from 100 i. */
export function archive(count, job = BATCH_JOB) {
  const random = seeded(7);
  const files = range(count, (i) => {
    const times = range(200, () => 100 * i + 10 * random()).sort((a, b) => a - b);
    return [`obs/${i % 7}/${AWKWARD_NAMES[i] ?? `${i}.evt`}`, eventFile({ times, gti: [[100 * i, 100 * i + 10]] })];
  });
  return { ...Object.fromEntries(files), "job.json": JSON.stringify(job) };
}

/** `lines` gathers its JSON lines, and `until` waits for a condition on them or for its end. */
export function start(folder, ...args) {
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  const [lines, waiting] = [[], new Set()];
  let [stderr, over] = ["", false];
  const wake = () => {
    for (const check of waiting) check();
  };
  child.stderr.on("data", (data) => {
    stderr += data;
  });
  createInterface(child.stdout).on("line", (line) => {
    // A kill can cut the last line short.
    if (line.endsWith("}")) lines.push(JSON.parse(line));
    wake();
  });
  const ended = new Promise((resolve) =>
    child.on("close", (status, signal) => {
      over = true;
      wake();
      resolve({ status, signal, stderr });
    }),
  );
  const until = (holds) =>
    new Promise((resolve) => {
      const check = () => (over || holds(lines)) && waiting.delete(check) && resolve(lines);
      waiting.add(check);
      check();
    });
  return { child, lines, ended, until };
}

export const doneIn = (lines) => lines.filter((line) => line.status === "done").map((line) => line.input);
