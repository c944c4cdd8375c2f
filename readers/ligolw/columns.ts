// Cells into typed columns.
import { isUtf8 } from "node:buffer";
import { quote } from "../../src/errors.js";
import { ARRAY_TYPES, type Column, type Field, type NumberArray, stringColumn } from "../../src/model/columns.js";
import { decodeBytes } from "../text/blocks.js";
import { NumberScanner } from "../text/numbers.js";
import type { Cells } from "./cells.js";

const [BACKSLASH, QUOTE, COMMA, PLUS, LOWER_I] = Buffer.from('\\",+i');
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;
const scanner = new NumberScanner();

/** One column of one chunk. */
export interface ColumnBuilder {
  put(cells: Cells, row: number): void;
  finish(rows: number): Column;
}

export function builderOf(field: Field, mostRows: number): ColumnBuilder {
  return field.type === "string" || field.list ? new Texts(field, mostRows) : new Numbers(field, mostRows);
}

export function decodeBase64(text: string): Buffer | undefined {
  return text.length % 4 === 0 && BASE64.test(text) ? Buffer.from(text, "base64") : undefined;
}

class Numbers implements ColumnBuilder {
  private readonly values: NumberArray;
  private readonly words?: Uint32Array;
  private readonly width: number;
  private readonly bits: number;
  private readonly isReal: boolean;
  private readonly signed: boolean;
  private valid?: Uint8Array;

  constructor(
    private readonly field: Field,
    mostRows: number,
  ) {
    this.width = field.complex ? 2 : 1;
    this.values = new ARRAY_TYPES[field.type](mostRows * this.width) as NumberArray;
    this.bits = 8 * this.values.BYTES_PER_ELEMENT;
    this.isReal = field.type.startsWith("float");
    this.signed = !field.type.startsWith("u");
    if (!this.isReal && this.bits === 64) this.words = new Uint32Array(this.values.buffer);
  }

  put(cells: Cells, row: number): void {
    const { bytes, start, end } = cells;
    const place = row * this.width;
    if (start === end) {
      this.valid ??= new Uint8Array(this.values.length).fill(1);
      this.valid.fill(0, place, place + this.width);
      return;
    }
    let at: number;
    if (this.isReal) {
      at = this.real(bytes, start, place);
      if (this.width === 2 && at > start && bytes[at] === PLUS && bytes[at + 1] === LOWER_I && at + 2 < end) {
        at = this.real(bytes, at + 2, place + 1);
      }
    } else {
      at = scanner.integer(bytes, start);
      if (!scanner.fits(this.bits, this.signed)) at = start;
      else if (this.words) scanner.storeWords(this.words, row);
      else this.values[row] = scanner.value;
    }
    if (at === end) return;
    const { name, type, complex } = this.field;
    const found = `${quote(name)} holds ${complex ? "complex " : ""}${type}, but a cell of it is ${quote(cells.text())}`;
    throw cells.fault(found, "Correct the cell or the Type, and check that no cell before it is missing.");
  }

  finish(rows: number): Column {
    const { values, valid, width } = this;
    const length = rows * width;
    const cut = length === values.length ? values : values.slice(0, length);
    return { values: cut, ...(width > 1 && { width }), ...(valid && { valid: valid.slice(0, length) }) };
  }

  private real(bytes: Buffer, start: number, place: number): number {
    const end = scanner.real(bytes, start);
    this.values[place] = this.bits === 32 ? scanner.single(bytes, start, end) : scanner.value;
    return end;
  }
}

/** Strings and blobs. A column has no way to mark one of those as null, so a null is empty. */
class Texts implements ColumnBuilder {
  private values = new Uint8Array(1024);
  private readonly offsets: Int32Array;

  constructor(
    private readonly field: Field,
    mostRows: number,
  ) {
    this.offsets = new Int32Array(mostRows + 1);
  }

  put(cells: Cells, row: number): void {
    let { bytes, start, end, escaped } = cells;
    if (this.field.list) {
      // igwn-ligolw puts Python's b'...' around the text.
      const blob = decodeBase64(
        cells
          .text()
          .replace(/\s/g, "")
          .replace(/^b'(.*)'$/, "$1"),
      );
      if (!blob) throw cells.fault(`a cell of ${quote(this.field.name)} is not base64`, "Check its Type.");
      [bytes, start, end, escaped] = [blob, 0, blob.length, false];
    }
    let size = this.offsets[row];
    if (size + end - start > this.values.length) {
      const larger = new Uint8Array(2 * (size + end - start));
      larger.set(this.values);
      this.values = larger;
    }
    const { values } = this;
    for (let at = start; at < end; at++) {
      const after = escaped && bytes[at] === BACKSLASH ? bytes[at + 1] : 0;
      if (after === BACKSLASH || after === QUOTE || after === COMMA) at++;
      values[size++] = bytes[at];
    }
    this.offsets[row + 1] = size;
  }

  finish(rows: number): Column {
    const offsets = this.offsets.slice(0, rows + 1);
    const values = this.values.slice(0, offsets[rows]);
    if (this.field.list || isUtf8(values)) return { values, offsets };
    return stringColumn(
      Array.from({ length: rows }, (_, i) => decodeBytes(values.subarray(offsets[i], offsets[i + 1]))),
    );
  }
}
