import { totalmem } from "node:os";
import { join } from "node:path";
import { compare } from "../agreement.js";
import { writeObservation } from "../observation.js";
import { baryframe, type Findings, here, inScratch, type Measure, PYTHON, race } from "../race.js";

const EVENTS = 20_000_000;
/** At ten times the events, the peer needs over 4 GB. */
const LEAST_MEMORY_FOR_PEER = 12e9;
const LABELS: Record<string, string> = {
  peer: "astropy + numpy",
  bin: "gti, barycenter, bin",
  fold: "with demodulate and fold",
};

function benchmark(events: number, rounds: number, withPeer: boolean): Promise<Record<string, Measure>> {
  return inScratch(async (folder) => {
    console.error(`Writing ${events / 1e6} million synthetic events (${(13 * events) / 1e9} GB) in ${folder}`);
    await writeObservation(folder, events);
    const ours = (job: string): string[] => baryframe("run", `${job}.json`);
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
  });
}

export async function run(quick: boolean): Promise<Findings> {
  const small = await benchmark(EVENTS, 7, true);
  const large = quick ? undefined : await benchmark(10 * EVENTS, 3, totalmem() > LEAST_MEMORY_FOR_PEER);
  const rows = [small, large].flatMap((measures, i) =>
    Object.entries(measures ?? {}).map(([name, { wallS, peakMb }]) => [
      `${(EVENTS / 1e6) * 10 ** i} million`,
      LABELS[name],
      `${wallS.toFixed(2)} s`,
      measures?.peer ? (wallS / measures.peer.wallS).toFixed(2) : "",
      `${peakMb.toFixed(0)} MB`,
    ]),
  );
  return {
    table: [["Events", "Job", "Wall time", "Of the peer's", "Peak memory"], ...rows],
    targets: [
      ["time over the peer's", small.bin.wallS / small.peer.wallS, 1],
      ["peak memory, MB", small.bin.peakMb, 200],
      ["peak memory at ten times the events, MB", large?.bin.peakMb, 200],
      ["time with demodulate and fold, over time without", small.fold.wallS / small.bin.wallS, 2],
    ],
  };
}
