import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import { blocksOf } from "../docs/pages.js";
import { folderWith } from "../support/files.js";
import { run, tenPhotons } from "../support/jobs.js";
import { CONDA_PYTHON, condaTest } from "./python.js";

const python = (code) => spawnSync(CONDA_PYTHON, ["-c", code], { encoding: "utf8" });
const [withPyarrow, withPolars] = blocksOf("docs/frames.md").filter(({ language }) => language === "python");

condaTest.each(["none", "lz4", "zstd"])(
  "the manual's Python reads a frame with compression %s",
  async (compression) => {
    const job = { input: "a.evt", stages: [{ bin: { dt: 4 } }], write: { compression, timeColumn: true } };
    const { folder, manifest } = await run(folderWith({ "a.evt": tenPhotons() }), job);
    const path = `path = ${JSON.stringify(join(folder, manifest.products.main.frames[0].path))}`;
    const lastLine = ({ code }, shown) => {
      const { stdout, stderr } = python([path, code, `print(${shown})`].join("\n"));
      expect(stderr).toBe("");
      return stdout.trimEnd().split("\n").at(-1);
    };
    expect(lastLine(withPyarrow, "start, seconds.tolist(), counts.tolist(), rate.tolist()")).toBe(
      "1296000000 [0.0, 4.0, 8.0] [3, 4, 1] [1.0, 1.0, 1.0]",
    );
    expect(lastLine(withPolars, "frame['seconds'].to_list(), frame['counts'].to_list()")).toBe(
      "[0.0, 4.0, 8.0] [3, 4, 1]",
    );
  },
);
