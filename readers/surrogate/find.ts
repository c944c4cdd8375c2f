import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { MODEL_NAMES, MODELS } from "../../src/waves/table.js";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * The table in the folders of LAL_DATA_PATH that a model's name stands for, or a bare file name that is not in `base`.
 * Undefined for anything else, which is a path.
 */
export function findSurrogate(name: string, base: string = "."): string | undefined {
  if (/[\\/]/.test(name) || isFile(resolve(base, name))) return undefined;
  const model = MODEL_NAMES.find((each) => each.toLowerCase() === name.toLowerCase());
  const files = model ? MODELS[model].files : [name];
  const folders = (process.env.LAL_DATA_PATH ?? "").split(delimiter).filter(Boolean);
  const found = folders.flatMap((folder) => files.map((file) => resolve(folder, file))).find(isFile);
  if (found || !model) return found;
  const where =
    folders.length > 0
      ? `is not in LAL_DATA_PATH (${folders.join(", ")})`
      : "is looked for in LAL_DATA_PATH, which is not set";
  throw new InputError(`${files.join(" or ")} ${where}`, {
    fix: "Add the table's folder to it, or give the table's path. docs/surrogates.md says where to get the table.",
  });
}
