import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeObservation } from "../observation.js";
import { baryframe, type Findings, inScratch, type Measure, measure, race } from "../race.js";

const [LARGE_FILES, LARGE_EVENTS, SMALL_EVENTS] = [24, 5_000_000, 1000];
const STAGES = ["gti", { barycenter: { orbit: "{dir}/{stem}.orb" } }, { bin: { dt: "1/4096" } }];

/** Copies of one synthetic observation, each with its own orbit file, a hundred to a folder. */
function copy(folder: string, name: string, count: number): void {
  for (let i = 0; i < count; i++) {
    const part = join(folder, `${name}-in`, String(Math.floor(i / 100)));
    mkdirSync(part, { recursive: true });
    for (const end of ["evt", "orb"]) copyFileSync(join(folder, `obs.${end}`), join(part, `${i}.${end}`));
  }
}

function command(folder: string, output: string, inputs: string, ...flags: string[]): string[] {
  const job = { input: `${inputs}-in/*/*.evt`, output, stages: STAGES };
  writeFileSync(join(folder, `${output}.json`), JSON.stringify(job));
  return baryframe("run", `${output}.json`, ...flags);
}

export async function run(quick: boolean): Promise<Findings> {
  const rounds = quick ? 1 : 3;
  const { one, two } = await inScratch(async (folder) => {
    await writeObservation(folder, LARGE_EVENTS);
    copy(folder, "large", LARGE_FILES);
    const workers = (name: string, jobs: string): string[] => command(folder, name, "large", "--jobs", jobs);
    return race({ one: workers("one", "1"), two: workers("two", "2") }, rounds, folder);
  });
  const { hundred, thousand, first, again } = await inScratch(async (folder): Promise<Record<string, Measure>> => {
    await writeObservation(folder, SMALL_EVENTS);
    const sizes = { hundred: 100, thousand: 1000 };
    for (const [name, count] of Object.entries(sizes)) copy(folder, name, count);
    const commands = Object.fromEntries(Object.keys(sizes).map((name) => [name, command(folder, name, name)]));
    const small = race(commands, rounds, folder);
    if (quick) return small;
    copy(folder, "archive", 10_000);
    const whole = command(folder, "archive", "archive");
    const [first, ...later] = [0, 1, 2, 3].map(() => measure(whole, folder));
    return { ...small, first, again: later.sort((a, b) => a.wallS - b.wallS)[1] };
  });
  const rows: [string, Measure | undefined][] = [
    [`${LARGE_FILES} files of ${LARGE_EVENTS / 1e6} million events, one worker`, one],
    ["the same, two workers", two],
    [`100 files of ${SMALL_EVENTS} events`, hundred],
    ["1,000 such files", thousand],
    ["10,000 such files", first],
    ["the same, with nothing to do", again],
  ];
  return {
    table: [
      ["Batch", "Wall time", "Peak memory"],
      ...rows.flatMap(([name, each]) =>
        each ? [[name, `${each.wallS.toFixed(2)} s`, `${each.peakMb.toFixed(0)} MB`]] : [],
      ),
    ],
    targets: [
      ["time with two workers, over time with one", two.wallS / one.wallS, Number((1 / 1.7).toFixed(3))],
      ["time of 1,000 small files, over that of 100", thousand.wallS / hundred.wallS, 10],
      ["time with nothing to do, over that of the first run", first && again.wallS / first.wallS, 0.05],
    ],
  };
}
