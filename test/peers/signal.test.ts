import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { testAgainstScipy } from "../signal/against-scipy.js";
import { ROOT } from "../support/jobs.js";

const script = join(ROOT, "scripts/make-signal-fixtures.py");
const printed = execFileSync(process.env.PYTHON ?? "/usr/bin/python3", [script, "--wide"], { maxBuffer: 2 ** 28 });
testAgainstScipy(JSON.parse(String(printed)));
