import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { baryframe, resultTree } from "./jobs.js";

/** `out` is sound, has no temporary file, and equals byte for byte what one worker makes of job.json in peace. */
export function expectAsUndisturbed(folder, inputs) {
  const job = JSON.parse(readFileSync(join(folder, "job.json"), "utf8"));
  writeFileSync(join(folder, "calm.json"), JSON.stringify({ ...job, output: "calm" }));
  expect(baryframe(folder, "run", "calm.json", "--jobs", "1").stdout).toContain(`${inputs} done, 0 skipped, 0 failed`);
  const [found, expected] = ["out", "calm"].map((name) => resultTree(join(folder, name)));
  expect(Object.keys(found)).toEqual(Object.keys(expected));
  expect(Object.keys(found).filter((path) => found[path] !== expected[path])).toEqual([]);
  for (const name of ["index.arrow", "index.html"]) {
    expect(readFileSync(join(folder, "out", name)).equals(readFileSync(join(folder, "calm", name))), name).toBe(true);
  }
  const verified = baryframe(folder, "verify", "out");
  expect([verified.status, verified.stdout]).toEqual([0, `${inputs} manifests, ${2 * inputs} frames: all sound\n`]);
}
