import type { Values } from "./columns.js";

/**
 * A fresh array for every chunk costs more than the arithmetic on it. So a consumer may borrow a stream's chunks: it
 * promises to change none, and to be done with each before it asks for the next. Their maker then reuses its arrays.
 * A stage that knows nothing of loans neither borrows nor lends, and gets chunks that are its own to keep.
 */
export class Loan {
  /** Whether the consumer has borrowed. It is settled before the first chunk. */
  isTaken = false;
  private readonly spares = new Map<string, Values>();

  /** An array for the next chunk, with any content. */
  array<T extends Values>(use: string, type: new (length: number) => T, length: number): T {
    if (!this.isTaken) return new type(length);
    let spare = this.spares.get(use);
    if (!spare || spare.length < length) {
      spare = new type(length);
      this.spares.set(use, spare);
    }
    return spare.subarray(0, length) as T;
  }
}

const loans = new WeakMap<AsyncIterable<unknown>, Loan>();

/** Chunks that can be borrowed. */
export function lend<C>(make: (loan: Loan) => AsyncIterable<C>): AsyncIterable<C> {
  const loan = new Loan();
  const chunks = make(loan);
  loans.set(chunks, loan);
  return chunks;
}

/** The same chunks, borrowed if `promises` is true and their maker lends. */
export function borrow<C>(chunks: AsyncIterable<C>, promises: boolean = true): AsyncIterable<C> {
  const loan = loans.get(chunks);
  if (loan && promises) loan.isTaken = true;
  return chunks;
}

/** What `step` makes of each chunk, if anything. It may pass arrays on, but must not change or keep them. */
export function mapChunks<In, Out>(
  chunks: AsyncIterable<In>,
  step: (chunk: In, loan: Loan) => Out | undefined,
): AsyncIterable<Out> {
  return lend(async function* (loan) {
    for await (const chunk of borrow(chunks, loan.isTaken)) {
      const result = step(chunk, loan);
      if (result) yield result;
    }
  });
}
