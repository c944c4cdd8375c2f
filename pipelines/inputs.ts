import { createHash } from "node:crypto";
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, UsageError } from "../src/errors.js";
import type { Job } from "./job/index.js";
import { readManifest } from "./manifest.js";
import { expand, isInside, portable, resolveFrom, shown } from "./paths.js";

export interface JobInput {
  readonly path: string;
  /** Its path below the glob's base. */
  readonly name: string;
  /** Where its results go. */
  readonly folder: string;
}

/** Every input of a job, once each, in the order of its patterns. */
export async function listInputs(job: Job): Promise<JobInput[]> {
  const output = resolveFrom(job.base, job.output);
  const found = new Map<string, { path: string; name: string }>();
  for (const pattern of job.input) {
    const { base, paths } = await expand(pattern, job.base);
    for (const path of paths) {
      if (base && (await isOwnResult(path, base, output))) continue;
      const identity = existsSync(path) ? realpathSync(path) : path;
      if (!found.has(identity)) found.set(identity, { path, name: portable(base ?? dirname(path), path) });
    }
  }
  if (found.size === 0) {
    throw new InputError(`no file matches ${job.input.join(" or ")}`, {
      fix: `Check \`input\`; its paths start from ${resolveFrom(job.base, ".")}.`,
    });
  }
  return withOwnNames([...found.values()]).map(({ path, name }) => {
    const folder = join(output, name);
    // With the output in the input's own folder, the name is taken by the input itself.
    const taken = existsSync(folder) && (statSync(folder).isFile() || folder === path);
    return { path, name, folder: taken ? `${folder}.out` : folder };
  });
}

/** A wide glob must not feed a job its own results. */
async function isOwnResult(path: string, base: string, output: string): Promise<boolean> {
  for (const folder of [dirname(path), dirname(dirname(path))]) {
    if (!isInside(folder, output) || !isInside(folder, base)) continue;
    if (await readManifest(folder).catch(() => undefined)) return true;
  }
  return false;
}

/** Inputs that would share a name are named from the folder that holds them all. */
function withOwnNames<T extends { path: string; name: string }>(inputs: readonly T[]): T[] {
  const byName = new Map<string, T[]>();
  for (const input of inputs) byName.set(input.name, [...(byName.get(input.name) ?? []), input]);
  const taken = new Map<string, string>();
  return inputs.map((input) => {
    const rivals = byName.get(input.name) ?? [];
    let root = dirname(input.path);
    while (root !== dirname(root) && !rivals.every(({ path }) => isInside(path, root))) root = dirname(root);
    const name = rivals.length > 1 ? portable(root, input.path) : input.name;
    const other = taken.get(name);
    if (other) {
      throw new UsageError(`${shown(other)} and ${shown(input.path)} would share the output folder ${name}`, {
        fix: "Name them with one glob, or in separate jobs.",
      });
    }
    taken.set(name, input.path);
    return { ...input, name };
  });
}

export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** An input's shard depends on its name alone, so files that arrive while shards run move no other. */
export function isInShard({ name }: JobInput, { index, count }: Shard): boolean {
  return createHash("sha256").update(name).digest().readUInt32BE(0) % count === index;
}
