import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { baryframe, sample } from "../support/jobs.js";

const dataLines = (path) =>
  readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => !line.startsWith("#"));

test("convert leaves a signal's samples as they are, to a frame and back to text", () => {
  const folder = folderWith();
  expect(baryframe(folder, "convert", "-i", sample("tone.txt"), "-o", "a").status).toBe(0);
  expect(baryframe(folder, "convert", "-i", "a/tone.txt/main", "-o", "b", "--format", "lal").status).toBe(0);
  const text = readdirSync(join(folder, "b"), { recursive: true }).find((name) => name.endsWith("-4.txt"));
  expect(text).toMatch(/H1-SYNTHETIC_MAIN-1296000000-4\.txt$/);
  expect(dataLines(join(folder, "b", text))).toEqual(dataLines(sample("tone.txt")));
});

test("dump takes options for reading, with every digit of an epoch", () => {
  const folder = folderWith({ "a.txt": "1\n2\n" });
  const { stdout } = baryframe(folder, "dump", "a.txt", "--read", "header: {epoch: 1000000000.000000001, deltaT: 0.5}");
  expect(stdout).toBe("time_gps_s,value,exposure\n1000000000.000000001,1,1\n1000000000.500000001,2,1\n");
});

test("inspect shows a table whose times need a scale, and says so", () => {
  const { stdout, stderr, status } = baryframe(folderWith(), "inspect", sample("photometry.csv"));
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/flux +float64 +mJy/),
    expect.stringMatching(/read: \{scale\}/),
  ]);
});

test("inspect shows an HDF5 file's tree, and a job that runs", () => {
  const folder = folderWith();
  const { tree, goodTime, job } = JSON.parse(
    baryframe(folder, "inspect", sample("tone-gwosc.hdf5"), "--read", "quality: CBC_CAT2", "--json").stdout,
  );
  expect(tree).toContainEqual({
    path: "/strain/Strain",
    shape: [1024],
    type: "float64",
    attributes: { Xstart: 1296000000, Xspacing: 1 / 128, Xunits: "second", Yunits: "" },
  });
  expect(goodTime).toMatchObject({ intervals: 3, seconds: "6.000000000" });
  writeFileSync(join(folder, "job.yaml"), job);
  expect(baryframe(folder, "run", "job.yaml").status).toBe(0);
});

test.each(["hdf5", "print"])("the built command writes %s", (format) => {
  const { status, stderr } = baryframe(
    folderWith(),
    "convert",
    "-i",
    sample("tone.txt"),
    "-o",
    "a",
    "--format",
    format,
  );
  expect([status, stderr]).toEqual([0, ""]);
});
