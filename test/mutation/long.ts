// The long mutation test. Cases run in a child process, so that a hang, a crash or a huge allocation fails one case.
// Usage: npm run test:mutation -- [--seed S] [--count N] [--seconds T] [--verbose] [target ...]
//        npm run test:mutation -- --seed S --case K target      replays one case, and keeps its folder
import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { aligned } from "../../cli/print.js";
import { ROOT } from "../support/jobs.js";
import { TARGETS } from "./targets.js";

/** Past the first, a case is at fault. The second stops it, and also counts memory that is reserved and never touched. */
const [MOST_RESIDENT_MB, MOST_DATA_MB] = [600, 1500];
const START_MS = 120_000;

const text = (value) => ({ type: "string", default: value });
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: text("1"), count: text("100000"), seconds: text("20"), case: text(), verbose: { type: "boolean" } },
});
const names = positionals.length > 0 ? positionals : Object.keys(TARGETS);
const isReplay = flags.case !== undefined;
if (
  names.some((name) => !TARGETS[name]) ||
  ![flags.count, flags.seconds, flags.case ?? 0].every((n) => /^\d+$/.test(n))
) {
  console.error(`Give whole numbers, and any of the targets ${Object.keys(TARGETS).join(", ")}.`);
  process.exit(2);
}

// A bundle starts again quickly after a fault. It lies as deep as its source, so that it finds data/ and samples/.
mkdirSync(join(ROOT, "out"), { recursive: true });
const script = join(mkdtempSync(join(ROOT, "out/mutation-")), "child.mjs");
process.on("exit", () => rmSync(dirname(script), { recursive: true }));
await build({
  entryPoints: [join(import.meta.dirname, "child.ts")],
  outfile: script,
  bundle: true,
  platform: "node",
  format: "esm",
  mainFields: ["module", "main"],
  external: ["lz4-napi", "@bokuweb/zstd-wasm", "h5wasm", "vitest"],
  banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
});

/** Reports cases from `from` on, until they end or the child does. Gives the number of the next. */
async function runChild(name, from, to, report) {
  const folder = mkdtempSync(join(tmpdir(), "baryframe-mutation-"));
  const node = [process.execPath, "--single-threaded-gc", script];
  const capped = `ulimit -c 0; ulimit -d ${MOST_DATA_MB * 1024}; exec "$@"`;
  const child = spawn("sh", ["-c", capped, "sh", ...node, name, folder, flags.seed, from, to], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  let [next, started, stderr, why] = [from, false, "", undefined];
  child.stderr.on("data", (data) => {
    stderr = (stderr + data).slice(-2000);
  });
  const closed = new Promise((resolve) => child.on("close", (status, signal) => resolve(signal ?? status)));
  const stop = (reason) => {
    why = reason;
    child.kill("SIGKILL");
  };
  let timer = setTimeout(stop, START_MS, "did not start");
  for await (const line of createInterface(child.stdio[3])) {
    if (why) continue;
    clearTimeout(timer);
    timer = setTimeout(stop, 1000 * flags.seconds, `still running after ${flags.seconds} s`);
    const { outcome, message, peakMb } = JSON.parse(line);
    if (peakMb > MOST_RESIDENT_MB) stop(`took ${Math.round(peakMb)} MB`);
    else if (started) report(next++, outcome, message);
    started = true;
  }
  const end = await closed;
  clearTimeout(timer);
  if (isReplay) console.log(`Its files are in ${folder}`);
  else rmSync(folder, { recursive: true, force: true });
  if (!started) throw new Error(`The cases of ${name} did not start:\n${stderr}`);
  const message = why ?? `ended with ${end}: ${stderr}`;
  if (next < to) report(next++, "fault", message);
  else if (end !== 0) report(to - 1, "fault", `after the last case, ${message}`);
  return next;
}

const shareOf = (name) => TARGETS[name].share ?? 1;
const shares = names.reduce((sum, name) => sum + shareOf(name), 0);
const rows = [];
for (const name of names) {
  const first = Number(flags.case ?? 0);
  const count = isReplay ? 1 : Math.ceil((flags.count * shareOf(name)) / shares);
  const [tally, began] = [{ result: 0, refused: 0, fault: 0 }, performance.now()];
  const report = (number, outcome, message = "") => {
    tally[outcome]++;
    if (outcome === "fault" || flags.verbose || isReplay)
      console.log(`${outcome}: --seed ${flags.seed} --case ${number} ${name}: ${message}`);
  };
  for (let next = first; next < first + count; ) next = await runChild(name, next, first + count, report);
  rows.push([name, count, tally.result, tally.refused, tally.fault, Math.round((performance.now() - began) / 1000)]);
  console.error(`${name}: ${count} cases, ${tally.fault} faults, ${rows.at(-1)[5]} s`);
}
const totals = rows.reduce((sum, row) => sum.map((each, i) => (i === 0 ? "all" : each + row[i])));
const titles = ["Target", "Cases", "Results", "Refused", "Faults", "Seconds"];
console.log(aligned([titles, ...rows, totals].map((row) => row.map(String))));
if (totals[4] > 0) process.exitCode = 1;
