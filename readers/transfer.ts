import { type Transfer, transferOf } from "../src/detectors/transfer.js";
import { openInput } from "./index.js";
import type { Input } from "./options.js";
import { readTextFile } from "./text/decode.js";

const STATES_TYPE = /^[ \t]*#[ \t]*datatype[ \t]*=[ \t]*"?(REAL|U?INT|COMPLEX)/im;
const FIRST_ROW = /^[ \t]*([^#\s].*)$/m;

/** A detector's transfer function, from any file with a frequency series. */
export async function readTransfer(path: string): Promise<Transfer> {
  const { stream, close } = await openTyped(path);
  return transferOf(stream).finally(close);
}

/** LAL's writer does not record the type, so two numbers to a line are what shows that a series is complex. */
async function openTyped(path: string): Promise<Input> {
  const input = await openInput(path);
  if (input.format !== "lal" || input.stream.kind !== "spectrum" || input.stream.header.fields[0].complex) return input;
  input.close();
  const text = await readTextFile(path);
  const complex = !STATES_TYPE.test(text) && FIRST_ROW.exec(text)?.[1].trim().split(/\s+/).length === 2;
  return openInput(path, complex ? { header: { datatype: "COMPLEX16FrequencySeries" } } : {});
}
