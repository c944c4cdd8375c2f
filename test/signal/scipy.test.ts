import { readFileSync } from "node:fs";
import { testAgainstScipy } from "./against-scipy.js";

testAgainstScipy(JSON.parse(readFileSync(new URL("../fixtures/signal-scipy.json", import.meta.url), "utf8")));
