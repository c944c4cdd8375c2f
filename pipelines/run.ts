import pLimit from "p-limit";
import type { Progress } from "../readers/options.js";
import { FileCache } from "./auxiliary-files.js";
import { isInShard, listInputs, type Shard } from "./inputs.js";
import type { Job } from "./job/index.js";
import { resolveFrom, shown } from "./paths.js";
import { Staging } from "./result-folder.js";
import { type Outcome, runInput } from "./run-input.js";

export interface RunOptions {
  /** How many inputs to work on at a time. Default: 1. */
  readonly jobs?: number;
  /** Runs inputs whose results are up to date too. */
  readonly force?: boolean;
  /** Reads headers, and writes nothing. */
  readonly dryRun?: boolean;
  readonly shard?: Shard;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: RunProgress) => void;
  readonly onOutcome?: (outcome: Outcome) => void;
}

export interface RunProgress extends Progress {
  readonly input: string;
  readonly doneInputs: number;
  readonly totalInputs: number;
}

/** Inputs, counted by what became of them. */
export type RunSummary = Record<Outcome["status"], number>;

/** Runs a job on each of its inputs. One that fails does not stop the rest. */
export async function runJob(job: Job, options: RunOptions = {}): Promise<RunSummary> {
  const { jobs = 1, shard, force, dryRun, signal } = options;
  const inputs = (await listInputs(job)).filter((input) => !shard || isInShard(input, shard));
  const [cache, staging] = [new FileCache(), new Staging(resolveFrom(job.base, job.output))];
  const summary: RunSummary = { done: 0, skipped: 0, failed: 0, planned: 0 };
  const limit = pLimit(jobs);
  let doneInputs = 0;
  const ends = await Promise.allSettled(
    inputs.map((input) =>
      limit(async () => {
        const onProgress = (rows: Progress): void =>
          options.onProgress?.({ ...rows, input: shown(input.path), doneInputs, totalInputs: inputs.length });
        const outcome = await runInput(input, { job, cache, staging, force, dryRun, signal, onProgress });
        summary[outcome.status]++;
        doneInputs++;
        options.onOutcome?.(outcome);
      }),
    ),
  );
  if (!dryRun) staging.close();
  for (const end of ends) if (end.status === "rejected") throw end.reason;
  return summary;
}
