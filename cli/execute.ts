import type { Job } from "../pipelines/job/index.js";
import { type RunOptions, runJob } from "../pipelines/run.js";
import type { Outcome } from "../pipelines/run-input.js";
import { InputError } from "../src/errors.js";
import type { CommonFlags } from "./flags.js";
import { outcomeJson, outcomeText } from "./outcomes.js";
import { print, printError, printNote } from "./print.js";
import { progressBar } from "./progress.js";

/** Shells report a process that a signal ended as 128 plus its number. */
const SIGNAL_STATUS = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs a job with progress, prints what came of each input, and sets the exit status. */
export async function execute(job: Job, options: RunOptions & CommonFlags & { json?: boolean }): Promise<void> {
  const { json, debug, dryRun } = options;
  const stop = new AbortController();
  for (const [signal, status] of Object.entries(SIGNAL_STATUS)) {
    process.once(signal, () => {
      process.exitCode = status;
      stop.abort(new InputError(`stopped by ${signal}`, { fix: "Finished inputs are kept, and no other is changed." }));
    });
  }

  const bar = await progressBar();
  const onOutcome = (outcome: Outcome): void => {
    bar?.clear();
    if (outcome.status === "failed") printError(outcome.error, debug, outcome.input);
    if (outcome.status === "done") {
      for (const warning of outcome.manifest.warnings) printNote(`warning: ${outcome.input}: ${warning}`);
    }
    if (json) print(outcomeJson(outcome));
    else if (outcome.status !== "failed") print(outcomeText(outcome));
  };
  try {
    const summary = await runJob(job, { ...options, signal: stop.signal, onProgress: bar?.update, onOutcome });
    const { done, planned, skipped, failed } = summary;
    if (json) print(JSON.stringify(summary));
    else print(`${dryRun ? `${planned} to run` : `${done} done`}, ${skipped} skipped, ${failed} failed`);
    if (failed > 0) process.exitCode = 1;
  } finally {
    bar?.clear();
  }
}
