import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { REPORT_FORMATS, reportName } from "../../src/report/formats.js";
import { writeObservation } from "../observation.js";
import { baryframe, type Findings, inScratch, measure, race } from "../race.js";

const EVENTS = 20_000_000;

/** The events suite's job, with and without all three reports. */
export function run(quick: boolean): Promise<Findings> {
  return inScratch(async (folder) => {
    console.error(`Writing ${EVENTS / 1e6} million synthetic events in ${folder}`);
    await writeObservation(folder, EVENTS);
    const json = (path: string) => JSON.parse(readFileSync(join(folder, path), "utf8"));
    writeFileSync(
      join(folder, "reports.json"),
      JSON.stringify({ ...json("bin.json"), output: "reports", report: REPORT_FORMATS }),
    );
    const { bin, reports } = race(
      { bin: baryframe("run", "bin.json"), reports: baryframe("run", "reports.json") },
      quick ? 7 : 21,
      folder,
    );

    const [plain, reported] = ["bin", "reports"].map((name) =>
      JSON.stringify(json(`${name}/obs.evt/manifest.json`).products),
    );
    if (plain !== reported) throw new Error("The two jobs wrote different frames, so their times mean nothing.");
    const largestMb = (output: string): number =>
      Math.max(
        ...REPORT_FORMATS.map((format) => statSync(join(folder, output, "obs.evt", reportName(format))).size / 1e6),
      );
    const fine = {
      output: "fine",
      products: { main: { stages: [{ bin: { dt: "1/540000" } }] } },
      write: { maxGigabytes: 10 },
    };
    writeFileSync(join(folder, "fine.json"), JSON.stringify({ ...json("reports.json"), ...fine }));
    const billion = quick ? undefined : measure(baryframe("run", "fine.json"), folder);
    return {
      table: [
        ["Job", "Wall time", "Peak memory"],
        ...Object.entries({ "gti, barycenter, bin": bin, "with three reports": reports }).map(
          ([name, { wallS, peakMb }]) => [name, `${wallS.toFixed(2)} s`, `${peakMb.toFixed(0)} MB`],
        ),
      ],
      targets: [
        ["seconds that the reports add", reports.wallS - bin.wallS, 0.7],
        ["time with reports, over time without", reports.wallS / bin.wallS, 1.2],
        ["the largest report, MB", largestMb("reports"), 2],
        ["the largest report on a billion bins, MB", billion && largestMb("fine"), 2],
        ["peak memory on a billion bins, MB", billion?.peakMb, 200],
      ],
    };
  });
}
