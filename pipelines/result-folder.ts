import { existsSync, lstatSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { InputError } from "../src/errors.js";
import { identifier } from "../src/names.js";
import { framesOf, MANIFEST_NAME, type Manifest, readManifest } from "./manifest.js";
import { shown } from "./paths.js";
import { keepEdited } from "./report-edits.js";

const STAGING = ".baryframe-partial";

function ownFiles(manifest: Manifest | undefined): string[] {
  return manifest
    ? [...[...framesOf(manifest), ...(manifest.reports ?? [])].map(({ path }) => path), MANIFEST_NAME]
    : [];
}

function asideOf(folder: string): string {
  return join(dirname(folder), `.${basename(folder).slice(0, 240)}.replaced`);
}

function isFolder(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It is in use, or gone already.
  }
}

/** Holds results until they are whole, on the same file system as the output so that a rename puts them in place. */
export class Staging {
  private readonly root: string;
  private readonly prefix = `${identifier(hostname())}-`;
  /** The outermost folder that did not exist before. */
  private created?: string;

  constructor(output: string) {
    this.root = join(output, STAGING);
  }

  open(): string {
    const created = mkdirSync(this.root, { recursive: true });
    this.created ??= created;
    const folder = join(mkdtempSync(join(this.root, `${this.prefix}${process.pid}-`)), "result");
    mkdirSync(folder);
    return folder;
  }

  discard(folder: string): void {
    rmSync(dirname(folder), { recursive: true, force: true });
  }

  /** Removes what killed runs on this host left, and the folders that this run made and did not fill. */
  close(): void {
    for (const name of isFolder(this.root) ? readdirSync(this.root) : []) {
      const pid = name.startsWith(this.prefix) && Number.parseInt(name.slice(this.prefix.length), 10);
      if (pid && !isRunning(pid)) rmSync(join(this.root, name), { recursive: true, force: true });
    }
    removeIfEmpty(this.root);
    for (let folder = dirname(this.root); this.created && folder.startsWith(this.created); folder = dirname(folder)) {
      removeIfEmpty(folder);
    }
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/**
 * Puts a staged result in place of the earlier one. Files that the user added to that one are carried over, and so are
 * reports that the user edited, with a note on each.
 */
export async function install(staged: string, folder: string, manifest: Manifest): Promise<string[]> {
  mkdirSync(dirname(folder), { recursive: true });
  if (!lstatSync(folder, { throwIfNoEntry: false })) {
    renameSync(staged, folder);
    return [];
  }
  const earlier = await readManifest(folder);
  const replaced = new Set(ownFiles(earlier));
  const inTheWay = [
    ...[".", ...Object.keys(manifest.products)].filter((name) => !isFolder(join(folder, name))),
    ...ownFiles(manifest).filter((path) => !replaced.has(path)),
  ].find((path) => existsSync(join(folder, path)));
  if (inTheWay) {
    throw new InputError("this is in the way of a result, and baryframe did not write it", {
      file: shown(join(folder, inTheWay)),
      fix: "Move it, or choose another output folder.",
    });
  }
  const notes = await keepEdited(folder, earlier?.reports ?? []);
  renameSync(folder, asideOf(folder));
  try {
    renameSync(staged, folder);
  } finally {
    await recover(folder);
  }
  return notes;
}

/** Undoes or finishes a replacement, wherever it was cut off. */
export async function recover(folder: string): Promise<void> {
  const aside = asideOf(folder);
  if (!isFolder(aside)) return;
  if (!existsSync(folder)) return renameSync(aside, folder);
  const earlier = await readManifest(aside);
  for (const path of ownFiles(earlier)) rmSync(join(aside, path), { force: true });
  for (const name of Object.keys(earlier?.products ?? {})) removeIfEmpty(join(aside, basename(name)));
  moveInto(aside, folder);
}

function moveInto(from: string, to: string): void {
  for (const name of readdirSync(from)) {
    const [source, target] = [join(from, name), join(to, name)];
    if (isFolder(source) && isFolder(target)) moveInto(source, target);
    else if (!existsSync(target)) renameSync(source, target);
  }
  rmdirSync(from);
}
