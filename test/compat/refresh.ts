// Records today's exports, commands, flags and job keys: `npm run snapshot`.
import { writeFileSync } from "node:fs";
import { SNAPSHOT, surface } from "./surface.js";

writeFileSync(SNAPSHOT, `${surface().join("\n")}\n`);
