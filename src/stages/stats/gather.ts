import type { Described } from "../../model/frame-format.js";
import { instantsOf } from "../../model/series.js";
import { type Chunk, originNs, type SeriesChunk, type TimedChunk, timeNsAt } from "../../model/stream.js";
import { countBelow, larger } from "../../numerics/search.js";
import { toNs } from "../../time/axis.js";
import type { Grid } from "../../time/grid.js";
import { collectValues } from "./collect-values.js";
import { type Collected, collectCounts, collectPhotons } from "./collectors.js";
import type { Quantity } from "./quantities.js";
import { type Slicing, sliceGoodTime } from "./slices.js";

export interface Gathered {
  /** A table has none. */
  readonly slicing?: Slicing;
  readonly quantities: readonly Collected[];
  /** Rows outside good time, which went into nothing. */
  readonly outside: number;
}

const COLLECTORS = { photons: collectPhotons, counts: collectCounts, values: collectValues };

/** One pass over a stream, in bounded memory, for both the stats stage and the report. */
export function gatherQuantities(
  input: Described,
  quantities: readonly Quantity[],
  seed: number,
): { see(chunk: Chunk): void; finish(): Gathered } {
  const header = input.kind === "table" || input.kind === "spectrum" ? undefined : input.header;
  const step = input.kind === "series" ? input.header.grid.step : header?.resolutionS;
  const slicing = header && sliceGoodTime(header, larger(1n, toNs(step ?? 0)), input.kind === "events");
  const slices = slicing?.slices ?? [];
  const instants = input.kind === "series" ? instantsOf(input.header) : undefined;
  const spoiled = input.header.fields.find(({ role }) => role === "spoiled")?.name;
  const collecting = { slices, stepS: instants?.step.toNumber(), spoiled, seed };
  const collectors = quantities.map((quantity) => COLLECTORS[quantity.kind](quantity, collecting));
  let [slice, outside] = [0, 0];

  /** The rows that count, as ranges that each lie in one slice. */
  function* rangesOf(chunk: Chunk): Generator<[from: number, to: number, slice: number]> {
    if (!header) return yield [0, chunk.length, 0];
    if (slices.length === 0) return;
    const { timeOf, rowAt } = instants ? onGrid(chunk as SeriesChunk, instants) : offGrid(chunk as TimedChunk);
    const good =
      header.goodTimeIs === "applied"
        ? [[0, chunk.length]]
        : header.goodTime.within(timeOf(0), timeOf(chunk.length - 1) + 1n).map((interval) => interval.map(rowAt));
    for (const [first, end] of good) {
      for (let from = first, to = first; from < end; from = to) {
        const timeNs = timeOf(from);
        while (slice < slices.length - 1 && timeNs >= slices[slice].stopNs) slice++;
        to = slice < slices.length - 1 ? Math.min(end, rowAt(slices[slice].stopNs)) : end;
        yield [from, to, slice];
      }
    }
  }

  return {
    see(chunk) {
      if (chunk.length === 0) return;
      const adders = collectors.map((collector) => collector.open(chunk));
      outside += chunk.length;
      for (const [from, to, place] of rangesOf(chunk)) {
        outside -= to - from;
        for (const add of adders) add(from, to, place);
      }
    },
    finish: () => ({ slicing, quantities: collectors.map((collector) => collector.finish()), outside }),
  };
}

interface Times {
  timeOf(row: number): bigint;
  /** The first row at or after a time. */
  rowAt(timeNs: bigint): number;
}

function onGrid({ index }: SeriesChunk, instants: Grid): Times {
  return {
    timeOf: (row) => instants.edgeNs(index + BigInt(row)),
    rowAt: (timeNs) => Number(instants.indexOf(timeNs - 1n) + 1n - index),
  };
}

function offGrid(chunk: TimedChunk): Times {
  return {
    timeOf: (row) => timeNsAt(chunk, row),
    rowAt: (timeNs) => countBelow(chunk.timeNs, Number(timeNs - originNs(chunk))),
  };
}
