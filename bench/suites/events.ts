import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { totalmem } from "node:os";
import { join } from "node:path";
import { compare } from "../agreement.js";
import { writeObservation } from "../observation.js";
import { baryframe, type Findings, here, inScratch, type Measure, measure, PYTHON, race } from "../race.js";

const EVENTS = 20_000_000;
/** At ten times the events, the peer needs over 4 GB. */
const LEAST_MEMORY_FOR_PEER = 12e9;
const LABELS: Record<string, string> = {
  peer: "astropy + numpy",
  bin: "baryframe: gti, barycenter, bin",
  select: "with select",
  fold: "with demodulate and fold",
  floor: "a bare read-decode-count loop",
  fitsjs: "the same through fitsjs",
  gzip: "gzip -dc",
  gzipped: "baryframe on the gzipped file",
  node: "node -e 0",
};

type Measures = Record<string, Measure>;

const ours = (job: string): string[] => baryframe("run", `${job}.json`);

function withObservation(events: number, work: (folder: string) => Promise<Measures>): Promise<Measures> {
  return inScratch(async (folder) => {
    console.error(`Writing ${events.toLocaleString("en")} synthetic events in ${folder}`);
    await writeObservation(folder, events);
    return work(folder);
  });
}

async function mainJob(folder: string, rounds: number, withPeer: boolean): Promise<Measures> {
  const peer = [PYTHON, here("peer.py"), "obs.evt", "obs.orb", here("../data/de405-1990-2040.bsp"), "peer"];
  const floor = [process.execPath, here("floor.cjs"), "obs.evt"];
  const commands = { ...(withPeer && { peer }), bin: ours("bin"), select: ours("select"), fold: ours("fold"), floor };
  const measures = race(commands, rounds, folder);
  if (withPeer) {
    const { ours, theirs, moved } = await compare(join(folder, "bin/obs.evt/main"), join(folder, "peer"));
    console.log(`${ours} events binned, ${theirs} by the peer, ${moved} in another bin.`);
    // A difference of 10 ns would move one photon in 24,000 across an edge.
    if (ours !== theirs || moved > ours / 24_000) throw new Error("The two do not agree, so their times mean nothing.");
  }
  return measures;
}

function gzipped(folder: string): Measures {
  const json = (path: string) => JSON.parse(readFileSync(join(folder, path), "utf8"));
  execFileSync("gzip", ["--keep", "obs.evt"], { cwd: folder });
  const job = { ...json("bin.json"), input: "obs.evt.gz", output: "gzipped" };
  writeFileSync(join(folder, "gzipped.json"), JSON.stringify(job));
  const measures = race({ gzip: ["gzip", "-dc", "obs.evt.gz"], gzipped: ours("gzipped") }, 5, folder);
  const [plain, unpacked] = ["bin/obs.evt", "gzipped/obs.evt.gz"].map(
    (result) => json(`${result}/manifest.json`).products.main.accounting.written,
  );
  if (plain !== unpacked) throw new Error("The gzipped file gave other counts, so its time means nothing.");
  return measures;
}

export async function run(quick: boolean): Promise<Findings> {
  const tiny = await withObservation(1000, async (folder) =>
    race({ node: [process.execPath, "-e", "0"], bin: ours("bin") }, 21, folder),
  );
  const usual = await withObservation(EVENTS, async (folder) => ({
    ...(await mainJob(folder, 11, true)),
    ...(!quick && { fitsjs: measure([process.execPath, here("fitsjs.cjs"), "obs.evt"], folder) }),
    ...gzipped(folder),
  }));
  const large = quick
    ? undefined
    : await withObservation(10 * EVENTS, (folder) => mainJob(folder, 3, totalmem() > LEAST_MEMORY_FOR_PEER));
  const rows = Object.entries({ "1,000": tiny, "20 million": usual, "200 million": large }).flatMap(
    ([size, measures]) =>
      Object.entries(measures ?? {}).map(([name, { wallS, cpuS, peakMb }]) => [
        size,
        LABELS[name],
        `${wallS.toFixed(2)} s`,
        measures?.peer ? (wallS / measures.peer.wallS).toFixed(2) : "",
        `${cpuS.toFixed(2)} s`,
        `${peakMb.toFixed(0)} MB`,
      ]),
  );
  return {
    table: [["Events", "Job", "Wall time", "Of the peer's", "Processor time", "Peak memory"], ...rows],
    targets: [
      ["time over the peer's, 20 million events", usual.bin.wallS / usual.peer.wallS, 0.5],
      ["time over the peer's, 200 million events", large?.peer && large.bin.wallS / large.peer.wallS, 0.4],
      ["peak memory, 20 million events, MB", usual.bin.peakMb, 200],
      ["peak memory, 200 million events, MB", large?.bin.peakMb, 200],
      ["time on the gzipped file, over that of gzip -dc", usual.gzipped.wallS / usual.gzip.wallS, 1.3],
      ["seconds over node -e 0, 1,000 events", tiny.bin.wallS - tiny.node.wallS, 0.15],
      ["time with demodulate and fold, over time without", usual.fold.wallS / usual.bin.wallS, 2],
    ],
  };
}
