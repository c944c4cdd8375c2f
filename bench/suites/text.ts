import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { read } from "../../readers/index.js";
import { exponential } from "../../writers/text/printf.js";
import { baryframe, type Findings, inScratch, type Measure, PYTHON, race } from "../race.js";

const SAMPLES = 10_000_000;
const BLOCK = 100_000;
const PEER = "import numpy, os; os.mkdir('peer'); numpy.loadtxt('series.txt', dtype=numpy.float64).tofile('peer/data')";

/** Synthetic strain with all 17 digits, as LAL writes it. */
function writeSeries(path: string): void {
  const file = openSync(path, "w");
  writeSync(
    file,
    `# datatype = REAL8TimeSeries\n# epoch = 1126259446 0\n# deltaT = 0.000244140625\n# length = ${SAMPLES}\n`,
  );
  for (let first = 0; first < SAMPLES; first += BLOCK) {
    writeSync(
      file,
      Array.from({ length: BLOCK }, (_, i) => `${exponential(1e-21 * Math.sin(first + i + 0.5), 16)}\n`).join(""),
    );
  }
  closeSync(file);
}

async function requireAgreement(folder: string): Promise<void> {
  const theirs = readFileSync(join(folder, "peer/data"));
  let at = 0;
  for await (const { columns } of (await read(join(folder, "ours/series.txt/main"))).chunks) {
    const { buffer, byteOffset, byteLength } = columns.value.values;
    if (!theirs.subarray(at, at + byteLength).equals(new Uint8Array(buffer, byteOffset, byteLength))) break;
    at += byteLength;
  }
  if (at !== 8 * SAMPLES || at !== theirs.length) throw new Error("The two do not agree, so their times mean nothing.");
  console.log(`${SAMPLES / 1e6} million text samples: every double is the one that numpy reads.`);
}

export function run(quick: boolean): Promise<Findings> {
  return inScratch(async (folder) => {
    writeSeries(join(folder, "series.txt"));
    writeFileSync(join(folder, "job.json"), JSON.stringify({ input: "series.txt", output: "ours" }));
    const { peer, ours } = race(
      { peer: [PYTHON, "-c", PEER], ours: baryframe("run", "job.json") },
      quick ? 3 : 7,
      folder,
    );
    await requireAgreement(folder);
    const row = (job: string, { wallS, peakMb }: Measure): string[] => [
      `${SAMPLES / 1e6} million`,
      job,
      `${wallS.toFixed(2)} s`,
      (wallS / peer.wallS).toFixed(2),
      `${peakMb.toFixed(0)} MB`,
    ];
    return {
      table: [
        ["Samples", "Job", "Wall time", "Of the peer's", "Peak memory"],
        row("numpy.loadtxt to a raw file", peer),
        row("LAL text to an LZ4 frame", ours),
      ],
      targets: [
        ["text: time over numpy.loadtxt's", ours.wallS / peer.wallS, 1],
        ["text: peak memory, MB", ours.peakMb, 200],
      ],
    };
  });
}
