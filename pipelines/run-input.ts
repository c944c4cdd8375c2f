import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { UnsortedError } from "../readers/fits/timed-rows.js";
import type { Progress } from "../readers/options.js";
import { InputError } from "../src/errors.js";
import { explainFileError } from "../src/file-errors.js";
import { isTimed, type Stream } from "../src/model/stream.js";
import { formatNs } from "../src/time/axis.js";
import { estimateBytes, type Written, write } from "../writers/index.js";
import { AuxiliaryFiles, type FileCache } from "./auxiliary-files.js";
import { type Identity, identify, requireSameInput, stateOf, whyStale } from "./identity.js";
import type { JobInput } from "./inputs.js";
import type { Job } from "./job/index.js";
import { MANIFEST_FORMAT, MANIFEST_NAME, type Manifest, type ProductRecord, readManifest } from "./manifest.js";
import { shown } from "./paths.js";
import { type Plan, plan } from "./plan.js";
import { install, recover, type Staging } from "./result-folder.js";

/** What became of one input. `input` and `folder` are paths. */
export type Outcome = { readonly input: string; readonly folder: string } & (
  | { readonly status: "done" | "skipped"; readonly manifest: Manifest; readonly notes?: readonly string[] }
  | { readonly status: "planned"; readonly reason: string; readonly estimatedBytes: number }
  | { readonly status: "failed"; readonly error: Error }
);

export interface InputRun {
  readonly job: Job;
  readonly cache: FileCache;
  readonly staging: Staging;
  readonly force?: boolean;
  readonly dryRun?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Runs one input. A fault in it is an outcome; only cancellation throws. */
export async function runInput(input: JobInput, run: InputRun): Promise<Outcome> {
  const { job, cache, force, signal, onProgress } = run;
  const where = { input: shown(input.path), folder: shown(input.folder) };
  try {
    signal?.throwIfAborted();
    if (!run.dryRun) await recover(input.folder);
    const files = new AuxiliaryFiles(job.base, input.path, cache);
    const identity = await identify(input, job, files, cache);
    const earlier = await readManifest(input.folder);
    if (!force) requireSameInput(input, earlier);
    const reason = whyStale(input.folder, identity, earlier) ?? (force ? "it is forced" : undefined);
    if (earlier && !reason) return { ...where, status: "skipped", manifest: earlier };

    const open = (order: "assume" | "check"): Promise<Plan> =>
      plan(where.input, job, files, { order, signal, onProgress });
    if (run.dryRun) {
      const { input: opened, products } = await open("assume");
      opened.close();
      const sizes = products.map(({ name, stream }) => estimateBytes(stream, job.products[name].write));
      return { ...where, status: "planned", reason: reason ?? "", estimatedBytes: sizes.reduce((a, b) => a + b) };
    }
    // Nearly every file is in time order, so a pass to find that out is paid for only by those that are not.
    const attempt = async (order: "assume" | "check"): Promise<Produced> =>
      produce(await open(order), input, identity, run);
    const produced = await attempt("assume").catch((error) =>
      error instanceof UnsortedError ? attempt("check") : Promise.reject(error),
    );
    return { ...where, status: "done", ...produced };
  } catch (error) {
    signal?.throwIfAborted();
    return { ...where, status: "failed", error: naming(where.input, explainFileError(error)) };
  }
}

interface Produced {
  readonly manifest: Manifest;
  readonly notes: readonly string[];
}

async function produce(planned: Plan, input: JobInput, identity: Identity, run: InputRun): Promise<Produced> {
  let staged: string | undefined;
  try {
    staged = run.staging.open();
    const reporter = run.job.report && new (await import("./report.js")).Reporter(run.job.report);
    const watched = planned.products.map(({ name, stream }) => ({
      name,
      stream: reporter?.watch(name, stream) ?? stream,
    }));
    const products = await writeProducts(watched, staged, run);
    const { bytes, modifiedNs } = stateOf(input.path);
    if (bytes !== identity.input.bytes || modifiedNs !== identity.input.modifiedNs) {
      throw new InputError("the file changed while it was being read", { fix: "Run the job again once it is whole." });
    }
    const manifest: Manifest = {
      format: MANIFEST_FORMAT,
      ...identity,
      input: { ...identity.input, format: planned.input.format, kind: planned.input.stream.kind },
      warnings: [...new Set(Object.values(products).flatMap((product) => product.warnings))],
      products,
      header: planned.input.originalHeader,
    };
    if (reporter) manifest.reports = await reporter.write(staged, manifest);
    await writeFile(join(staged, MANIFEST_NAME), `${JSON.stringify(manifest, undefined, 2)}\n`);
    return { manifest, notes: await install(staged, input.folder, manifest) };
  } finally {
    planned.input.close();
    if (staged) run.staging.discard(staged);
  }
}

/** The first product to fail stops the others, and all have ended before its error is thrown. */
async function writeProducts(products: Plan["products"], folder: string, run: InputRun): Promise<Manifest["products"]> {
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(run.signal ? [run.signal] : [])]);
  const records = await Promise.all(
    products.map(async ({ name, stream }) => {
      try {
        const options = { ...run.job.products[name].write, tag: name, signal };
        return [[name, recordOf(name, stream, await write(stream, join(folder, name), options))] as const];
      } catch (error) {
        failure.abort(error);
        return [];
      }
    }),
  );
  failure.signal.throwIfAborted();
  return Object.fromEntries(records.flat());
}

function recordOf(product: string, stream: Stream, written: Written): ProductRecord {
  const { kind, header } = stream;
  const good = isTimed(stream) ? stream.header.goodTime : undefined;
  const [start, stop] = good?.span?.map(formatNs) ?? [];
  return {
    kind,
    scale: header.scale,
    place: header.place,
    goodTime: good && { intervals: good.count, seconds: formatNs(good.durationNs), start, stop },
    accounting: written.accounting,
    results: written.results,
    warnings: [...written.warnings],
    frames: written.files.map(({ name, ...rest }) => ({ path: `${product}/${name}`, ...rest })),
  };
}

/** Stages do not know which file they work on, and a fault in an orbit file still has to say which input it stops. */
function naming(file: string, error: unknown): Error {
  if (!(error instanceof Error)) return new Error(String(error));
  if (!(error instanceof InputError) || error.context.file === file) return error;
  const { file: other, place, fix } = error.context;
  const named = new InputError(error.found, { file, place: [other, place].filter(Boolean).join(": "), fix });
  named.stack = error.stack;
  return named;
}
