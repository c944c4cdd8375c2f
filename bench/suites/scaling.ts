// Whether time grows no faster than the input, and memory hardly at all, along each axis but the count of events.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { arrivals, eventTable } from "../../scripts/synthetic/events.js";
import { gtiTable, type Span, seconds, writeTables } from "../../scripts/synthetic/fits.js";
import { SPACECRAFT, START_S } from "../../scripts/synthetic/pulsar-samples.js";
import { Random } from "../../scripts/synthetic/random.js";
import { baryframe, type Findings, inScratch, measure, race, type Target } from "../race.js";

const { cards } = SPACECRAFT;
const BARYCENTER = { barycenter: { orbit: "in.orb", ra: 83.6, dec: 22 } };
const ORBIT_STEP_S = 10;
/** What work in proportion would give if start-up took no time. */
const MOST_TIME_RATIO = 10;
const MOST_MEMORY_RATIO = 2;

interface Axis {
  readonly name: string;
  /** At the high end of real use, so that start-up does not hide the work. */
  readonly usual: number;
  /** Writes the inputs in an empty folder, and gives the job. */
  prepare(folder: string, size: number): Promise<object>;
}

function list<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}

/** Synthetic, steady events over `spanS`, with an orbit. `arrange` may disorder each block of times. */
async function writeEvents(
  folder: string,
  events: number,
  spanS: number,
  good: readonly Span[] = [[START_S, START_S + spanS]],
  arrange = (timesS: Float64Array): Float64Array => timesS,
): Promise<void> {
  const random = new Random(9);
  function* times(): Generator<Float64Array> {
    for (const block of arrivals(random, [[START_S, START_S + spanS]], events / spanS)) yield arrange(block);
  }
  await writeTables(join(folder, "in.evt"), [eventTable(random, times(), cards), gtiTable(good, cards)]);
  await writeTables(join(folder, "in.orb"), [SPACECRAFT.orbitTable([START_S - 100, START_S + spanS + 100])]);
}

/** Each interval is far enough from the next to start a frame. */
async function framed(folder: string, frames: number): Promise<object> {
  const good = list(frames, (i): Span => [START_S + 1000 * i, START_S + 1000 * i + 1]);
  await writeEvents(folder, 100_000, 1000 * frames, good);
  return { input: "in.evt", stages: ["gti", { bin: { dt: "1/4096" } }] };
}

const AXES: readonly Axis[] = [
  {
    name: "GTIs",
    usual: 20_000,
    async prepare(folder, size) {
      const stepS = 20_000 / size;
      const good = list(size, (i): Span => [START_S + i * stepS, START_S + (i + 0.9) * stepS]);
      await writeEvents(folder, 1_000_000, 20_000, good);
      const products = { curve: { stages: [{ bin: { dt: "1/16" } }] }, events: null };
      return { input: "in.evt", stages: ["gti", BARYCENTER], products };
    },
  },
  {
    name: "FITS columns",
    usual: 99,
    async prepare(folder, size) {
      const random = new Random(9);
      const fields = [seconds("TIME"), ...list(size, (i) => ({ name: `C${i}`, type: "float32" as const }))];
      const values = new Float32Array(10_000).map(() => random.normal());
      const block = (k: number) => [
        Float64Array.from(values, (_, i) => START_S + k + i / 1e4),
        ...list(size, () => values),
      ];
      await writeTables(join(folder, "in.evt"), [
        { cards: { EXTNAME: "EVENTS", ...cards }, fields, blocks: list(5, block) },
      ]);
      return { input: "in.evt", stages: ["gti"] };
    },
  },
  {
    name: "CSV columns",
    usual: 999,
    async prepare(folder, size) {
      const rows = list(300, (row) => `${1_296_000_000 + row},${list(size, (i) => (row * i) % 997)}\n`);
      writeFileSync(join(folder, "in.csv"), `gps,${list(size, (i) => `c${i}`)}\n${rows.join("")}`);
      return { input: "in.csv" };
    },
  },
  {
    name: "unsorted events",
    usual: 2_000_000,
    async prepare(folder, size) {
      const random = new Random(10);
      await writeEvents(folder, size, 2000, undefined, (timesS) => timesS.map(() => START_S + 2000 * random.uniform()));
      return { input: "in.evt", stages: ["gti", { bin: { dt: "1/16" } }] };
    },
  },
  {
    name: "orbit rows",
    usual: 100_000,
    async prepare(folder, size) {
      await writeEvents(folder, 100_000, ORBIT_STEP_S * size);
      return { input: "in.evt", stages: ["gti", BARYCENTER] };
    },
  },
  { name: "frames written", usual: 300, prepare: framed },
  {
    name: "frames read",
    usual: 300,
    async prepare(folder, size) {
      writeFileSync(join(folder, "first.json"), JSON.stringify({ ...(await framed(folder, size)), output: "frames" }));
      measure(baryframe("run", "first.json"), folder);
      return { input: "frames/in.evt/main", stages: [{ bin: { dt: 1 } }] };
    },
  },
];

export async function run(quick: boolean): Promise<Findings> {
  const table = [["Axis", "Usual", "Wall time", "At ten times", "Peak memory", "At ten times"]];
  const targets: Target[] = [];
  for (const { name, usual, prepare } of AXES) {
    const { small, large } = await inScratch(async (folder) => {
      const commands: Record<string, string[]> = {};
      for (const [key, size] of Object.entries({ small: usual, large: 10 * usual })) {
        const inputs = join(folder, `${key}-in`);
        mkdirSync(inputs);
        writeFileSync(
          join(inputs, "job.json"),
          JSON.stringify({ ...(await prepare(inputs, size)), output: `../${key}` }),
        );
        commands[key] = baryframe("run", join(inputs, "job.json"));
      }
      return race(commands, quick ? 1 : 5, folder);
    });
    const [times, peaks] = [
      [small, large].map(({ wallS }) => `${wallS.toFixed(2)} s`),
      [small, large].map(({ peakMb }) => `${peakMb.toFixed(0)} MB`),
    ];
    table.push([name, usual.toLocaleString("en-US"), ...times, ...peaks]);
    targets.push(
      [`${name}: time at ten times the size, over the usual`, large.wallS / small.wallS, MOST_TIME_RATIO],
      [`${name}: the same for peak memory`, large.peakMb / small.peakMb, MOST_MEMORY_RATIO],
    );
  }
  return { table, targets };
}
