import { type NumberArray, numbers } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";
import { sum } from "../../stats/samples.js";
import { Distribution, type Spread } from "./distribution.js";
import type { Quantity } from "./quantities.js";
import type { Slice } from "./slices.js";

/** Whole bins with fewer counts than this are tallied by their count. */
const TALLIED_COUNTS = 2 ** 16;

/** What one pass leaves of a quantity. The arrays have an entry for each slice. */
export interface Collected {
  readonly quantity: Quantity;
  readonly rows: number;
  /** Rows with no value, no exposure or a spoiled mark. */
  readonly missing: number;
  /** Of the rows. Events have none. */
  readonly spread?: Spread;
  /** Exposed seconds, or else rows. */
  readonly weights: Float64Array;
  /** Sums of weight * (value - offset). */
  readonly sums: Float64Array;
  readonly offset: number;
  /** Sums of (weight * error)². */
  readonly variances?: Float64Array;
  /** Where the noise is Poisson, what turns a sum with its offset into counts. */
  readonly countsPerSum?: number;
  readonly zeroErrors?: number;
  /** Of the rows against their errors. */
  readonly chiSquared?: number;
  /** Of the bins that are fully exposed and of one width. */
  readonly whole?: { readonly bins: number; readonly total: number; readonly squares: number; readonly widthS: number };
}

export interface Collector {
  /** Gives the function that adds rows [from, to) of this chunk to a slice. */
  open(chunk: Chunk): (from: number, to: number, slice: number) => void;
  finish(): Collected;
}

export interface Collecting {
  readonly slices: readonly Slice[];
  /** The width of every bin of a series. Other bins have a column of widths. */
  readonly stepS?: number;
  readonly spoiled?: string;
  readonly seed: number;
}

export function collectPhotons(quantity: Quantity, { slices }: Collecting): Collector {
  const sums = new Float64Array(slices.length);
  const weights = Float64Array.from(slices, ({ goodS }) => goodS);
  return {
    open: () => (from, to, slice) => {
      sums[slice] += to - from;
    },
    finish: () => ({ quantity, rows: sum(sums), missing: 0, weights, sums, offset: 0, countsPerSum: 1 }),
  };
}

export function collectCounts(quantity: Quantity, { slices, stepS, seed }: Collecting): Collector {
  const [sums, partS, wholeBins] = [0, 1, 2].map(() => new Float64Array(slices.length));
  // Integers tally twice as fast, and are moved into doubles before they can overflow.
  const [recent, tallies] = [new Int32Array(TALLIED_COUNTS), new Float64Array(TALLIED_COUNTS)];
  let unsettled = 0;
  function settle(): void {
    for (let count = 0; unsettled > 0; unsettled -= recent[count++]) tallies[count] += recent[count];
    recent.fill(0);
  }
  const others = new Distribution(seed);
  const large = { bins: 0, total: 0, squares: 0 };
  let [usualS, missing] = [stepS, 0];

  function open(chunk: Chunk): ReturnType<Collector["open"]> {
    if (unsettled + chunk.length > 2 ** 30) settle();
    const counts = totalOf(quantity.columns.map((name) => numbers(chunk.columns[name])));
    const fractions = quantity.exposure ? numbers(chunk.columns[quantity.exposure]) : ones(chunk.length);
    const widthsS = stepS === undefined ? numbers(chunk.columns.width) : undefined;
    return (from, to, slice) => {
      usualS ??= widthsS?.[from] ?? 0;
      for (let row = from; row < to; row++) {
        const end = widthsS ? row + Number(widthsS[row] === usualS) : to;
        const stop = tallyWhole(counts, fractions, row, end, recent, sums, slice);
        wholeBins[slice] += stop - row;
        unsettled += stop - row;
        if (stop === end && stop > row) {
          row = stop - 1;
          continue;
        }
        row = stop;
        const count = counts[row];
        const widthS: number = widthsS?.[row] ?? usualS;
        const exposedS = fractions[row] * widthS;
        if (!(exposedS > 0)) {
          missing++;
          continue;
        }
        sums[slice] += count;
        partS[slice] += exposedS;
        others.add(count / exposedS, exposedS);
        if (fractions[row] !== 1 || widthS !== usualS) continue;
        large.bins++;
        large.total += count;
        large.squares += count * count;
      }
    };
  }

  function finish(): Collected {
    settle();
    const widthS = usualS ?? 0;
    const seen: number[] = [];
    for (let count = 0, left = sum(wholeBins); left > 0; left -= tallies[count++]) if (tallies[count]) seen.push(count);
    const [bins, total, squares] = [0, 1, 2].map((power) => sum(seen.map((count) => tallies[count] * count ** power)));
    const spread = others.finish({
      values: Float64Array.from(seen, (count) => count / widthS),
      weights: Float64Array.from(seen, (count) => tallies[count] * widthS),
      rows: bins,
    });
    const whole = { bins: bins + large.bins, total: total + large.total, squares: squares + large.squares, widthS };
    const weights = partS.map((seconds, i) => seconds + wholeBins[i] * widthS);
    return { quantity, rows: spread.moments.count, missing, spread, weights, sums, offset: 0, countsPerSum: 1, whole };
  }
  return { open, finish };
}

/** The hot loop. It stops at the first bin that is not whole or has too many counts, and gives its row. */
function tallyWhole(
  counts: NumberArray,
  fractions: NumberArray,
  from: number,
  to: number,
  tallies: Int32Array,
  sums: Float64Array,
  slice: number,
): number {
  let total = 0;
  let row = from;
  for (; row < to; row++) {
    const count = counts[row];
    if (fractions[row] !== 1 || count >= TALLIED_COUNTS) break;
    tallies[count]++;
    total += count;
  }
  sums[slice] += total;
  return row;
}

function totalOf(channels: readonly NumberArray[]): NumberArray {
  if (channels.length === 1) return channels[0];
  const total = new Float64Array(channels[0].length);
  for (const counts of channels) for (let i = 0; i < total.length; i++) total[i] += counts[i];
  return total;
}

function ones(length: number): Float32Array {
  return new Float32Array(length).fill(1);
}
