import { InputError } from "../../src/errors.js";
import { type Column, cellsPerRow, type Field, type ValueType } from "../../src/model/columns.js";
import { concat } from "../../src/model/rows.js";
import type { Chunk } from "../../src/model/stream.js";
import { identifier } from "../../src/names.js";
import type { Destination } from "../options.js";
import type { OutputFile } from "../output-file.js";
import { BLOCK_BYTES, type Cards, type CardValue, headerBytes } from "./cards.js";

const MAX_COLUMNS = 999;

/** The TFORM code, its size, and the TZERO that gives it the other signedness. */
const STORAGE: Readonly<Record<ValueType, readonly [code: string, bytes: number, zero?: bigint]>> = {
  bool: ["L", 1],
  string: ["A", 1],
  int8: ["B", 1, -128n],
  uint8: ["B", 1],
  int16: ["I", 2],
  uint16: ["I", 2, 2n ** 15n],
  int32: ["J", 4],
  uint32: ["J", 4, 2n ** 31n],
  int64: ["K", 8],
  uint64: ["K", 8, 2n ** 63n],
  float32: ["E", 4],
  float64: ["D", 8],
};

function inHeap(field: Field): boolean {
  return field.list === true || (field.type === "string" && field.chars === undefined);
}

function bytesInRow(field: Field): number {
  if (inHeap(field)) return 16;
  return field.bits ? Math.ceil(field.bits / 8) : cellsPerRow(field) * (field.chars ?? STORAGE[field.type][1]);
}

/** Appends a binary table to a file, row by row. Its header is written again once the rows are counted. */
export class TableWriter {
  rows = 0;
  private readonly rowBytes: number;
  private readonly longest: number[];
  private headerAt = 0;
  private heap?: OutputFile;

  /** `cards` is asked for twice, and must give the same keywords each time. */
  constructor(
    private readonly file: OutputFile,
    private readonly destination: Destination,
    private readonly fields: readonly Field[],
    private readonly cards: () => Cards,
  ) {
    if (fields.length > MAX_COLUMNS) {
      throw new InputError(`a FITS table holds at most ${MAX_COLUMNS} columns, and this one has ${fields.length}`, {
        fix: "Use fewer bands or columns, or write Arrow frames.",
      });
    }
    this.rowBytes = fields.reduce((sum, field) => sum + bytesInRow(field), 0);
    this.longest = fields.map(() => 0);
  }

  async open(): Promise<this> {
    this.headerAt = this.file.size;
    if (this.fields.some(inHeap)) this.heap = await this.destination.create();
    await this.file.append([this.header()]);
    return this;
  }

  async add({ length, columns }: Chunk): Promise<void> {
    const data = new Uint8Array(length * this.rowBytes);
    const descriptors = this.heap && (await this.toHeap(this.heap, { length, columns }));
    let offset = 0;
    for (const [index, field] of this.fields.entries()) {
      const cells = descriptors?.get(index) ?? stored(field, columns[field.name]);
      const size = bytesInRow(field);
      for (let row = 0, from = 0; row < length; row++) {
        for (let to = row * this.rowBytes + offset, end = to + size; to < end; ) data[to++] = cells[from++];
      }
      offset += size;
    }
    this.rows += length;
    await this.file.append([data]);
  }

  async close(): Promise<void> {
    for await (const part of this.heap?.content() ?? []) await this.file.append([part]);
    await this.file.append([new Uint8Array((BLOCK_BYTES - (this.file.size % BLOCK_BYTES)) % BLOCK_BYTES)]);
    await this.file.overwrite(this.header(), this.headerAt);
  }

  /** Stores the lists row by row, so that chunk size has no say in their order. Returns each column's descriptors. */
  private async toHeap(heap: OutputFile, { length, columns }: Chunk): Promise<Map<number, Uint8Array>> {
    const lists = [...this.fields.entries()]
      .filter(([, field]) => inHeap(field))
      .map(([index, { name, type, complex, nullMarker }]) => {
        const { offsets = new Int32Array(1), values, valid } = columns[name];
        const [first, last] = [offsets[0], offsets[length]];
        const used = { values: values.subarray(first, last), valid: valid?.subarray(first, last) };
        const bytes =
          type === "string" ? (used.values as Uint8Array).map(printable) : stored({ name, type, nullMarker }, used);
        const descriptors = new DataView(new ArrayBuffer(16 * length));
        return { index, offsets, bytes, descriptors, size: STORAGE[type][1], parts: complex ? 2 : 1 };
      });
    const data = new Uint8Array(lists.reduce((sum, { bytes }) => sum + bytes.length, 0));
    for (let row = 0, at = 0; row < length; row++) {
      for (const { index, offsets, bytes, descriptors, size, parts } of lists) {
        const [from, to] = [offsets[row] - offsets[0], offsets[row + 1] - offsets[0]];
        this.longest[index] = Math.max(this.longest[index], (to - from) / parts);
        descriptors.setBigInt64(16 * row, BigInt((to - from) / parts));
        descriptors.setBigInt64(16 * row + 8, BigInt(heap.size + at));
        data.set(bytes.subarray(from * size, to * size), at);
        at += (to - from) * size;
      }
    }
    await heap.append([data]);
    return new Map(lists.map(({ index, descriptors }) => [index, new Uint8Array(descriptors.buffer)]));
  }

  private header(): Uint8Array {
    const cards: Record<string, CardValue> = {
      XTENSION: "BINTABLE",
      BITPIX: 8,
      NAXIS: 2,
      NAXIS1: this.rowBytes,
      NAXIS2: this.rows,
      PCOUNT: this.heap?.size ?? 0,
      GCOUNT: 1,
      TFIELDS: this.fields.length,
    };
    const used = new Set<string>();
    for (const [index, field] of this.fields.entries()) {
      const plain = identifier(field.name).slice(0, 60) || "column";
      const name = used.has(plain.toUpperCase()) ? `${plain}_${index + 1}` : plain;
      used.add(name.toUpperCase());
      for (const [key, value] of Object.entries({
        TTYPE: name,
        ...formOf(field, this.longest[index]),
        ...field.keywords,
      }))
        cards[`${key}${index + 1}`] = value;
    }
    return headerBytes({ ...cards, ...this.cards() });
  }
}

function formOf(field: Field, longest: number): Cards {
  const { type, unit, bits, complex, chars, nullMarker } = field;
  if (bits) return { TFORM: `${bits}X`, TUNIT: unit };
  const [plain, , zero] = STORAGE[type];
  const code = complex ? (type === "float32" ? "C" : "M") : plain;
  const axes = [...(chars === undefined ? [] : [chars]), ...(field.shape ?? []).slice(complex ? 1 : 0)];
  return {
    TFORM: inHeap(field) ? `1Q${code}(${longest})` : `${axes.reduce((product, size) => product * size, 1)}${code}`,
    TUNIT: unit,
    TDIM: axes.length > 1 ? `(${axes})` : undefined,
    TZERO: zero === undefined ? undefined : { digits: String(zero) },
    TNULL: nullMarker === undefined ? undefined : { digits: nullMarker },
  };
}

function printable(byte: number): number {
  return byte >= 32 && byte < 127 ? byte : 63;
}

/** The column as FITS stores it, each row's cell after the last. */
function stored(field: Field, { values, offsets, valid }: Column): Uint8Array {
  const { type, bits, chars = 0, nullMarker } = field;
  if (type === "bool") return (values as Uint8Array).map((value, i) => (valid?.[i] === 0 ? 0 : value ? 84 : 70));
  if (offsets) {
    const text = new Uint8Array((offsets.length - 1) * chars).fill(32);
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      // A character past ASCII becomes one question mark, whatever its length in UTF-8.
      const letters = (values as Uint8Array)
        .subarray(offsets[cell], offsets[cell + 1])
        .filter((byte) => byte >> 6 !== 2);
      text.set(letters.subarray(0, chars).map(printable), cell * chars);
    }
    return text;
  }
  if (bits) {
    const size = Math.ceil(bits / 8);
    return new Uint8Array(values.length * size).map(
      (_, i) => (Number(values[Math.floor(i / size)]) << (8 * size - bits)) >>> (8 * (size - 1 - (i % size))),
    );
  }
  const [, size, zero] = STORAGE[type];
  const copy = concat([values]);
  for (let i = 0; valid && i < valid.length; i++) {
    if (valid[i] !== 0) continue;
    if (nullMarker === undefined && !type.startsWith("float")) {
      throw new InputError(`column ${field.name} has nulls, and no TNULL number to stand for them in FITS`, {
        fix: "Drop those rows or the column with select, or write Arrow frames.",
      });
    }
    const marker = nullMarker === undefined ? Number.NaN : BigInt(nullMarker) + (zero ?? 0n);
    copy[i] = type.endsWith("int64") ? marker : Number(marker);
  }
  const bytes = Buffer.from(copy.buffer);
  if (size === 2) bytes.swap16();
  if (size === 4) bytes.swap32();
  if (size === 8) bytes.swap64();
  for (let at = 0; zero !== undefined && at < bytes.length; at += size) bytes[at] ^= 0x80;
  return bytes;
}
