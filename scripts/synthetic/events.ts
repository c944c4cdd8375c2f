import type { Values } from "../../src/model/columns.js";
import type { Cards } from "../../writers/fits/cards.js";
import { type Span, seconds, type Table } from "./fits.js";
import type { Random } from "./random.js";

const BLOCK_ROWS = 65_536;

/** Poisson arrival times over the spans, thinned by `keep`, in blocks. */
export function* arrivals(
  random: Random,
  spans: readonly Span[],
  ratePerS: number,
  keep?: (metS: number) => boolean,
  mostRows: number = Infinity,
): Generator<Float64Array> {
  let [block, count, left] = [new Float64Array(BLOCK_ROWS), 0, mostRows];
  for (const [startS, stopS] of spans) {
    // Waits are summed apart from the large start, which would round each one.
    for (let sinceS = random.exponential() / ratePerS; sinceS < stopS - startS && left > 0; ) {
      if (!keep || keep(startS + sinceS)) {
        block[count++] = startS + sinceS;
        left--;
      }
      sinceS += random.exponential() / ratePerS;
      if (count < BLOCK_ROWS) continue;
      yield block;
      [block, count] = [new Float64Array(BLOCK_ROWS), 0];
    }
  }
  yield block.subarray(0, count);
}

/** An OGIP event table with rows of 13 bytes. One photon in 50 has a STATUS flag. */
export function eventTable(random: Random, times: Iterable<Float64Array>, cards: Cards): Table {
  function* blocks(): Generator<Values[]> {
    for (const timesS of times) {
      const energyKev = new Float32Array(timesS.length).map(() => 0.3 + Math.min(11, 1.8 * random.exponential()));
      yield [timesS, energyKev, new Uint8Array(timesS.length).map(() => Number(random.uniform() < 0.02))];
    }
  }
  return {
    cards: { EXTNAME: "EVENTS", HDUCLASS: "OGIP", HDUCLAS1: "EVENTS", ...cards },
    fields: [
      seconds("TIME"),
      { name: "ENERGY", type: "float32", unit: "keV" },
      { name: "STATUS", type: "uint8", bits: 8 },
    ],
    blocks: blocks(),
  };
}
