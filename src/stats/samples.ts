import { InputError } from "../errors.js";

export type Sample = ArrayLike<number>;

/** The probability is two-sided unless a test says otherwise, and NaN where the data cannot decide, as if all are tied. */
export interface TestResult {
  readonly statistic: number;
  readonly pValue: number;
}

export interface ConfidenceInterval {
  readonly estimate: number;
  readonly low: number;
  readonly high: number;
}

/** A copy of the values, which must be finite and at least `least` in number. */
export function checked(caller: string, values: Sample, least = 1): Float64Array {
  if (!(values.length >= least)) {
    throw new InputError(`${values.length} values are too few`, { place: caller, fix: `Give at least ${least}.` });
  }
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    throw new InputError(`the value at index ${i} is ${values[i]}, not a finite number`, {
      place: caller,
      fix: "Leave out such values first.",
    });
  }
  return new Float64Array(values);
}

/** Values that go one to one with `length` others. */
export function paired(caller: string, values: Sample, length: number): Float64Array {
  if (values.length === length) return checked(caller, values, 0);
  throw new InputError(`one list has ${length} values and another has ${values.length}`, {
    place: caller,
    fix: "Give lists of one length.",
  });
}

/** Without weights, all are 1. */
export function checkedWeights(caller: string, weights: Sample | undefined, length: number): Float64Array {
  if (!weights) return new Float64Array(length).fill(1);
  const copy = paired(caller, weights, length);
  if (copy.every((weight) => weight >= 0) && sum(copy) > 0) return copy;
  throw new InputError("a weight or exposure is negative, or all are zero", { place: caller });
}

export function requireThat(holds: boolean, caller: string, found: string, fix: string): void {
  if (!holds) throw new InputError(found, { place: caller, fix });
}

/** The probability beyond each end of a central interval. */
export function tailOf(caller: string, level: number): number {
  requireThat(level > 0 && level < 1, caller, `the level is ${level}`, "Give one between 0 and 1, such as 0.95.");
  return (1 - level) / 2;
}

export function sum(values: Sample): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function joined(samples: readonly Sample[]): Float64Array {
  const all = new Float64Array(samples.reduce((count, sample) => count + sample.length, 0));
  let at = 0;
  for (const sample of samples) {
    all.set(sample, at);
    at += sample.length;
  }
  return all;
}

/** The indices that put the values in rising order. */
export function orderOf(values: Sample): Uint32Array {
  return new Uint32Array(values.length).map((_, i) => i).sort((a, b) => values[a] - values[b]);
}

/** Ranks from 1, with tied values sharing their mean rank, and the size of each group of ties. */
export function ranksOf(values: Sample): { ranks: Float64Array; ties: number[] } {
  const order = orderOf(values);
  const ranks = new Float64Array(values.length);
  const ties: number[] = [];
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && values[order[to]] === values[order[from]]) to++;
    for (let i = from; i < to; i++) ranks[order[i]] = (from + to + 1) / 2;
    if (to - from > 1) ties.push(to - from);
  }
  return { ranks, ties };
}
