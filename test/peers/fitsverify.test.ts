import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { SAMPLES, written } from "../writers/samples.js";

describe.each([false, true])("fitsverify finds no fault (relative times: %s)", (relativeTimes) => {
  test.each(Object.keys(SAMPLES))("%s", async (name) => {
    const { path } = await written(SAMPLES[name](), { format: "fits", relativeTimes });
    const { error, stdout, stderr } = spawnSync("fitsverify", [path], { encoding: "utf8" });
    expect(error, "install Debian's fitsverify").toBeUndefined();
    expect(stdout + stderr).toContain("found 0 warning(s) and 0 error(s)");
  });
});
