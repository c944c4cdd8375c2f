import { lstatSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { explainFileError } from "../../src/file-errors.js";
import { isTimed } from "../../src/model/stream.js";
import { FileCache } from "../file-cache.js";
import { type Companions, comment, ROLES, type Role, starterJob } from "../job/starter.js";
import { expand, shown } from "../paths.js";
import { statOf } from "../stamps.js";
import { companionsOf } from "./companions.js";
import { type Contents, contentsOf, type Data } from "./contents.js";
import { fromJob, inputPatterns, sharedPatterns } from "./patterns.js";

const MOST_NAMED = 20;
/** HEASARC's name for events before screening, which repeat those of the cleaned file. */
const UNFILTERED = /_ufa?\.evt/i;

type Member = Data & { readonly found: Awaited<ReturnType<typeof companionsOf>> };

export interface Initialized {
  /** The job's inputs, and then the files that it gives to its stages. */
  readonly inputs: readonly string[];
  readonly companions: Partial<Record<Role, readonly string[]>>;
  /** Inputs that need other stages or files, and so a job of their own. */
  readonly others: readonly string[];
  /** Whether `barycenter` is left as a comment, for want of an orbit or a position. */
  readonly unfinished: boolean;
}

/** Writes a job for the files in and below a folder, or for those of them that `input` matches. */
export async function initJob(folder: string, jobFile: string, input?: string): Promise<Initialized> {
  if (lstatSync(jobFile, { throwIfNoEntry: false })) {
    throw new InputError("this file exists, and init never overwrites", {
      file: jobFile,
      fix: "Move it, or name another with --output.",
    });
  }
  if (!statOf(folder)?.isDirectory())
    throw new InputError("this is not a folder", { file: folder, fix: "For one file, use `baryframe inspect`." });
  if (!statOf(dirname(jobFile))?.isDirectory())
    throw new InputError("there is no such folder for the job", { file: dirname(jobFile), fix: "Make it first." });
  const base = resolve(dirname(jobFile));
  const contents = await contentsOf(resolve(folder));
  const wanted = input === undefined ? undefined : new Set((await expand(input, ".")).paths);
  const data = contents.data.filter(({ path }) => wanted?.has(path) ?? true);
  if (data.length === 0) throw noInput(folder, contents, input);

  const cache = new FileCache();
  const all: Member[] = [];
  for (const each of data) all.push({ ...each, found: await companionsOf(each, contents, cache) });
  const { members, files } = await withSharedFiles(leadingGroup(all), base, cache);
  const [{ stream, read, found }] = members;
  const inputs = members.map(({ path }) => path);
  const chosen = new Set(inputs);
  const others = data.map(({ path }) => path).filter((path) => !chosen.has(path));

  const named = (path: string): string => fromJob(base, path);
  const text = [
    comment("Paths start from this file's folder. `baryframe stages` lists every stage and its options."),
    ...list("Reading the inputs gave warnings:", [...new Set(members.flatMap(({ warnings }) => warnings))]),
    ...list(
      "Several par files fit the source, so none is used. Keep one, and run init again:",
      found.rivalPars.map(named),
    ),
    starterJob(await inputPatterns(inputs, base), stream, read, { ...found, files }).trimEnd(),
    ...list("These inputs need a job of their own, which `baryframe init --input FILE` writes:", others.map(named)),
    ...list(
      "These files were not understood:",
      contents.unread.map(({ path, reason }) => `${named(path)}: ${reason.replace(/(?<=.{100}).+/s, "...")}`),
    ),
  ];
  const unfinished = text.some((part) => /^ *# - barycenter/m.test(part));
  await writeFile(jobFile, `${text.join("\n")}\n`, { flag: "wx" }).catch((error) => {
    throw explainFileError(error, jobFile);
  });
  const companions = ROLES.filter((role) => files[role]).map((role) => [
    role,
    [...new Set(members.flatMap((member) => member.found.files[role] ?? []))].map(shown),
  ]);
  return {
    inputs: inputs.map(shown),
    companions: Object.fromEntries(companions),
    others: others.map(shown),
    unfinished,
  };
}

function list(title: string, items: readonly string[]): string[] {
  if (items.length === 0) return [];
  const more = items.length > MOST_NAMED ? [`and ${items.length - MOST_NAMED} more`] : [];
  return [title, ...[...items.slice(0, MOST_NAMED), ...more].map((item) => `  ${item}`)].map(comment);
}

function noInput(folder: string, { unread }: Contents, input: string | undefined): InputError {
  const [first] = unread;
  const example = first ? ` (${shown(first.path)}: ${first.reason})` : "";
  const found = input === undefined ? "no file here holds" : `no file here matches ${input} and holds`;
  return new InputError(`${found} events, a series or a table${example}`, {
    file: folder,
    fix: "`baryframe inspect FILE` shows how a file is understood.",
  });
}

/** Of the sets of inputs that take the same stages, the one for which the most can be done, and then the largest. */
function leadingGroup(all: readonly Member[]): Member[] {
  const groups = new Map<string, Member[]>();
  for (const member of all) {
    const { path, stream, read, found } = member;
    const roles = ROLES.filter((role) => found.files[role]).map((role) => [role, [role]]);
    const job = starterJob([], stream, read, { ...found, files: Object.fromEntries(roles) });
    const key = JSON.stringify([job.replace(/^ *#.*\n/gm, ""), stream.kind, UNFILTERED.test(path)]);
    groups.get(key)?.push(member) ?? groups.set(key, [member]);
  }
  const merit = ([{ path, stream, found }]: Member[]): number =>
    [isTimed(stream), !UNFILTERED.test(path), stream.kind === "events", found.model, found.files.orbit].reduce<number>(
      (sum, holds) => 2 * sum + Number(Boolean(holds)),
      0,
    );
  return [...groups.values()].sort((a, b) => merit(b) - merit(a) || b.length - a.length)[0];
}

/** One way to name each input's own files, and the inputs that it serves. */
async function withSharedFiles(
  group: readonly Member[],
  base: string,
  { listings }: FileCache,
): Promise<{ members: readonly Member[]; files: Companions["files"] }> {
  let members = group;
  const files: Companions["files"] = {};
  for (const role of ["par", "clock", "ephemeris", "orbit", "housekeeping"] as const) {
    const [own] = members[0].found.files[role] ?? [];
    if (own === undefined) continue;
    const needs = members.map(({ path, found }) => ({ input: path, files: found.files[role] ?? [] }));
    const shared = await sharedPatterns(needs, base, listings);
    if (!shared) {
      throw new InputError("a job would take {dir} or {stem} in this path for the input's", {
        file: shown(own),
        fix: "Rename it.",
      });
    }
    const servesAll = shared.served.size === members.length;
    // Orbit files merge, so every input can be given all of them.
    const pooled = role === "orbit" && !servesAll;
    files[role] = pooled
      ? await inputPatterns([...new Set(needs.flatMap((need) => need.files))], base)
      : shared.patterns;
    if (!pooled && role !== "housekeeping") members = members.filter(({ path }) => shared.served.has(path));
  }
  return { members, files };
}
