// Times whole processes beside a peer script, in one run. Usage: npm run bench [-- --quick]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { aligned } from "../cli/print.js";
import { compare } from "./agreement.js";
import { writeObservation } from "./observation.js";

const EVENTS = 20_000_000;
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
/** At ten times the events, the peer needs over 4 GB. */
const LEAST_MEMORY_FOR_PEER = 12e9;

interface Measure {
  readonly wallS: number;
  readonly peakMb: number;
}

function here(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

function measure(command: readonly string[], folder: string): Measure {
  const { status, stdout, stderr } = spawnSync(PYTHON, [here("measure.py"), ...command], { cwd: folder });
  if (status === 0) return JSON.parse(String(stdout));
  throw new Error(`${command.join(" ")} failed:\n${stderr}`);
}

/** The median time and the highest peak of each command. They take turns, after a round that warms the file cache. */
function race(commands: Record<string, string[]>, rounds: number, folder: string): Record<string, Measure> {
  const names = Object.keys(commands);
  const [, ...runs] = Array.from({ length: rounds + 1 }, () =>
    names.map((name) => {
      rmSync(join(folder, name), { recursive: true, force: true });
      return measure(commands[name], folder);
    }),
  );
  return Object.fromEntries(
    names.map((name, i) => {
      const wallS = runs.map((run) => run[i].wallS).sort((a, b) => a - b)[rounds >> 1];
      return [name, { wallS, peakMb: Math.max(...runs.map((run) => run[i].peakMb)) }];
    }),
  );
}

async function benchmark(events: number, rounds: number, withPeer: boolean): Promise<Record<string, Measure>> {
  const folder = mkdtempSync(join(tmpdir(), "baryframe-bench-"));
  try {
    console.error(`Writing ${events / 1e6} million synthetic events (${(13 * events) / 1e9} GB) in ${folder}`);
    await writeObservation(folder, events);
    const ours = (job: string): string[] => [process.execPath, here("../dist/baryframe.js"), "run", `${job}.json`];
    const peer = [PYTHON, here("peer.py"), "obs.evt", "obs.orb", here("../data/de405-1990-2040.bsp"), "peer"];
    const measures = race({ ...(withPeer && { peer }), bin: ours("bin"), fold: ours("fold") }, rounds, folder);
    if (withPeer) {
      const { ours, theirs, moved } = await compare(join(folder, "bin/obs.evt/main"), join(folder, "peer"));
      console.log(`${events / 1e6} million events: ${ours} binned, ${theirs} by the peer, ${moved} in another bin.`);
      // A difference of 10 ns would move one photon in 24,000 across an edge.
      if (ours !== theirs || moved > ours / 24_000)
        throw new Error("The two do not agree, so their times mean nothing.");
    }
    return measures;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (spawnSync(PYTHON, ["-c", "import astropy, scipy, jplephem"]).status !== 0) {
  console.error(
    `The peer needs astropy, scipy and jplephem in ${PYTHON}. Install python3-astropy, python3-scipy and ` +
      "python3-jplephem, or set PYTHON to an interpreter that has them.",
  );
  process.exit(2);
}

const small = await benchmark(EVENTS, 7, true);
const quick = process.argv.includes("--quick");
const large = quick ? undefined : await benchmark(10 * EVENTS, 3, totalmem() > LEAST_MEMORY_FOR_PEER);

const LABELS: Record<string, string> = {
  peer: "astropy + numpy",
  bin: "gti, barycenter, bin",
  fold: "with demodulate and fold",
};
const rows = [small, large].flatMap((measures, i) =>
  Object.entries(measures ?? {}).map(([name, { wallS, peakMb }]) => [
    `${(EVENTS / 1e6) * 10 ** i} million`,
    LABELS[name],
    `${wallS.toFixed(2)} s`,
    measures?.peer ? (wallS / measures.peer.wallS).toFixed(2) : "",
    `${peakMb.toFixed(0)} MB`,
  ]),
);
console.log(`\n${cpus().length} x ${cpus()[0].model}, Node.js ${process.versions.node}\n`);
console.log(aligned([["Events", "Job", "Wall time", "Of the peer's", "Peak memory"], ...rows]));

const targets: [name: string, value: number | undefined, most: number][] = [
  ["time over the peer's", small.bin.wallS / small.peer.wallS, 1],
  ["peak memory, MB", small.bin.peakMb, 200],
  ["peak memory at ten times the events, MB", large?.bin.peakMb, 200],
  ["time with demodulate and fold, over time without", small.fold.wallS / small.bin.wallS, 2],
];
const verdicts = targets.map(([name, value, most]) => [
  name,
  value?.toPrecision(3) ?? "",
  `at most ${most}`,
  value === undefined ? "not run" : value <= most ? "met" : "MISSED",
]);
console.log(`\n${aligned(verdicts)}`);
if (verdicts.some((row) => row[3] === "MISSED")) process.exitCode = 1;
