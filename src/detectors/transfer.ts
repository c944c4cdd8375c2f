import { InputError } from "../errors.js";
import { cellsPerRow, doubles } from "../model/columns.js";
import { concat } from "../model/rows.js";
import type { Stream } from "../model/stream.js";

const MOST_FREQUENCIES = 2 ** 22;

/** A detector's gain and phase at evenly spaced frequencies. */
export interface Transfer {
  readonly name: string;
  readonly unit?: string;
  readonly startHz: number;
  readonly stepHz: number;
  readonly gains: Float64Array;
  /** Unwrapped. */
  readonly phasesRad: Float64Array;
}

/** Reads a frequency series with one complex or real value at each frequency. */
export async function transferOf(stream: Stream): Promise<Transfer> {
  const name = stream.header.source.file;
  const refuse = (found: string): InputError =>
    new InputError(found, {
      file: name,
      fix: `A transfer function is a frequency series of 2 to ${MOST_FREQUENCIES} finite values, complex or real.`,
    });
  if (stream.kind !== "spectrum") throw refuse(`this file holds ${stream.kind}`);
  const { fields, startHz, stepHz } = stream.header;
  const [field, ...more] = fields.filter(({ role, type }) => role !== "error" && type !== "string");
  if (!field || more.length > 0 || cellsPerRow(field) !== (field.complex ? 2 : 1)) {
    throw refuse("this series does not have one number at each frequency");
  }
  const parts: Float64Array[] = [];
  let count = 0;
  for await (const { length, columns } of stream.chunks) {
    count += length;
    if (count > MOST_FREQUENCIES) throw refuse("this series is too long");
    parts.push(doubles(columns[field.name]));
  }
  if (count < 2) throw refuse("this series is too short");
  const values = concat(parts);
  const [gains, phasesRad] = [new Float64Array(count), new Float64Array(count)];
  for (let i = 0, lastRad = 0; i < count; i++) {
    const [re, im] = field.complex ? [values[2 * i], values[2 * i + 1]] : [values[i], 0];
    gains[i] = Math.hypot(re, im);
    if (!Number.isFinite(gains[i])) throw refuse(`the value at ${startHz.add(stepHz.mul(i))} Hz is not finite`);
    const phaseRad = Math.atan2(im, re);
    lastRad = phaseRad + 2 * Math.PI * Math.round((lastRad - phaseRad) / (2 * Math.PI));
    phasesRad[i] = lastRad;
  }
  return { name, unit: field.unit, startHz: startHz.toNumber(), stepHz: stepHz.toNumber(), gains, phasesRad };
}
