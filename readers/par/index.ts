import type { TimingModel } from "../../src/timing/timing-model.js";
import { readTextFile } from "../text/decode.js";

export function parsePar(_text: string, file: string): TimingModel {
  throw new Error(`${file}: par files are not implemented`);
}

export async function readPar(path: string): Promise<TimingModel> {
  return parsePar(await readTextFile(path), path);
}
