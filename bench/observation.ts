import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { arrivals, eventTable } from "../scripts/synthetic/events.js";
import { gtiTable, type Span, writeTables } from "../scripts/synthetic/fits.js";
import { parText, targetCards } from "../scripts/synthetic/pulsar.js";
import { BINARY, SPACECRAFT, START_S } from "../scripts/synthetic/pulsar-samples.js";
import { Random } from "../scripts/synthetic/random.js";

const RATE_PER_S = 10_000;
const INTERVALS = 10;
const GOOD_FRACTION = 0.95;

/** Writes obs.evt, obs.orb, obs.par and the jobs bin.json, select.json and fold.json. The events are synthetic and steady. */
export async function writeObservation(folder: string, events: number): Promise<void> {
  const random = new Random(4);
  const partS = events / RATE_PER_S / INTERVALS;
  const good = Array.from(
    { length: INTERVALS },
    (_, i): Span => [START_S + i * partS, START_S + (i + GOOD_FRACTION) * partS],
  );
  const times = arrivals(random, [[START_S, Infinity]], RATE_PER_S, undefined, events);
  await writeTables(join(folder, "obs.evt"), [
    eventTable(random, times, { ...SPACECRAFT.cards, ...targetCards(BINARY) }),
    gtiTable(good, SPACECRAFT.cards),
  ]);
  await writeTables(join(folder, "obs.orb"), [
    SPACECRAFT.orbitTable([START_S - 100, START_S + INTERVALS * partS + 100]),
  ]);
  await writeFile(join(folder, "obs.par"), parText(BINARY, SPACECRAFT.mjdref));

  const stages = ["gti", { barycenter: { orbit: "obs.orb" } }];
  const main = { stages: [{ bin: { dt: "1/4096" } }] };
  const jobs = {
    bin: { stages, products: { main } },
    select: { stages: [{ select: { where: { ENERGY: { min: 0.5, max: 8 } } } }, ...stages], products: { main } },
    fold: {
      stages: [...stages, { demodulate: { par: "obs.par" } }],
      products: { main, profile: { stages: [{ fold: { par: "obs.par" } }] } },
    },
  };
  for (const [name, job] of Object.entries(jobs)) {
    await writeFile(join(folder, `${name}.json`), JSON.stringify({ input: "obs.evt", output: name, ...job }));
  }
}
