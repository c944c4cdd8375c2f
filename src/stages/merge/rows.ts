import { concatTimed, inTimeOrder, sliceTimed } from "../../model/chunks.js";
import { originNs, type RowStream, type TimedChunk, timeNsAt } from "../../model/stream.js";
import { countBelow } from "../../numerics/search.js";
import { type Lane, type Ruler, rounds } from "./cursors.js";

const EARLIEST_NS = -(2n ** 63n);
/** A bin that good time only touches may have its center before it. */
const LEAD_STEPS = 2n;

const BY_TIME: Ruler<TimedChunk> = {
  repeats: true,
  startOf: (chunk) => timeNsAt(chunk, 0),
  endOf: (chunk) => timeNsAt(chunk, chunk.length - 1) + 1n,
  cut(chunk, timeNs) {
    const count = countBelow(chunk.timeNs, Number(timeNs - originNs(chunk)));
    return [sliceTimed(chunk, 0, count), count < chunk.length ? sliceTimed(chunk, count, chunk.length) : undefined];
  },
};

/** The rows of all parts in time order. */
export async function* interleave(
  parts: readonly { name: string; stream: RowStream; startNs?: bigint }[],
): AsyncGenerator<TimedChunk> {
  const lanes = parts.map(({ name, stream: { header, chunks }, startNs: known }): Lane<TimedChunk> => {
    const leadNs = LEAD_STEPS * (header.resolutionS?.mul("1e9").floor() ?? 0n);
    const startNs = known ?? (header.goodTimeIs === "applied" ? header.goodTime.span?.[0] : undefined);
    return { name, chunks, from: startNs === undefined ? EARLIEST_NS : startNs - leadNs };
  });
  for await (const { pieces } of rounds(lanes, BY_TIME)) {
    yield inTimeOrder(pieces.map(({ chunk }) => chunk).reduce((all, chunk) => concatTimed(all, chunk)));
  }
}
