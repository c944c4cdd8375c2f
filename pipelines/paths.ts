import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { explainFileError } from "../src/file-errors.js";

const GLOB_MARK = /[*?[{]/;
const PLACEHOLDER = /\{(dir|stem)\}/g;

export interface Matches {
  /** The folder in which the pattern's first wildcard applies. Undefined for a plain path. */
  readonly base?: string;
  /** Absolute and sorted. A plain path is listed whether or not it exists. */
  readonly paths: readonly string[];
}

export function resolveFrom(base: string, path: string): string {
  return resolve(base, path.replace(/^~(?=$|\/)/, homedir()));
}

/** The files that a path or glob names. Brackets and stars in an existing name, or in `values`, are just characters. */
export async function expand(pattern: string, from: string, values?: Record<string, string>): Promise<Matches> {
  const fill = (text: string, protect = (value: string): string => value): string =>
    values ? text.replace(PLACEHOLDER, (_, key) => protect(values[key])) : text;
  const parts = pattern.split(sep === "/" ? "/" : /[\\/]/);
  const isWild = (part: string, index: number): boolean =>
    GLOB_MARK.test(values ? part.replace(PLACEHOLDER, "") : part) &&
    !existsSync(resolveFrom(from, fill(parts.slice(0, index + 1).join("/"))));
  const first = parts.findIndex(isWild);
  if (first < 0) return { paths: [resolveFrom(from, fill(pattern))] };

  const { escapePath, glob } = await import("tinyglobby");
  const base = resolveFrom(from, first === 0 ? "." : `${fill(parts.slice(0, first).join("/"))}/`);
  const rest = fill(parts.slice(first).join("/"), escapePath);
  const found = await glob(rest, { cwd: base, expandDirectories: false }).catch((error) => {
    throw explainFileError(error, base);
  });
  return { base, paths: found.map((path) => resolve(base, path)).sort() };
}

export function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** A path as a user would type it here. */
export function shown(path: string): string {
  return isInside(path, process.cwd()) ? relative(process.cwd(), path) : path;
}

/** A relative path with forward slashes, as manifests hold it. */
export function portable(from: string, to: string): string {
  return relative(from, to).split(sep).join("/");
}
