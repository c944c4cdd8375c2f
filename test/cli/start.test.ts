import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { COMMAND, sample } from "../support/jobs.js";

const SPY = `const vm = require("node:vm");
vm.Script = class extends vm.Script {
  constructor(...args) {
    super(...args);
    console.error(this.cachedDataRejected === false ? "cached" : "compiled");
  }
};`;

function scriptsOpenedBy(...flags) {
  const folder = folderWith();
  const stages = ["gti", { barycenter: { orbit: sample("pulsar.orb") } }, { bin: { dt: 1 } }];
  writeFileSync(join(folder, "job.json"), JSON.stringify({ input: sample("pulsar.evt"), stages }));
  writeFileSync(join(folder, "spy.cjs"), SPY);
  const args = ["--require", "./spy.cjs", COMMAND, "run", "job.json", ...flags];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(status).toBe(0);
  return stderr.match(/^(cached|compiled)$/gm);
}

test("the main job starts from the first script alone, and flags from both, with their compiled code", () => {
  expect(scriptsOpenedBy()).toEqual(["cached"]);
  expect(scriptsOpenedBy("--json")).toEqual(["cached", "cached"]);
});
