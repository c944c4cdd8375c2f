import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, mkdirSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { archive } from "../support/batch.js";
import { expectAsUndisturbed } from "../support/crash.js";
import { folderWith } from "../support/files.js";
import { baryframe, ROOT, resultTree, tree } from "../support/jobs.js";

const IS_ROOT = process.getuid?.() === 0;
const NOBODY = 65_534;

test("a full disk gives a clear error, and the earlier results stay whole", (context) => {
  const folder = folderWith(archive(6));
  const out = join(folder, "out");
  mkdirSync(out);
  const mounted = IS_ROOT && spawnSync("mount", ["-t", "tmpfs", "-o", "size=2m", "tmpfs", out]).status === 0;
  if (!mounted) context.skip("a small file system can be mounted only by root on Linux");
  onTestFinished(() => spawnSync("umount", [out]));
  expect(baryframe(folder, "run", "job.json").status).toBe(0);
  const before = resultTree(out);
  // The disk fills at the heartbeat, in the first frame, in the second, or at the manifest. Four pages can be enough.
  for (const freePages of [0, 1, 2, 3]) {
    const { bavail, bsize } = statfsSync(out);
    writeFileSync(join(out, "filler"), Buffer.alloc((bavail - freePages) * bsize));
    const { status, stderr } = baryframe(folder, "run", "job.json", "--force");
    rmSync(join(out, "filler"));
    expect(status).toBe(1);
    expect(stderr).toMatch(/^(error: .*(the disk is full|the disk has .* free).*\n)+$/);
    expect(resultTree(out)).toEqual(before);
  }
  expect(baryframe(folder, "run", "job.json").stdout).toContain("0 done, 6 skipped, 0 failed");
  expectAsUndisturbed(folder, 6);
});

test("an unwritable output gives one clear error, and can still be read", () => {
  const folder = folderWith(archive(3));
  expect(baryframe(folder, "run", "job.json").status).toBe(0);
  // Root may write anywhere, so it runs a copy of the command as another user.
  cpSync(join(ROOT, "dist"), join(folder, "dist"), { recursive: true });
  cpSync(process.execPath, join(folder, "node"));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  chmodSync(folder, 0o755);
  const before = tree(join(folder, "out"));
  const state = join(folder, "out/.baryframe");
  chmodSync(state, 0o555);
  onTestFinished(() => chmodSync(state, 0o755));
  const run = (...flags) =>
    spawnSync("./node", ["dist/baryframe.cjs", "run", "job.json", ...flags], {
      cwd: folder,
      encoding: "utf8",
      ...(IS_ROOT && { uid: NOBODY }),
    });
  expect(run("--force")).toMatchObject({
    status: 1,
    stderr: "error: out: permission denied. Check its owner and mode.\n",
  });
  expect(run()).toMatchObject({ status: 0, stderr: "" });
  expect(tree(join(folder, "out"))).toEqual(before);
});
