import { InputError } from "../../errors.js";

/** One part of a merge. Places are sample numbers or nanoseconds. */
export interface Lane<C> {
  readonly name: string;
  /** Where its data is expected to start. It is not read until the merge gets there. */
  readonly from: bigint;
  readonly chunks: AsyncIterable<C>;
}

export interface Ruler<C> {
  /** Rows of one place may lie in two chunks. */
  readonly repeats?: boolean;
  startOf(chunk: C): bigint;
  /** Just after its last row. */
  endOf(chunk: C): bigint;
  /** The rows before a place, and the rest if there are any. */
  cut(chunk: C, place: bigint): [C, C | undefined];
}

/** What the lanes hold between two places. `lane` is a number in the list of lanes. */
export interface Round<C> {
  readonly start: bigint;
  readonly end: bigint;
  readonly pieces: readonly { readonly lane: number; readonly chunk: C }[];
}

/** Walks lanes side by side, holding one chunk of each that is under way, however many there are in all. */
export async function* rounds<C>(lanes: readonly Lane<C>[], ruler: Ruler<C>): AsyncGenerator<Round<C>> {
  const waiting = [...lanes.keys()].sort((a, b) => Number(lanes[b].from - lanes[a].from) || b - a);
  const open = new Map<number, { source: AsyncIterator<C>; head?: C }>();
  let reached: bigint | undefined;
  const advance = async (lane: number, source: AsyncIterator<C>): Promise<void> => {
    open.set(lane, { source });
    const { done, value } = await source.next();
    if (done) open.delete(lane);
    else if (reached === undefined || ruler.startOf(value) >= reached) open.set(lane, { source, head: value });
    else throw new InputError("it has data before its good time", { file: lanes[lane].name, fix: "Apply gti to it." });
  };
  const least = (place: (chunk: C) => bigint): bigint | undefined =>
    [...open.values()].map(({ head }) => place(head as C)).sort((a, b) => Number(a - b))[0];
  try {
    while (open.size > 0 || waiting.length > 0) {
      const [end, next] = [least(ruler.endOf), waiting.at(-1)];
      if (next !== undefined && (end === undefined || lanes[next].from < end)) {
        waiting.pop();
        await advance(next, lanes[next].chunks[Symbol.asyncIterator]());
        continue;
      }
      const start = least(ruler.startOf);
      if (start === undefined || end === undefined) return;
      const pieces: Round<C>["pieces"][number][] = [];
      const spent: [number, AsyncIterator<C>][] = [];
      for (const [lane, cursor] of [...open].sort(([a], [b]) => a - b)) {
        if (!cursor.head || ruler.startOf(cursor.head) >= end) continue;
        const [chunk, rest] = ruler.cut(cursor.head, end);
        pieces.push({ lane, chunk });
        cursor.head = rest;
        if (!rest) spent.push([lane, cursor.source]);
      }
      yield { start, end, pieces };
      reached = ruler.repeats ? end - 1n : end;
      for (const [lane, source] of spent) await advance(lane, source);
    }
  } finally {
    for (const { source } of open.values()) await source.return?.();
  }
}
