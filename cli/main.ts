import { UsageError } from "../src/errors.js";
import { printError } from "./print.js";
import { runJobFile } from "./run.js";

export async function main(args: readonly string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, must not stop a run.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      if (stream === process.stdout && !process.exitCode) printError(error, false);
      process.exitCode = 1;
    });
  }

  try {
    // With no flag there is nothing to parse, and loading the parser takes a tenth of a small job's time.
    const [command, job = ""] = args;
    if (args.length === 2 && command === "run" && /^(?!-|help$)./.test(job)) await runJobFile({ job });
    else await (await import("./parser.js")).dispatch(args);
  } catch (error) {
    printError(error, args.includes("--debug"));
    process.exitCode ||= error instanceof UsageError ? 2 : 1;
  }
}
