import { InputError } from "../../errors.js";
import { talliedFields } from "../../model/chunks.js";
import { type Column, type Columns, doubles, type Field, numbers } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";

const SAMPLES_FIELD: Field = { name: "samples", type: "uint32", role: "samples" };

/**
 * Running totals of binned rows, for a set of output bins. Counts and sums add. A mean is weighted by its exposed time,
 * so its error is sqrt(sum of (weight * error)^2) / sum of weights. A row with no value or no error has no weight.
 */
export class Totals {
  readonly fields: readonly Field[];
  private readonly sums = new Map<string, Float64Array>();
  private readonly weights = new Map<string, Float64Array>();

  /** Without counts, the accounting follows rows, and each output bin says how many it holds. */
  private readonly countsRows: boolean;

  constructor(inputFields: readonly Field[], size: number) {
    const kept = inputFields.filter(({ role }) => role !== undefined && role !== "width");
    this.countsRows = talliedFields(kept).length === 0;
    const fields = this.countsRows ? [...kept, SAMPLES_FIELD] : kept;
    this.fields = fields.map((field) => ({ ...field, type: typeOf(field) }));
    for (const { name, role } of fields) {
      this.sums.set(name, new Float64Array(size));
      if (role === "mean") this.weights.set(name, new Float64Array(size));
    }
  }

  /** Adds rows [from, to) to the bins in `places`. */
  add(chunk: Chunk, from: number, to: number, places: Int32Array): void {
    const part = (name: string): Float64Array => {
      const { values, valid } = chunk.columns[name];
      return doubles({ values: values.subarray(from, to), valid: valid?.subarray(from, to) });
    };
    const at = places.subarray(from, to);
    const widthsS = part("width");
    for (const { name, role, exposure = "exposure", error } of this.fields) {
      const sums = this.totalOf(name);
      if (role === "samples" && this.countsRows) for (let i = 0; i < at.length; i++) sums[at[i]]++;
      else if (role === "counts" || role === "samples")
        addWhole(sums, at, numbers(chunk.columns[name]).subarray(from, to));
      else if (role === "exposure") addProducts(sums, at, part(name), widthsS);
      else if (role === "sum" || role === "mean") {
        const [values, fractions, errors] = [part(name), part(exposure), error ? part(error) : undefined];
        const [weights, squares] = [this.weights.get(name), error ? this.totalOf(error) : undefined];
        for (let i = 0; i < at.length; i++) {
          const weight = weights ? fractions[i] * widthsS[i] : 1;
          if (!(weight > 0) || !Number.isFinite(values[i] + (errors?.[i] ?? 0))) continue;
          sums[at[i]] += weight * values[i];
          if (weights) weights[at[i]] += weight;
          if (squares && errors) squares[at[i]] += (weight * errors[i]) ** 2;
        }
      }
    }
  }

  /** Whether anything was added to a bin. */
  holdsAnything(place: number): boolean {
    for (const sums of this.sums.values()) if (sums[place] !== 0) return true;
    return false;
  }

  /** The bins [from, to), with exposure in units of `unitS`. The totals there start again from zero. */
  take(from: number, to: number, unitS: number): Columns {
    const columns: Record<string, Column> = {};
    for (const { name, role } of this.fields) {
      const values = this.totalOf(name).slice(from, to);
      const owner = role === "error" ? this.fields.find((field) => field.error === name)?.name : name;
      const weights = this.weights.get(owner ?? name)?.subarray(from, to);
      if (role === "error") for (let i = 0; i < values.length; i++) values[i] = Math.sqrt(values[i]);
      if (weights)
        for (let i = 0; i < values.length; i++) values[i] = weights[i] > 0 ? values[i] / weights[i] : Number.NaN;
      if (role === "exposure") for (let i = 0; i < values.length; i++) values[i] /= unitS;
      columns[name] = {
        values:
          role === "exposure"
            ? new Float32Array(values)
            : role === "counts" || role === "samples"
              ? whole(name, values)
              : values,
      };
    }
    for (const sums of [...this.sums.values(), ...this.weights.values()]) sums.fill(0, from, to);
    return columns;
  }

  private totalOf(name: string): Float64Array {
    const sums = this.sums.get(name);
    if (!sums)
      throw new InputError(`the binned column "${name}" is missing`, {
        fix: "Keep it along with the values that name it.",
      });
    return sums;
  }
}

function typeOf({ role }: Field): Field["type"] {
  return role === "counts" || role === "samples" ? "uint32" : role === "exposure" ? "float32" : "float64";
}

function addWhole(sums: Float64Array, at: Int32Array, values: ArrayLike<number>): void {
  for (let i = 0; i < at.length; i++) sums[at[i]] += values[i];
}

function addProducts(sums: Float64Array, at: Int32Array, a: Float64Array, b: Float64Array): void {
  for (let i = 0; i < at.length; i++) sums[at[i]] += a[i] * b[i];
}

export function whole(name: string, sums: Float64Array): Uint32Array {
  const counts = new Uint32Array(sums);
  for (let i = 0; i < sums.length; i++) {
    if (counts[i] === sums[i]) continue;
    throw new InputError(`a bin of ${name} holds ${sums[i]}, more than 32 bits can count`, {
      fix: "Use narrower bins.",
    });
  }
  return counts;
}
