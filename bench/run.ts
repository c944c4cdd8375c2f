// Times whole processes beside peer scripts, in one run. Usage: npm run bench [-- [--quick] [suite ...]]
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { aligned } from "../cli/print.js";
import { type Findings, here, PYTHON } from "./race.js";

if (spawnSync(PYTHON, ["-c", "import astropy, h5py, jplephem, scipy"]).status !== 0) {
  console.error(
    `The peers need astropy, h5py, jplephem and scipy in ${PYTHON}. Install Debian's python3- packages of ` +
      "those names, or set PYTHON to an interpreter that has them.",
  );
  process.exit(2);
}

const known = readdirSync(here("suites")).flatMap((name) => /^(.*)\.ts$/.exec(name)?.[1] ?? []);
const named = process.argv.slice(2).filter((arg) => arg !== "--quick");
const unknown = named.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". The suites are ${known.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus().length} x ${cpus()[0].model}, Node.js ${process.versions.node}`);
for (const name of named.length > 0 ? named : known) {
  console.log(`\n== ${name}\n`);
  const { table, targets }: Findings = await (await import(`./suites/${name}.js`)).run(
    process.argv.includes("--quick"),
  );
  const verdicts = targets.map(([name, value, most]) => [
    name,
    value?.toPrecision(3) ?? "",
    `at most ${most}`,
    value === undefined ? "not run" : value <= most ? "met" : "MISSED",
  ]);
  console.log(`${aligned(table)}\n\n${aligned(verdicts)}`);
  if (verdicts.some((row) => row[3] === "MISSED")) process.exitCode = 1;
}
