import type { SeriesHeader } from "../src/model/header.js";
import type { Interval } from "../src/time/intervals.js";

/** A gap is long if it is over both of these. Thousands of sub-second gaps then never make thousands of files. */
const LONG_GAP_BINS = 65_536;
const LONG_GAP_S = 2;

/** The most bins with no exposure that a frame bridges. */
export function longestBridge({ grid }: SeriesHeader): bigint {
  return BigInt(Math.max(LONG_GAP_BINS, Math.ceil(LONG_GAP_S / grid.step.toNumber())));
}

/** The ranges of bins that good time touches, joined across short gaps. */
export function stretchesOf(header: SeriesHeader): Interval[] {
  const bridge = longestBridge(header);
  const stretches: [bigint, bigint][] = [];
  for (const interval of header.goodTime) {
    const [first, end] = header.grid.touchedBy(interval);
    const last = stretches.at(-1);
    if (last && first - last[1] <= bridge) last[1] = end;
    else stretches.push([first, end]);
  }
  return stretches;
}
