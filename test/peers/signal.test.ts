import { join } from "node:path";
import { testAgainstScipy } from "../signal/against-scipy.js";
import { ROOT } from "../support/jobs.js";
import { PYTHON, printedBy } from "./python.js";

const script = join(ROOT, "scripts/make-signal-fixtures.py");
testAgainstScipy(printedBy(PYTHON, [script, "--wide"]));
