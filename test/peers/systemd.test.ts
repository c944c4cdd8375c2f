import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { ROOT } from "../support/jobs.js";

const FOLDER = join(ROOT, "config/schedules");
const UNITS = readdirSync(FOLDER).filter((name) => /\.(service|timer)$/.test(name));

function complaints(folder, name) {
  const { status, stderr, error } = spawnSync("systemd-analyze", ["verify", join(folder, name)], { encoding: "utf8" });
  if (error) throw error;
  return { status, lines: stderr.split("\n").filter((line) => line.includes("baryframe")) };
}

test.each(UNITS)("systemd-analyze accepts %s", (name) => {
  expect(complaints(FOLDER, name)).toEqual({ status: 0, lines: [] });
});

test("a misspelled key would be noticed", () => {
  const name = "baryframe-watch.service";
  const folder = folderWith({ [name]: readFileSync(join(FOLDER, name), "utf8").replace("RestartSec", "RestartSecs") });
  expect(complaints(folder, name).lines).toEqual([expect.stringContaining("RestartSecs")]);
});
