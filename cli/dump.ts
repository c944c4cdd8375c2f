import type { CommandModule } from "yargs";
import { InputError } from "../src/errors.js";
import { isTimed } from "../src/model/stream.js";
import { type CommonFlags, countFlag, tableFlag, valueFlag } from "./flags.js";
import { printNote } from "./print.js";

interface Flags extends CommonFlags {
  file: string;
  table?: string | number;
  columns?: string[];
  limit?: number;
}

export const dumpCommand: CommandModule<CommonFlags, Flags> = {
  command: "dump <file>",
  describe: "Print a frame, a product's folder or any input as CSV with exact times",
  builder: (command) =>
    command.positional("file", { type: "string", demandOption: true }).options({
      table: tableFlag,
      columns: valueFlag("columns", "Only these columns, separated by commas", (text) => text.split(/\s*,\s*/)),
      limit: { ...countFlag("limit", "At most this many rows", 0), alias: "n" },
    }),
  async handler({ file, table, columns, limit }) {
    const [{ read }, { csvText }, { select }] = await Promise.all([
      import("../readers/index.js"),
      import("../writers/text/csv.js"),
      import("../src/stages/select.js"),
    ]);
    let stream = await read(file, { table, columns });
    if (columns) {
      if (!isTimed(stream)) throw new InputError("--columns needs data with times", { file, fix: "Leave it out." });
      stream = select({ columns })(stream);
    }
    for await (const text of csvText(stream, limit)) {
      if (await new Promise((settle) => process.stdout.write(text, settle))) return;
    }
    for (const warning of stream.account.warnings) printNote(`warning: ${file}: ${warning}`);
  },
};
