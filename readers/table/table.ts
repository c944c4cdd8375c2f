import type { Account } from "../../src/model/account.js";
import type { Field } from "../../src/model/columns.js";
import type { Chunk } from "../../src/model/stream.js";
import type { Rows } from "../sampled.js";

/** A column that the file itself marks as times, with Astropy's names for its format and scale. */
export interface StatedTime {
  readonly column: string;
  readonly format: string;
  readonly scale?: string;
}

/** Rows from any format, which can be read many times. */
export interface Table extends Rows {
  readonly account: Account;
  readonly times?: readonly StatedTime[];
  /** At least the `wanted` columns, and `asText` too: as it is written, if the file is text. */
  chunks(wanted?: readonly Field[], asText?: Field): AsyncIterable<Chunk>;
  /** Where a row is, for a message. Default: its number. */
  placeOf?(row: number): Promise<string>;
}
