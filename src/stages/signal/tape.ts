import { larger } from "../../numerics/search.js";
import type { Stretch } from "../../signal/correlation.js";
import { type Cell, emptyLanes } from "./lanes.js";
import type { Piece } from "./pieces.js";

function endOf({ index, length }: Piece): bigint {
  return index + BigInt(length);
}

/** Reads stretches of a series by index, moving only forward. */
export class Tape {
  private held: Piece[] = [];
  private readonly source: AsyncIterator<Piece>;
  private firstValues?: number[];

  constructor(pieces: AsyncIterable<Piece>) {
    this.source = pieces[Symbol.asyncIterator]();
  }

  /** The first sample at or after `index`. */
  async nextFrom(index?: bigint): Promise<bigint | undefined> {
    for (let i = 0; i < this.held.length || (await this.pull()); i++) {
      const piece = this.held[i];
      if (index === undefined || endOf(piece) > index) return larger(piece.index, index ?? piece.index);
    }
    return undefined;
  }

  /** Forgets what lies before `from`, and holds everything before `to`. */
  async hold(from: bigint, to: bigint): Promise<void> {
    this.held = this.held.filter((piece) => endOf(piece) > from);
    while (this.held.length === 0 || endOf(this.held[this.held.length - 1]) < to) {
      if (!(await this.pull())) return;
      if (endOf(this.held[this.held.length - 1]) <= from) this.held.pop();
    }
  }

  /** A reader of held samples. With `leveled`, the series' first value is taken off, so that a large mean costs no digits. */
  reader(cells: readonly Cell[], size: number, leveled: boolean): (start: bigint, count: number) => Stretch {
    const [present, ...values] = emptyLanes(cells.length + 1, 2 * size);
    return (start, count) => {
      for (const pairs of [present, ...values]) pairs.fill(0);
      for (const { index, length, lanes } of this.held) {
        const at = Number(index - start);
        const [from, to] = [Math.max(0, -at), Math.min(length, count - at)];
        for (let row = from; row < to; row++) present[2 * (at + row)] = 1;
        for (const [i, { field, lane }] of cells.entries()) {
          for (let part = 0; part < (field.complex ? 2 : 1); part++) {
            const [source, level] = [lanes[lane + part], (leveled && this.firstValues?.[lane + part]) || 0];
            for (let row = from; row < to; row++) values[i][2 * (at + row) + part] = source[row] - level;
          }
        }
      }
      return { cells: values, present };
    };
  }

  /** Reads to the end, for the accounting. */
  async finish(): Promise<void> {
    while (await this.pull()) this.held = [];
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }

  private async pull(): Promise<boolean> {
    const { done, value } = await this.source.next();
    if (done) return false;
    this.firstValues ??= value.lanes.map((lane) => lane[0]);
    this.held.push(value);
    return true;
  }
}
