// Runs the tests that compare the product with the reference folder: all areas, or those named.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = resolve(process.env.BARYFRAME_REFERENCE ?? join(root, "../shared/reference"));
const known = readdirSync(join(root, "test/reference"), { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);
const areas = process.argv.slice(2);

const unknown = areas.find((area) => !known.includes(area));
if (unknown) {
  console.error(`There are no reference tests for "${unknown}". The areas are ${known.join(", ")}.`);
  process.exit(2);
}
if (!existsSync(folder)) {
  const verdict = process.env.CI ? "Under CI that is an error" : "The reference tests are skipped";
  console.error(`There is no reference folder at ${folder}. ${verdict}; set BARYFRAME_REFERENCE to its path.`);
  process.exit(process.env.CI ? 1 : 0);
}

const filters = areas.map((area) => `test/reference/${area}/`);
const { status } = spawnSync(
  process.execPath,
  [join(root, "node_modules/vitest/vitest.mjs"), "run", "--project", "reference", ...filters],
  { cwd: root, stdio: "inherit", env: { ...process.env, BARYFRAME_REFERENCE: folder } },
);
process.exit(status ?? 1);
