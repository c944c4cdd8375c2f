import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read } from "../../readers/index.js";
import { doubles } from "../../src/model/columns.js";
import { baryframe, type Findings, here, inScratch, measure, PYTHON, race } from "../race.js";

/** 4096 s at 4096 Hz, the size of a GWOSC file. */
const SAMPLES = 2 ** 24;
const TASKS = {
  filter: { label: "band-pass of 4 sections", stage: { filter: { band: "bandpass", order: 4, cutoff: [35, 350] } } },
  welch: { label: "Welch, 4 s segments", stage: { spectrum: { segment: 4 } } },
};

/** The largest difference between our frames and scipy's doubles, as a share of scipy's peak. */
async function disagreement(frames: string, file: string): Promise<number> {
  const theirs = new Float64Array(new Uint8Array(readFileSync(file)).buffer);
  const { header, chunks } = await read(frames);
  let [at, worst, peak] = [0, 0, 0];
  for await (const { columns } of chunks) {
    for (const value of doubles(columns[header.fields[0].name])) {
      worst = Math.max(worst, Math.abs(value - theirs[at]));
      peak = Math.max(peak, Math.abs(theirs[at++]));
    }
  }
  return at === theirs.length ? worst / peak : Number.NaN;
}

export function run(quick: boolean): Promise<Findings> {
  return inScratch(async (folder) => {
    const peer = (...args: string[]): string[] => [PYTHON, here("signal-peer.py"), ...args];
    measure(peer("make", String(SAMPLES)), folder);
    const table = [["Task, on 2^24 samples in HDF5", "Wall time", "Peak memory", "scipy's time", "scipy's memory"]];
    const targets: Findings["targets"][number][] = [];
    for (const [task, { label, stage }] of Object.entries(TASKS)) {
      const job = { input: "strain.h5", output: task, stages: [stage], write: { compression: "none" } };
      writeFileSync(join(folder, `${task}.json`), JSON.stringify(job));
      const commands = { [`scipy-${task}`]: peer(task), [task]: baryframe("run", `${task}.json`) };
      const [theirs, ours] = Object.values(race(commands, quick ? 3 : 7, folder));
      const share = await disagreement(join(folder, task, "strain.h5/main"), join(folder, `scipy-${task}/values`));
      console.log(`${label}: the two differ by ${share.toExponential(1)} of the peak.`);
      if (!(share <= 1e-9)) throw new Error("The two do not agree, so their times mean nothing.");
      table.push([
        label,
        ...[ours, theirs].flatMap(({ wallS, peakMb }) => [`${wallS.toFixed(2)} s`, `${peakMb.toFixed(0)} MB`]),
      ]);
      targets.push(
        [`${task}: time over scipy's`, ours.wallS / theirs.wallS, 2],
        [`${task}: peak memory, MB`, ours.peakMb, 200],
      );
    }
    return { table, targets };
  });
}
