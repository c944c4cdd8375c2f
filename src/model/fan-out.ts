import type { Chunk, Stream } from "./stream.js";

/**
 * Several streams from one read. The source moves on only when every branch has asked for the next chunk, so the
 * branches must be consumed at the same time. A branch that is closed early stops holding the others back.
 */
export function fanOut<S extends Stream>(input: S, count: number): S[] {
  const source: AsyncIterator<Chunk> = input.chunks[Symbol.asyncIterator]();
  let open = count;
  let waiting: ((next: Promise<IteratorResult<Chunk>>) => void)[] = [];

  function advanceIfAllWait(): void {
    if (waiting.length === 0 || waiting.length < open) return;
    const next = source.next();
    for (const wake of waiting) wake(next);
    waiting = [];
  }

  function branch(): AsyncIterable<Chunk> {
    let closed = false;
    const iterator: AsyncIterator<Chunk> = {
      next: () =>
        new Promise((wake) => {
          if (closed) return wake({ done: true, value: undefined });
          waiting.push(wake);
          advanceIfAllWait();
        }),
      async return() {
        if (!closed) {
          closed = true;
          open--;
          if (open === 0) await source.return?.();
          else advanceIfAllWait();
        }
        return { done: true, value: undefined };
      },
    };
    return { [Symbol.asyncIterator]: () => iterator };
  }

  return Array.from({ length: count }, () => ({ ...input, account: input.account.branch(), chunks: branch() }));
}
