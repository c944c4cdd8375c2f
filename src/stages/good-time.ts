import { keepSamplesWithin } from "../model/series.js";
import { keepWithin } from "../model/sift.js";
import type { TimedStream } from "../model/stream.js";
import { NS_PER_S } from "../time/axis.js";
import type { IntervalSet } from "../time/intervals.js";

/**
 * Makes `goodTime` the stream's good time and drops what lies outside it. A bin is in or out as a whole, by its center,
 * except that a partial bin which earlier good time left is not judged by that good time again.
 */
export function applyGoodTime<S extends TimedStream>(input: S, goodTime: IntervalSet, reason: string): S {
  const before = input.header;
  const settled: S = { ...input, header: { ...before, goodTime, goodTimeIs: "applied", goodTimeTables: undefined } };
  if (before.goodTimeIs === "applied" && goodTime.equals(before.goodTime)) return settled;
  const stream: TimedStream = settled;
  if (stream.kind === "events") return keepWithin(stream, reason, goodTime) as S;

  const widthS = stream.kind === "series" ? stream.header.grid.step : before.resolutionS;
  const halfNs = before.sampled ? 0n : (widthS?.mul(NS_PER_S / 2n).floor() ?? 0n);
  let kept = goodTime;
  if (before.goodTimeIs === "applied" && halfNs > 0n) {
    // The centers of the bins that overlap good time. One that ends just where good time starts does not.
    kept = goodTime.trim(1n - halfNs, -halfNs).subtract(before.goodTime.subtract(goodTime));
  }
  const result = stream.kind === "series" ? keepSamplesWithin(stream, reason, kept) : keepWithin(stream, reason, kept);
  const brief = goodTime.count - goodTime.withoutShorterThan(2n * halfNs).count;
  if (before.goodTimeIs === "stated" && 2 * brief > goodTime.count) {
    result.account.warn(
      `${brief} of ${goodTime.count} good intervals are shorter than a bin, and a bin is kept only if its center is in ` +
        "one. To keep every bin, set `read: {gti: false}`.",
    );
  }
  return result as S;
}
