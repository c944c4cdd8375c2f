import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { exportLines } from "./signatures.js";
import { SNAPSHOT, surface } from "./surface.js";

const recorded = readFileSync(SNAPSHOT, "utf8").trimEnd().split("\n");
const current = surface();

function without(lines, others) {
  const known = new Set(others);
  return lines.filter((line) => !known.has(line));
}

test("no export, command, flag or job key has been removed or changed", () => {
  const advice =
    "Programs, scripts and jobs rely on these lines of test/fixtures/api.txt. Bring them back. If the change only " +
    "widens one, so that all that worked still does, run `npm run snapshot` and say why in the commit";
  expect(without(recorded, current), advice).toEqual([]);
});

test("every new export, command, flag and job key is on record", () => {
  const advice = "These are new. If they are to be kept for good, and none is newly required, run `npm run snapshot`";
  expect(without(current, recorded), advice).toEqual([]);
});

test("a change deep in a type that is not exported shows, and a reordered union does not", () => {
  const linesWith = (type) =>
    exportLines(
      folderWith({
        "tsconfig.json": '{"compilerOptions": {"strict": true, "lib": ["es5"], "types": []}}',
        "index.ts": `interface Inner { mode: ${type} }\nexport function f(given: { inner: Inner[] }): void {}`,
      }),
    );
  const before = linesWith('"a" | "b"');
  expect(linesWith('"b" | "a"')).toEqual(before);
  expect(without(before, linesWith('"a"'))).toEqual(['type Inner mode: "a" | "b"']);
});
