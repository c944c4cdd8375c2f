import { createHash } from "node:crypto";
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { InputError } from "../src/errors.js";
import { explainFileError } from "../src/file-errors.js";
import { larger } from "../src/numerics/search.js";
import { reportName } from "../src/report/formats.js";
import { VERSION } from "../src/version.js";
import type { AuxiliaryFiles, FileCache } from "./auxiliary-files.js";
import type { JobInput } from "./inputs.js";
import type { Job, Recipe } from "./job/index.js";
import { framesOf, type Manifest } from "./manifest.js";
import { portable, shown } from "./paths.js";
import { auxiliaryPatterns } from "./plan.js";

/** Raise this with any change that alters results, so that stored ones are made again. */
const RESULTS_VERSION = 2;

/** Everything that an input's results depend on. */
export interface Identity extends Pick<Manifest, "version" | "fingerprint" | "auxiliary"> {
  readonly input: Pick<Manifest["input"], "path" | "inJob" | "bytes" | "modifiedNs">;
  readonly job: Recipe;
}

/** The size and modification time of a file, or of the frames in a folder. */
export function stateOf(path: string): { bytes: number; modifiedNs: string } {
  try {
    const own = statSync(path, { bigint: true });
    const names = own.isDirectory() ? readdirSync(path).filter((name) => name.endsWith(".arrow")) : undefined;
    const files = names?.map((name) => statSync(join(path, name), { bigint: true })) ?? [own];
    return {
      bytes: files.reduce((sum, { size }) => sum + Number(size), 0),
      modifiedNs: String(files.reduce((last, { mtimeNs }) => larger(last, mtimeNs), 0n)),
    };
  } catch (error) {
    throw explainFileError(error, shown(path));
  }
}

export async function identify(
  { path, folder }: JobInput,
  { base, input, read, predicates, stages, products, report }: Job,
  files: AuxiliaryFiles,
  cache: FileCache,
): Promise<Identity> {
  const state = stateOf(path);
  const job = { read, predicates, stages, products, ...(report && { report }) };
  const auxiliary: Manifest["auxiliary"] = [];
  for (const file of await files.all(auxiliaryPatterns(job))) {
    auxiliary.push({ path: portable(folder, file), ...(await cache.digest(file)) });
  }
  const basis = JSON.stringify([RESULTS_VERSION, state, job, auxiliary.map(({ sha256 }) => sha256)]);
  const fingerprint = createHash("sha256").update(basis).digest("hex");
  const inJob = input.every(isAbsolute) ? path : portable(base, path);
  return { version: VERSION, fingerprint, input: { path: portable(folder, path), inJob, ...state }, job, auxiliary };
}

/** Why an input has to be run, or undefined if its results are up to date. */
export function whyStale(folder: string, now: Identity, earlier: Manifest | undefined): string | undefined {
  if (!earlier) return "it has no results yet";
  if (earlier.input.bytes !== now.input.bytes || earlier.input.modifiedNs !== now.input.modifiedNs) {
    return "the input has changed";
  }
  if (JSON.stringify(earlier.job) !== JSON.stringify(now.job)) return "the job has changed";
  const changed = now.auxiliary.find(({ sha256 }) => !earlier.auxiliary.some((file) => file.sha256 === sha256));
  if (changed) return `${shown(resolve(folder, changed.path))} has changed`;
  if (earlier.auxiliary.length !== now.auxiliary.length) return "one of its auxiliary files is gone";
  if (earlier.fingerprint !== now.fingerprint) return "this version gives other results";
  const report = now.job.report?.map(reportName).find((name) => !existsSync(join(folder, name)));
  if (report) return `${report} is missing`;
  const lost = framesOf(earlier).find(
    ({ path, bytes }) => statSync(join(folder, path), { throwIfNoEntry: false })?.size !== bytes,
  );
  return lost && `${lost.path} is missing or has changed in size`;
}

/** Two inputs of one name, converted one after the other, must not silently replace each other's results. */
export function requireSameInput({ path, folder }: JobInput, earlier: Manifest | undefined): void {
  const other = earlier && resolve(folder, earlier.input.path);
  if (!other || !existsSync(other) || realpathSync(other) === realpathSync(path)) return;
  throw new InputError(`${shown(folder)} holds the results of another input, ${shown(other)}`, {
    fix: "Choose another output folder, or replace them with --force.",
  });
}
