// Types into real interactive shells on a terminal that `script` makes, and sees which arguments arrive.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { baryframe } from "../support/jobs.js";

const TYPED = {
  "conv\t": ["convert"],
  "run my\t --dry\t": ["run", "my job's.yaml", "--dry-run"],
  "run --jobs 2 my\t": ["run", "--jobs", "2", "my job's.yaml"],
  "run --jobs my\t": ["run", "--jobs", "my"],
  "convert -i obs\t --compression z\t": ["convert", "-i", "obs.evt", "--compression", "zstd"],
  "convert --on-gap=d\t": ["convert", "--on-gap=drop"],
  "convert --site gre\t --format fi\t": ["convert", "--site", "green_bank", "--format", "fits"],
  "report --format ip\t": ["report", "--format", "ipynb"],
  "filter --region anti\t --family ell\t": ["filter", "--region", "anticausal", "--family", "elliptic"],
  "stages demo\t": ["stages", "demodulate"],
  "verify o\t": ["verify", "out"],
};

test.each([
  ["bash", "bash --norc --noprofile -i", ""],
  ["zsh", "zsh -f -i", "autoload -Uz compinit; compinit -u -D"],
])("%s completes commands, flags, choices, files and folders", (shell, start, prepare) => {
  const folder = folderWith({ "my job's.yaml": "", "obs.evt": "", "out/a": "" });
  const record = `baryframe() { (IFS='|'; echo "$*") >> .typed; }`;
  writeFileSync(join(folder, ".start"), [prepare, baryframe(folder, "completion", shell).stdout, record].join("\n"));
  const input = [". ./.start", ...Object.keys(TYPED).map((keys) => `baryframe ${keys}`), "exit\n"].join("\n");
  const env = { PATH: process.env.PATH, HOME: folder, TERM: "xterm" };
  const { status } = spawnSync("script", ["-qec", start, "/dev/null"], { cwd: folder, input, env, timeout: 60_000 });
  expect(status).toBe(0);
  const lines = readFileSync(join(folder, ".typed"), "utf8").trimEnd().split("\n");
  expect(lines.map((line) => line.replace(/\/$/, "").split("|"))).toEqual(Object.values(TYPED));
});
