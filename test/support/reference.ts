import { readFileSync } from "node:fs";
import { resolve } from "node:path";

const root = process.env.BARYFRAME_REFERENCE ?? resolve(import.meta.dirname, "../../../shared/reference");

export const referencePath = (...parts) => resolve(root, ...parts);
export const referenceJson = (...parts) => JSON.parse(readFileSync(referencePath(...parts), "utf8"));
