import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../support/files.js";
import { eventFile } from "../support/fits.js";
import { baryframe, COMMAND, sample, tenPhotons, tree } from "../support/jobs.js";

const JOB = "input: '*.evt'\nstages: [gti, {bin: {dt: 4}}]\n";
const jsonLines = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const manifestIn = (folder, name) => JSON.parse(readFileSync(join(folder, name, "manifest.json"), "utf8"));

test("run --json ends with the count of inputs, and exits with 1 if one failed", () => {
  const folder = folderWith({ "job/job.yaml": JOB, "job/a.evt": tenPhotons(), "job/b.evt": "" });
  const first = baryframe(folder, "run", "job/job.yaml", "--json", "--jobs", "1");
  expect(jsonLines(first)).toMatchObject([
    { input: "job/a.evt", status: "done", products: { main: { accounting: { written: 8 } } } },
    { input: "job/b.evt", status: "failed" },
    { done: 1, skipped: 0, failed: 1 },
  ]);
  expect(first.status).toBe(1);
  rmSync(join(folder, "job/b.evt"));
  const second = baryframe(folder, "run", "job/job.yaml", "--json");
  expect([second.status, jsonLines(second).at(-1)]).toMatchObject([0, { done: 0, skipped: 1, failed: 0 }]);
  expect(baryframe(folder, "verify", "job/out")).toMatchObject({
    status: 0,
    stdout: "1 manifest, 1 frame: all sound\n",
  });
  rmSync(join(folder, "job/out/a.evt/main"), { recursive: true });
  expect(baryframe(folder, "verify", "job/out").status).toBe(1);
});

test("shards share the inputs out", () => {
  const inputs = Object.fromEntries([..."abcdef"].map((name) => [`${name}.evt`, tenPhotons()]));
  const folder = folderWith({ "job.yaml": JOB, ...inputs });
  const ends = ["0/2", "1/2"].map((shard) =>
    jsonLines(baryframe(folder, "run", "job.yaml", "--shard", shard, "--json")).at(-1),
  );
  expect(ends.map(({ skipped }) => skipped)).toEqual([0, 0]);
  expect(ends[0].done + ends[1].done).toBe(6);
  expect(ends[0].done * ends[1].done).toBeGreaterThan(0);
});

test("convert takes xtefitstoframe's flags, and dump prints the frames with exact times", () => {
  const folder = folderWith({ "a.evt": tenPhotons() });
  expect(baryframe(folder, "convert", "--inputfile", "a.evt", "--outputdir=o", "--deltat", "4").status).toBe(0);
  expect(baryframe(folder, "dump", "o/a.evt/main").stdout).toBe(
    "start_gps_s,counts,exposure\n1296000000.000000000,3,0.75\n1296000004.000000000,4,1\n1296000008.000000000,1,0.25\n",
  );
  expect(baryframe(folder, "dump", "a.evt", "-n", "1", "--columns", "pi").stdout).toBe(
    "time_gps_s,PI\n1296000000.500000000,10\n",
  );
});

test.each([
  ["pulsar.evt", "0.000244140625"],
  ["rxte-array.fits", "0.03125"],
  ["flare.lc", "4"],
])("convert with no -t bins %s at %s s", (name, step) => {
  const folder = folderWith();
  expect(baryframe(folder, "convert", "-i", sample(name), "-o", ".")).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(baryframe(folder, "inspect", `${name}/main`, "--json").stdout).time.stepS).toBe(step);
});

test("convert barycenters from an orbit, with a southern declination, or from BARYTIME", () => {
  const folder = folderWith();
  const [input, orbit] = [sample("rxte-array.fits"), sample("rxte.orb")];
  baryframe(folder, "convert", "-i", input, "-o", "own", "-b");
  baryframe(
    folder,
    "convert",
    "-i",
    input,
    "-o",
    "orbit",
    "--orbit",
    orbit,
    "--ra",
    "15:13:55.2",
    "--dec",
    "-59:08:06",
  );
  const [own, computed] = ["own", "orbit"].map(
    (name) => manifestIn(join(folder, name), "rxte-array.fits").products.main,
  );
  expect([own.place, computed.place]).toEqual(["barycenter", "barycenter"]);
  expect(Math.abs(own.goodTime.start - computed.goodTime.start), "seconds").toBeLessThan(5e-7);
});

test.each(["pulsar.evt", "rxte-array.fits", "rxte-events.fits", "flare.lc", "transit.fits"])(
  "the job that inspect offers for %s runs with no warning",
  (name) => {
    const folder = folderWith();
    writeFileSync(
      join(folder, "job.yaml"),
      JSON.parse(baryframe(folder, "inspect", sample(name), "--json").stdout).job,
    );
    expect(baryframe(folder, "run", "job.yaml")).toMatchObject({ status: 0, stderr: "" });
  },
);

test("inspect shows tables, columns, the time system and good time, and knows auxiliary files", () => {
  const folder = folderWith({ "a.evt": tenPhotons({ cards: { OBJECT: "\u001b[2JCrab" } }) });
  const { stdout } = baryframe(folder, "inspect", "a.evt");
  expect(stdout).toMatch(/TT, local.*8 s in 1 interval, 2021-01-30T00:00:52.*EVENTS +BINTABLE +10 rows.*PI +int16/s);
  expect(stdout).toContain("?[2JCrab");
  const kindOf = (path) => JSON.parse(baryframe(folder, "inspect", sample(path), "--json").stdout).kind;
  expect(["pulsar.orb", "binary.par", "rxte-tdc.dat", "../data/de405-1990-2040.bsp"].map(kindOf)).toEqual([
    "orbit",
    "timing model",
    "clock",
    "ephemeris",
  ]);
});

test("stages lists every stage with its options", () => {
  const { stdout } = baryframe(".", "stages");
  expect(stdout.match(/^\w+(?=:)/gm)).toEqual(expect.arrayContaining(["gti", "select", "barycenter", "bin", "fold"]));
  expect(stdout).toMatch(/onGap +What to do.*One of error, drop\. Default: error\./);
});

test("dump ends quietly when its reader does", async () => {
  const child = spawn(process.execPath, [COMMAND, "dump", sample("pulsar.evt")]);
  const errors = [];
  child.stderr.on("data", (text) => errors.push(String(text)));
  child.stdout.once("data", () => child.stdout.destroy());
  expect([(await once(child, "close"))[0], errors]).toEqual([0, []]);
});

test("an interrupted run removes what it had staged", async () => {
  const job = "input: a.evt\nstages: [{bin: {dt: 1e-4}}]\nwrite: {maxGigabytes: 100}";
  const folder = folderWith({ "job.yaml": job, "a.evt": eventFile({ times: [1], gti: [[0, 1e6]] }) });
  const child = spawn(process.execPath, [COMMAND, "run", "job.yaml"], { cwd: folder });
  onTestFinished(() => child.kill("SIGKILL"));
  await expect.poll(() => existsSync(join(folder, "out")), { timeout: 60_000 }).toBe(true);
  child.kill("SIGINT");
  expect((await once(child, "close"))[0]).toBe(130);
  expect(Object.keys(tree(folder))).toEqual(["a.evt", "job.yaml"]);
});
