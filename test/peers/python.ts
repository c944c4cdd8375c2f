import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";

/** Has Debian's astropy, scipy, h5py and the notebook tools. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
/** Has the packages of .ci/conda-packages.txt, which Debian lacks. */
export const CONDA_PYTHON = process.env.CONDA_PYTHON || undefined;

/** Skipped only if no interpreter is named. One that lacks a package fails. */
export const condaTest = test.runIf(CONDA_PYTHON);

/** Runs Python, and parses the JSON that it prints. */
export function printedBy(python, args, input = "") {
  const { stdout, stderr, status, error } = spawnSync(python, args, { input, encoding: "utf8", maxBuffer: 2 ** 28 });
  expect(status, stderr || error?.message).toBe(0);
  return JSON.parse(stdout);
}

/** Calls the functions of a script in this folder, with arguments and results in JSON. */
export const condaDriver =
  (script) =>
  (task, ...args) =>
    printedBy(CONDA_PYTHON, [join(import.meta.dirname, script), task], JSON.stringify(args));
