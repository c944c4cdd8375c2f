import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { baryframe, sample, tenPhotons, tree } from "../support/jobs.js";

const PULSAR = readFileSync(sample("pulsar.evt"));
const ORBIT = ["--orbit", sample("pulsar.orb")];
const POSITION = ["--ra", "10", "--dec", "20"];
const overclaiming = Buffer.from(
  tenPhotons()
    .toString("latin1")
    .replace(/(NAXIS2 {2}=) {19}10/, "$1       90000000000010"),
  "latin1",
);

function expectOneMessage({ status, stderr }, expectedStatus, message) {
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: [^\n]*\n$/);
  expect(status).toBe(expectedStatus);
}

test.each([
  ["a truncated file", PULSAR.subarray(0, 300_000), [], /a\.evt: HDU 1 \(EVENTS\): .*truncated/],
  ["a truncated gzip stream", gzipSync(PULSAR).subarray(0, 100_000), [], /a\.evt: the gzip stream is truncated/],
  ["a header that claims more than the file holds", overclaiming, [], /a\.evt: HDU 1 .*claims 900000000000100 bytes/],
  ["no orbit", PULSAR, ["-b"], /a\.evt: barycenter has no orbit.*--orbit/],
  ["a missing orbit", PULSAR, ["--orbit", "gone.orb"], /a\.evt: gone\.orb: no such file/],
  ["an orbit glob with no match", PULSAR, ["--orbit", "{dir}/*.orb"], /a\.evt: no file matches \{dir\}\/\*\.orb/],
  [
    "an orbit that does not cover the data",
    tenPhotons(),
    [...ORBIT, ...POSITION],
    /a\.evt: .*pulsar\.orb: the orbit does not cover/,
  ],
  [
    "a date outside the ephemeris",
    tenPhotons({ cards: { MJDREFI: 70_000 } }),
    ["--site", "H1", ...POSITION],
    /a\.evt: .*DE405 covers 19\d\d.* to 20\d\d.*but 2050/,
  ],
  [
    "a second barycentering",
    tenPhotons({ cards: { TIMESYS: "TDB", TIMEREF: "SOLARSYSTEM" } }),
    [...ORBIT, ...POSITION],
    /a\.evt: the times are already barycentered/,
  ],
  [
    "a dt that would fill the disk",
    tenPhotons({ gti: [[0, 1e8]] }),
    ["-t", "1e-9"],
    /a\.evt: bins of dt = 1e-9 s would take/,
  ],
])("%s gets one clear message, and leaves no output", (_, content, flags, message) => {
  const folder = folderWith({ "a.evt": content });
  expectOneMessage(baryframe(folder, "convert", "-i", "a.evt", "-o", "new/out", ...flags), 1, message);
  expect(Object.keys(tree(folder))).toEqual(["a.evt"]);
});

test.each([
  [[], /no command was given/],
  [["rnu", "job.yaml"], /unknown command "rnu"\. Did you mean "run"\?/],
  [["run"], /an argument is missing from `baryframe run <job>`/],
  [["run", "."], /this is a folder.*`baryframe init` writes one/],
  [["run", "gone.yaml"], /gone\.yaml: no such file/],
  [["run", "job.yaml"], /job\.yaml: line 2, stage: unknown key "stage"\. Did you mean "stages"\?/],
  [["run", "job.yaml", "--forse"], /forse.*baryframe run --help/],
  [["run", "job.yaml", "--shard", "2/2"], /--shard is "2\/2"/],
  [["run", "job.yaml", "--jobs", "0"], /--jobs is "0"/],
  [["convert", "-i", "a.evt"], /outputdir/],
  [["convert", "-i", "a", "-o", "o", "-t", "-1"], /--deltat: found "-1"; expected a number above zero/],
  [["convert", "-i", "a", "-o", "o", "-t", "1", "-t", "2"], /--deltat is given 2 times/],
  [["convert", "-i", "a", "-o", "o", "--ra", "1"], /give both ra and dec/],
  [["stages", "bins"], /Did you mean "bin"/],
])("the bad command %j exits with 2", (args, message) => {
  expectOneMessage(baryframe(folderWith({ "job.yaml": "input: a\nstage: []" }), ...args), 2, message);
});

test("a folder in place of frames gets the way on: its products, or init", () => {
  const folder = folderWith({ "result/manifest.json": "{}", "result/fast/a.arrow": "", "data/a.evt": "" });
  expectOneMessage(baryframe(folder, "dump", "result"), 1, /Name one of its products: result\/fast\./);
  expectOneMessage(baryframe(folder, "inspect", "data"), 1, /`baryframe init` writes a job/);
});

test("a stack trace is shown only with --debug", () => {
  const folder = folderWith();
  expectOneMessage(baryframe(folder, "inspect", "gone.evt"), 1, /gone\.evt: no such file/);
  expect(baryframe(folder, "inspect", "gone.evt", "--debug").stderr).toMatch(/\n {4}at /);
});
