import type { Account } from "../../model/account.js";
import type { Field } from "../../model/columns.js";
import { CHUNK_ROWS, CHUNK_SPAN_S, originNs, type SeriesChunk, type TimedChunk } from "../../model/stream.js";
import { larger, smaller } from "../../numerics/search.js";
import type { Grid } from "../../time/grid.js";
import type { IntervalSet } from "../../time/intervals.js";

/** What a way of binning gives; the stage makes the header. */
export interface Binned {
  readonly fields: readonly Field[];
  readonly account: Account;
  readonly chunks: AsyncIterable<SeriesChunk>;
}

/** Values held at once, over all columns. */
const BLOCK_CELLS = 2 ** 21;

export function binsPerBlock(grid: Grid, columns: number): number {
  const bySpan = Math.floor(CHUNK_SPAN_S / grid.step.toNumber());
  return Math.max(1, Math.min(CHUNK_ROWS, bySpan, Math.floor(BLOCK_CELLS / columns)));
}

/** Consecutive bins that are being filled. */
export class Block {
  readonly startNs: bigint;
  readonly stopNs: bigint;
  private edgesNs?: Float64Array;
  private nearEdges = 0;

  constructor(
    private readonly grid: Grid,
    readonly index: bigint,
    readonly length: number,
  ) {
    this.startNs = grid.edgeNs(index);
    this.stopNs = grid.edgeNs(index + BigInt(length));
  }

  /** Writes into `places` the bin of each of the rows [from, to), all of which lie in the block. */
  locate(chunk: TimedChunk, from: number, to: number, places: Int32Array): void {
    if (this.length === 1) {
      places.fill(0, from, to);
      return;
    }
    const origin = originNs(chunk);
    const line = Float64Array.of(Number(origin - this.startNs), 1e-9 / this.grid.step.toNumber());
    let row = from;
    // A few rows near an edge are not worth a table of edges.
    while (!this.edgesNs && 256 * this.nearEdges < this.length) {
      row = locateClearRows(chunk.timeNs, row, to, line, places);
      if (row === to) return;
      places[row] = Number(this.grid.indexOf(origin + BigInt(chunk.timeNs[row])) - this.index);
      row++;
      this.nearEdges++;
    }
    this.edgesNs ??= this.grid.edgesNs(this.index, this.length + 2, this.startNs);
    locateRows(chunk.timeNs, row, to, line, this.edgesNs, places);
  }

  /** The good fraction of each bin. */
  exposure(goodTime: IntervalSet): Float32Array {
    const exposure = new Float32Array(this.length);
    const partialNs = new Map<bigint, bigint>();
    for (const [startNs, stopNs] of goodTime.within(this.startNs, this.stopNs)) {
      const [first, end] = this.grid.touchedBy([startNs, stopNs]);
      exposure.fill(1, Number(first - this.index), Number(end - this.index));
      for (const index of new Set([first, end - 1n])) {
        const overlapNs = smaller(stopNs, this.grid.edgeNs(index + 1n)) - larger(startNs, this.grid.edgeNs(index));
        partialNs.set(index, (partialNs.get(index) ?? 0n) + overlapNs);
      }
    }
    for (const [index, goodNs] of partialNs) {
      exposure[Number(index - this.index)] =
        Number(goodNs) / Number(this.grid.edgeNs(index + 1n) - this.grid.edgeNs(index));
    }
    return exposure;
  }
}

/**
 * Places rows by a quotient alone, up to the first that is too near an edge for that, whose number it returns. Each edge
 * is rounded by up to 0.5 ns, and the quotient by under 1e-10 bins. `line` is a shift in nanoseconds, and bins per
 * nanosecond.
 */
function locateClearRows(
  timesNs: Float64Array,
  from: number,
  to: number,
  line: Float64Array,
  places: Int32Array,
): number {
  const [shiftNs, perNs] = [line[0], line[1]];
  const clear = 0.5 - 1.5 * perNs - 1e-9;
  for (let i = from; i < to; i++) {
    const bins = (timesNs[i] + shiftNs) * perNs;
    const place = bins | 0;
    if (Math.abs(bins - place - 0.5) >= clear) return i;
    places[i] = place;
  }
  return to;
}

/** The quotient is a guess that can be off by one, so the edges have the last word. */
function locateRows(
  timesNs: Float64Array,
  from: number,
  to: number,
  line: Float64Array,
  edgesNs: Float64Array,
  places: Int32Array,
): void {
  const [shiftNs, perNs] = [line[0], line[1]];
  for (let i = from; i < to; i++) {
    const sinceNs = timesNs[i] + shiftNs;
    let place = (sinceNs * perNs) | 0;
    if (sinceNs < edgesNs[place]) place--;
    else if (sinceNs >= edgesNs[place + 1]) place++;
    places[i] = place;
  }
}
