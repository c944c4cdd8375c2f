import { InputError } from "../../errors.js";
import type { Column } from "../../model/columns.js";
import { borrow, type Loan, lend } from "../../model/loans.js";
import { COUNTS_FIELD, EXPOSURE_FIELD } from "../../model/series.js";
import { type EventStream, originNs, type SeriesChunk, type TimedChunk } from "../../model/stream.js";
import { countBelow, smaller } from "../../numerics/search.js";
import type { Grid } from "../../time/grid.js";
import { IntervalSet } from "../../time/intervals.js";
import type { Channel } from "./bands.js";
import { type Binned, Block, binsPerBlock } from "./blocks.js";

/** Counts events, all of which are in good time, in every bin that good time touches. */
export function countEvents(input: EventStream, grid: Grid, channels: readonly Channel[]): Binned {
  const { goodTime } = input.header;
  const account = input.account.branch();

  function* blocks(): Generator<Block, undefined> {
    const size = BigInt(binsPerBlock(grid, channels.length));
    for (const [first, end] of IntervalSet.of([...goodTime].map((interval) => grid.touchedBy(interval)))) {
      for (let index = first; index < end; index += size)
        yield new Block(grid, index, Number(smaller(size, end - index)));
    }
  }

  async function* chunks(loan: Loan): AsyncGenerator<SeriesChunk> {
    const pending = blocks();
    let block: Block | undefined;
    let counts = new Uint32Array();
    let places = new Int32Array();
    const open = (): void => {
      block = pending.next().value;
      counts = loan.array("counts", Uint32Array, (block?.length ?? 0) * channels.length).fill(0);
    };
    const finished = (full: Block): SeriesChunk => {
      const { index, length } = full;
      const exposure = full.exposure(goodTime, loan.array("exposure", Float32Array, length));
      const columns: Record<string, Column> = { exposure: { values: exposure } };
      for (const [i, { name }] of channels.entries())
        columns[name] = { values: counts.subarray(i * length, (i + 1) * length) };
      return { index, length, columns };
    };

    open();
    for await (const chunk of borrow(input.chunks)) {
      if (places.length < chunk.length) places = new Int32Array(chunk.length);
      const bandOf = channels[0].test && assignBands(chunk, channels);
      for (let from = 0; from < chunk.length && block; ) {
        const to = Math.max(from, countBelow(chunk.timeNs, Number(block.stopNs - originNs(chunk))));
        if (bandOf) {
          block.locate(chunk, from, to, places);
          account.drop("outside-bands", addByBand(counts, places, from, to, bandOf, block.length));
        } else block.count(chunk, from, to, counts, places);
        from = to;
        if (to === chunk.length) break;
        yield finished(block);
        open();
      }
    }
    for (; block; open()) yield finished(block);
  }

  return {
    fields: [...channels.map(({ name }) => ({ ...COUNTS_FIELD, name })), EXPOSURE_FIELD],
    account,
    chunks: lend(chunks),
  };
}

/** Returns how many rows are in no band. */
function addByBand(
  counts: Uint32Array,
  places: Int32Array,
  from: number,
  to: number,
  bandOf: Int16Array,
  stride: number,
): number {
  let outside = 0;
  for (let i = from; i < to; i++) {
    if (bandOf[i] < 0) outside++;
    else counts[bandOf[i] * stride + places[i]]++;
  }
  return outside;
}

function assignBands(chunk: TimedChunk, channels: readonly Channel[]): Int16Array {
  const bandOf = new Int16Array(chunk.length).fill(-1);
  for (const [band, { name, test }] of channels.entries()) {
    const mask = test?.(chunk) ?? [];
    for (let i = 0; i < mask.length; i++) {
      if (mask[i] === 0) continue;
      if (bandOf[i] >= 0) {
        throw new InputError(`a photon is in both ${channels[bandOf[i]].name} and ${name}`, {
          fix: "Make the bands disjoint (`below` leaves out its bound), or give each a product of its own.",
        });
      }
      bandOf[i] = band;
    }
  }
  return bandOf;
}
