// Arrow's types and buffers as fields and columns.
import type { Field as ArrowField } from "apache-arrow/schema";
import { DataType } from "apache-arrow/type";
import { CODECS } from "../../src/codecs.js";
import { InputError } from "../../src/errors.js";
import {
  ARRAY_TYPES,
  type Column,
  cellsPerRow,
  type Field,
  stringColumn,
  type Values,
  type ValueType,
} from "../../src/model/columns.js";
import { describeField } from "../../src/model/frame-format.js";
import { concatColumn, takeColumn } from "../../src/model/rows.js";
import { type Bytes, readRange } from "../bytes.js";

const MAX_BUFFER_BYTES = 2 ** 30;
/** A block of one repeated byte takes 4 bytes for 128 KiB. LZ4 reaches less. */
const MAX_ZSTD_RATIO = 2 ** 15;
const TIME_UNITS = ["s", "ms", "us", "ns"];
/** A string view holds this many bytes itself, and points to any more. */
const INLINE_BYTES = 12;

export interface Batch {
  readonly rows: number;
  readonly bodyAt: number;
  readonly nodes: readonly { length: number; nullCount: number }[];
  readonly buffers: readonly { offset: number; length: number }[];
  /** For each column of views, the buffers that they point into. */
  readonly viewBuffers: readonly number[];
  readonly codec?: number;
  /** Of a dictionary. */
  readonly id: number;
}

/** Where a column starts in a batch's lists. */
interface Place {
  node: number;
  buffer: number;
  view: number;
}

export function valueTypeOf(type: DataType): ValueType | undefined {
  if (DataType.isBool(type)) return "bool";
  if (DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type)) return "string";
  if (DataType.isTimestamp(type)) return "int64";
  if (DataType.isFloat(type) && type.precision > 0) return type.precision === 1 ? "float32" : "float64";
  const name = DataType.isInt(type) ? (`${type.isSigned ? "int" : "uint"}${type.bitWidth}` as const) : undefined;
  return name && ARRAY_TYPES[name] ? name : undefined;
}

function isList(type: DataType): boolean {
  return DataType.isList(type) || DataType.isLargeList(type);
}

function leafOf(type: DataType): DataType {
  return isList(type) || DataType.isFixedSizeList(type) ? type.children[0].type : type;
}

/** Undefined for a type that is not read. */
export function fieldOf({ name, type, metadata }: ArrowField): Field | undefined {
  const isWords = DataType.isDictionary(type) && valueTypeOf(type.dictionary) === "string";
  const valueType = isWords ? "string" : valueTypeOf(leafOf(type));
  if (!valueType || (valueType === "string" && isList(type))) return undefined;
  const shape = DataType.isFixedSizeList(type) ? [type.listSize] : undefined;
  const field = describeField({ name, type: valueType, list: isList(type) || undefined, shape }, metadata);
  return DataType.isTimestamp(type) ? { ...field, unit: TIME_UNITS[type.unit] } : field;
}

/** Moves `place` past a column of any type. */
export function passOver(type: DataType, batch: Batch, place: Place): void {
  const hasBytes = [DataType.isUtf8, DataType.isLargeUtf8, DataType.isBinary, DataType.isLargeBinary].some((is) =>
    is(type),
  );
  const hasOne = [DataType.isStruct, DataType.isFixedSizeList, DataType.isSparseUnion].some((is) => is(type));
  place.node++;
  if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) place.buffer += batch.viewBuffers[place.view++];
  if (!DataType.isNull(type)) place.buffer += hasBytes ? 3 : hasOne ? 1 : 2;
  if (!DataType.isDictionary(type)) for (const child of type.children ?? []) passOver(child.type, batch, place);
}

/** The words that `indices` stand for. A null is empty text. */
export function lookUp(words: Column, { values, valid }: Column): Column {
  const count = (words.offsets?.length ?? 1) - 1;
  const rows = new Uint32Array(values.length).map((_, i) => (valid?.[i] === 0 ? count : Number(values[i])));
  if (rows.some((row) => row > count)) throw new RangeError("an index lies outside its dictionary");
  return takeColumn(concatColumn([words, stringColumn([""])]), rows);
}

export async function decodeColumn(
  bytes: Bytes,
  batch: Batch,
  field: Field,
  type: DataType,
  { node, buffer: first, view }: Place,
): Promise<Column> {
  const take = async (index: number, size: number): Promise<ArrayBuffer> => {
    const data = size === 0 ? new Uint8Array() : await bufferOf(bytes, batch, index);
    if (data.length < size) throw new RangeError(`column ${field.name} is too short`);
    return new Uint8Array(data.subarray(0, size)).buffer;
  };
  const bits = async (index: number, count: number): Promise<Uint8Array> => {
    const packed = new Uint8Array(await take(index, Math.ceil(count / 8)));
    return new Uint8Array(count).map((_, i) => (packed[i >> 3] >> (i & 7)) & 1);
  };
  const offsetsAt = async (index: number, count: number, large: boolean): Promise<Int32Array> => {
    const words = count === 0 ? new Int32Array(2) : new Int32Array(await take(index, (large ? 8 : 4) * (count + 1)));
    const offsets = large ? words.filter((_, i) => i % 2 === 0) : words.subarray(0, count + 1);
    if (offsets.some((offset, i) => offset < (offsets[i - 1] ?? 0)))
      throw new RangeError(`column ${field.name} has bad offsets`);
    return offsets;
  };
  const nested = field.list || field.shape !== undefined;
  const width = cellsPerRow(field);
  const offsets = field.list ? await offsetsAt(first + 1, batch.rows, DataType.isLargeList(type)) : undefined;
  const [count, leaf] = [offsets?.[batch.rows] ?? batch.rows * width, first + (field.list ? 2 : nested ? 1 : 0)];
  let valid = batch.nodes[node + Number(nested)].nullCount > 0 ? await bits(leaf, count) : undefined;
  if (field.shape && batch.nodes[node].nullCount > 0) {
    const rows = await bits(first, batch.rows);
    valid = (valid ?? new Uint8Array(count).fill(1)).map((own, i) => own & rows[Math.floor(i / width)]);
  }
  if (DataType.isUtf8View(leafOf(type))) {
    const pools = await Promise.all(
      Array.from({ length: batch.viewBuffers[view] }, (_, i) => bufferOf(bytes, batch, leaf + 2 + i)),
    );
    return { ...viewed(await take(leaf + 1, 16 * count), pools, valid), width };
  }
  if (field.type === "string") {
    const starts = await offsetsAt(leaf + 1, count, DataType.isLargeUtf8(leafOf(type)));
    return { width, offsets: starts, values: new Uint8Array(await take(leaf + 2, starts[count])) };
  }
  const Type = ARRAY_TYPES[field.type];
  const values: Values =
    field.type === "bool"
      ? await bits(leaf + 1, count)
      : new Type(await take(leaf + 1, count * Type.BYTES_PER_ELEMENT));
  return { width, offsets, values, valid };
}

/** A view is four words: its length, then its bytes or else a prefix, a buffer and a place in it. */
function viewed(views: ArrayBuffer, pools: readonly Uint8Array[], valid: Uint8Array | undefined): Column {
  const [words, inline] = [new Int32Array(views), new Uint8Array(views)];
  const offsets = new Int32Array(words.length / 4 + 1);
  const textAt = (i: number): Uint8Array => {
    const length = valid?.[i] === 0 ? 0 : words[4 * i];
    const [source, from] = length > INLINE_BYTES ? [pools[words[4 * i + 2]], words[4 * i + 3]] : [inline, 16 * i + 4];
    if (length < 0 || from < 0 || from + length > source.length)
      throw new RangeError("a string lies outside its buffer");
    return source.subarray(from, from + length);
  };
  for (let i = 0; i < offsets.length - 1; i++) offsets[i + 1] = withinLimit(offsets[i] + textAt(i).length);
  const values = new Uint8Array(offsets[offsets.length - 1]);
  for (let i = 0; i < offsets.length - 1; i++) values.set(textAt(i), offsets[i]);
  return { offsets, values };
}

async function bufferOf(bytes: Bytes, { bodyAt, buffers, codec }: Batch, index: number): Promise<Uint8Array> {
  const stored = await readRange(bytes, bodyAt + buffers[index].offset, buffers[index].length);
  if (codec === undefined || stored.length === 0) return stored;
  const [size, packed] = [Number(stored.readBigInt64LE(0)), stored.subarray(8)];
  if (size === -1) return packed;
  if (size < 0 || size > MAX_ZSTD_RATIO * packed.length) throw new RangeError(`a buffer claims ${size} bytes`);
  withinLimit(size);
  if (codec === CODECS.zstd.id) return CODECS.zstd.decompress(packed, size);
  if (mostInLz4(packed) > 2 * size + 2 ** 23) throw new RangeError("a buffer holds more than it claims");
  return CODECS.lz4.decompress(packed, size);
}

/** A bound on what an LZ4 frame inflates to, from the headers of its blocks. The library itself sets none. */
function mostInLz4(packed: Buffer): number {
  const [flags, blockBytes] = [packed[4], 2 ** (8 + 2 * ((packed[5] >> 4) & 7))];
  let most = 0;
  for (let at = 7 + (flags & 8) + 4 * (flags & 1); at + 4 <= packed.length; ) {
    const length = packed.readUInt32LE(at) & 0x7fffffff;
    if (length === 0) break;
    most += Math.min(blockBytes, 255 * length);
    at += length + (flags & 16 ? 8 : 4);
  }
  return most;
}

function withinLimit(bytes: number): number {
  if (bytes <= MAX_BUFFER_BYTES) return bytes;
  throw new InputError("a buffer inflates past 1 GiB, the limit", { fix: "Write the file in smaller batches." });
}
