// The hot loops. A kernel takes the rows that it can, and a plain loop with the same arithmetic takes the rest.
import { machineFor, TILE_ROWS } from "./machine.js";

const FORMS = ["value", "moved", "fraction"] as const;

/** A cubic's value; the time plus that value, to the nearest whole number; or the value's fraction, in [0, 1). */
export type CubicForm = (typeof FORMS)[number];

/** `cubic` is a start and the terms of c0 + x (c1 + x (c2 + x c3)), x being the time after that start. */
export function evaluateCubic(results: Float64Array, times: Float64Array, cubic: Float64Array, form: CubicForm): void {
  const [start, c0, c1, c2, c3] = [cubic[0], cubic[1], cubic[2], cubic[3], cubic[4]];
  const code = FORMS.indexOf(form);
  const machine = machineFor(times.length);
  for (let from = 0; machine && from < times.length; from += TILE_ROWS) {
    const part = times.subarray(from, from + TILE_ROWS);
    machine.tile.set(part);
    machine.kernels.cubic(0, part.byteLength, code, start, c0, c1, c2, c3);
    results.set(machine.tile.subarray(0, part.length), from);
  }
  if (machine) return;
  for (let i = 0; i < times.length; i++) {
    const x = times[i] - start;
    const value = c0 + x * (c1 + x * (c2 + x * c3));
    if (code === 0) results[i] = value;
    else if (code === 1) results[i] = times[i] + Math.floor(value + 0.5);
    else results[i] = value - Math.floor(value) < 1 ? value - Math.floor(value) : 0;
  }
}

/** Places a value at floor(((value + shift) * factor + offset) / divisor). Arguments would be unboxed for every row. */
export type Ruler = Float64Array;

export function rulerOf(shift: number, factor: number, offset: number = 0, divisor: number = 1): Ruler {
  return Float64Array.of(shift, factor, offset, divisor);
}

export function placeEach(places: Int32Array, values: Float64Array, ruler: Ruler): void {
  const [shift, factor, offset, divisor] = [ruler[0], ruler[1], ruler[2], ruler[3]];
  for (let i = 0; i < values.length; i++) places[i] = ((values[i] + shift) * factor + offset) / divisor;
}

/** Adds 1 to the count at each value's place. */
export function tallyEach(counts: Uint32Array, values: Float64Array, ruler: Ruler): void {
  const [shift, factor, offset, divisor] = [ruler[0], ruler[1], ruler[2], ruler[3]];
  const machine = machineFor(values.length);
  let from = 0;
  if (machine && counts.length < Math.min(machine.counts.length, 32 * values.length)) {
    const { kernels, tile } = machine;
    machine.counts.set(counts);
    for (const even = values.length & ~1; from < even; from = Math.min(even, from + TILE_ROWS)) {
      const part = values.subarray(from, Math.min(even, from + TILE_ROWS));
      tile.set(part);
      kernels.tally(0, part.byteLength, machine.counts.byteOffset, counts.length, shift, factor, offset, divisor);
    }
    counts.set(machine.counts.subarray(0, counts.length));
  }
  for (let i = from; i < values.length; i++) counts[(((values[i] + shift) * factor + offset) / divisor) | 0]++;
}

export function sumCounts(counts: Uint32Array): number {
  const machine = machineFor(counts.length);
  let [from, total] = [0, 0];
  for (; machine && from + TILE_ROWS <= counts.length; from += TILE_ROWS) {
    machine.counts.set(counts.subarray(from, from + TILE_ROWS));
    total += machine.kernels.sum(machine.counts.byteOffset, machine.counts.byteOffset + 4 * TILE_ROWS);
  }
  for (let i = from; i < counts.length; i++) total += counts[i];
  return total;
}

/**
 * Decodes big-endian seconds that lie `stride` bytes apart, checks their order and makes them whole nanoseconds, in
 * one pass. Gives false, for the caller to take these steps one by one, if there is no kernel or a time is out of order.
 */
export function decodeRisingTimes(
  timesNs: Float64Array,
  data: Uint8Array,
  stride: number,
  shiftS: number,
  restNs: number,
): boolean {
  const machine = machineFor(timesNs.length);
  if (!machine || stride * TILE_ROWS > machine.bytes.length) return false;
  const { kernels, tile, bytes } = machine;
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  for (let from = 0; from < timesNs.length; from += TILE_ROWS) {
    // The last tile overlaps the one before it, so that every tile is whole.
    const first = Math.min(from, timesNs.length - TILE_ROWS);
    bytes.set(data.subarray(first * stride, (first + TILE_ROWS - 1) * stride + 8));
    const beforeS = view.getFloat64(Math.max(0, first - 1) * stride);
    if (!kernels.offsets(0, tile.byteLength, bytes.byteOffset, stride, beforeS, shiftS, restNs)) return false;
    timesNs.set(tile, first);
  }
  return true;
}
