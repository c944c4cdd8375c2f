import { Footer } from "apache-arrow/fb/footer";
import { Message } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch as StoredBatch } from "apache-arrow/fb/record-batch";
import { RecordBatch } from "apache-arrow/ipc/metadata/message";
import { type Field as ArrowField, Schema } from "apache-arrow/schema";
import { DataType } from "apache-arrow/type";
import { ByteBuffer } from "flatbuffers";
import { CODECS } from "../../src/codecs.js";
import { InputError } from "../../src/errors.js";
import {
  ARRAY_TYPES,
  type Column,
  cellsPerRow,
  type Field,
  type Values,
  type ValueType,
} from "../../src/model/columns.js";
import { type Described, describeField, describeFrame, type Metadata } from "../../src/model/frame-format.js";
import type { Chunk } from "../../src/model/stream.js";
import { type Bytes, openBytes, readRange } from "../bytes.js";

const MAGIC = "ARROW1";
const MAX_BUFFER_BYTES = 2 ** 30;

interface Batch {
  readonly rows: number;
  readonly bodyAt: number;
  readonly nodes: readonly { length: number; nullCount: number }[];
  readonly buffers: readonly { offset: number; length: number }[];
  readonly codec?: number;
}

/** One frame's layout. The file is open only while it is being read. */
export interface Frame {
  readonly path: string;
  readonly metadata: Metadata;
  readonly described: Described;
  readonly stored: readonly Field[];
  readonly batches: readonly Batch[];
  readonly rows: number;
}

/** Flatbuffers and JSON fail in many ways on damaged bytes, and all mean the same to a user. */
function explained(error: unknown, path: string): unknown {
  if (error instanceof InputError) return new InputError(error.found, { ...error.context, file: path });
  return new InputError(`the frame is truncated or damaged (${(error as Error).message})`, {
    file: path,
    fix: "Run its job again with --force.",
  });
}

/** Flatbuffers trusts the length of a list, so a damaged one would keep it busy for billions of items. */
class CheckedBuffer extends ByteBuffer {
  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    if (length < 0 || 4 * length > this.capacity()) throw new RangeError("a list in its metadata is too long");
    return length;
  }
}

export async function openFrame(path: string): Promise<Frame> {
  const bytes = await openBytes(path, () => true);
  try {
    const within = (at: number, length: number): Promise<Buffer> => {
      if (at < 0 || length < 0 || at + length > bytes.size) throw new RangeError("a part of it lies outside the file");
      return readRange(bytes, at, length);
    };
    const tail = await within(bytes.size - 10, 10);
    if (tail.toString("latin1", 4) !== MAGIC) throw new RangeError("it does not end as an Arrow file does");
    const footerBytes = await within(bytes.size - 10 - tail.readInt32LE(0), tail.readInt32LE(0));
    const footer = Footer.getRootAsFooter(new CheckedBuffer(footerBytes));
    const schema = footer.schema();
    if (!schema) throw new RangeError("it has no schema");
    const { metadata, fields } = Schema.decode(schema, new Map(), footer.version());
    if (!metadata.has("format")) describeFrame(metadata, []);
    const stored = fields.map(fieldOf);
    const batches: Batch[] = [];
    for (let i = 0; i < footer.recordBatchesLength(); i++) {
      const block = footer.recordBatches(i);
      const [headAt, headBytes] = [Number(block?.offset()), Number(block?.metaDataLength())];
      const message = Message.getRootAsMessage(new CheckedBuffer((await within(headAt, headBytes)).subarray(8)));
      if (message.headerType() !== MessageHeader.RecordBatch) throw new RangeError("a block is not a record batch");
      const batch = RecordBatch.decode(message.header(new StoredBatch()), message.version());
      const { length: rows, nodes, buffers, compression } = batch;
      const bodyAt = headAt + headBytes;
      if (
        rows < 0 ||
        buffers.some(({ offset, length }) => offset < 0 || length < 0 || bodyAt + offset + length > bytes.size)
      ) {
        throw new RangeError("a buffer lies outside the file");
      }
      batches.push({ rows, bodyAt, nodes, buffers, codec: compression?.type });
    }
    return {
      path,
      metadata,
      described: describeFrame(metadata, stored),
      stored,
      batches,
      rows: batches.reduce((sum, { rows }) => sum + rows, 0),
    };
  } catch (error) {
    throw explained(error, path);
  } finally {
    bytes.close();
  }
}

function fieldOf({ name, type, metadata }: ArrowField): Field {
  const nested = DataType.isList(type) || DataType.isFixedSizeList(type);
  const leaf: DataType = nested ? type.children[0].type : type;
  let valueType: ValueType | undefined = DataType.isBool(leaf) ? "bool" : DataType.isUtf8(leaf) ? "string" : undefined;
  if (DataType.isInt(leaf)) valueType = `${leaf.isSigned ? "int" : "uint"}${leaf.bitWidth}`;
  if (DataType.isFloat(leaf) && leaf.precision > 0) valueType = leaf.precision === 1 ? "float32" : "float64";
  if (!valueType || !ARRAY_TYPES[valueType]) {
    throw new InputError(`column ${name} has the Arrow type ${type}, which baryframe does not write`, {
      fix: "Use the frame as it was written.",
    });
  }
  const shape = DataType.isFixedSizeList(type) ? [type.listSize] : undefined;
  return describeField({ name, type: valueType, list: DataType.isList(type) || undefined, shape }, metadata);
}

/** The frame's batches, with only the wanted columns decompressed. */
export async function* frameChunks(frame: Frame, wanted: readonly Field[]): AsyncGenerator<Chunk> {
  const bytes = await openBytes(frame.path, () => true);
  try {
    for (const batch of frame.batches) {
      const columns: Record<string, Column> = {};
      let [node, buffer] = [0, 0];
      for (const field of frame.stored) {
        if (wanted.some(({ name }) => name === field.name)) {
          columns[field.name] = await decodeColumn(bytes, batch, field, node, buffer).catch((error) =>
            Promise.reject(explained(error, frame.path)),
          );
        }
        node += field.list || field.shape ? 2 : 1;
        buffer += (field.list ? 2 : field.shape ? 1 : 0) + (field.type === "string" ? 3 : 2);
      }
      if (batch.rows > 0) yield { length: batch.rows, columns };
    }
  } finally {
    bytes.close();
  }
}

async function decodeColumn(bytes: Bytes, batch: Batch, field: Field, node: number, first: number): Promise<Column> {
  const take = async (index: number, size: number): Promise<ArrayBuffer> => {
    const data = size === 0 ? new Uint8Array() : await bufferOf(bytes, batch, index);
    if (data.length < size) throw new RangeError(`column ${field.name} is too short`);
    return new Uint8Array(data.subarray(0, size)).buffer;
  };
  const bits = async (index: number, count: number): Promise<Uint8Array> => {
    const packed = new Uint8Array(await take(index, Math.ceil(count / 8)));
    return new Uint8Array(count).map((_, i) => (packed[i >> 3] >> (i & 7)) & 1);
  };
  const offsetsAt = async (index: number, count: number): Promise<Int32Array> => {
    const offsets = new Int32Array(await take(index, 4 * (count + 1)));
    if (offsets.some((offset, i) => offset < (offsets[i - 1] ?? 0)))
      throw new RangeError(`column ${field.name} has bad offsets`);
    return offsets;
  };
  const nested = field.list || field.shape !== undefined;
  const width = cellsPerRow(field);
  const offsets = field.list ? await offsetsAt(first + 1, batch.rows) : undefined;
  const [count, leaf] = [offsets?.[batch.rows] ?? batch.rows * width, first + (field.list ? 2 : nested ? 1 : 0)];
  if (field.type === "string") {
    const starts = await offsetsAt(leaf + 1, count);
    return { width, offsets: starts, values: new Uint8Array(await take(leaf + 2, starts[count])) };
  }
  const Type = ARRAY_TYPES[field.type];
  const values: Values =
    field.type === "bool"
      ? await bits(leaf + 1, count)
      : new Type(await take(leaf + 1, count * Type.BYTES_PER_ELEMENT));
  return {
    width,
    offsets,
    values,
    valid: batch.nodes[node + Number(nested)].nullCount > 0 ? await bits(leaf, count) : undefined,
  };
}

async function bufferOf(bytes: Bytes, { bodyAt, buffers, codec }: Batch, index: number): Promise<Uint8Array> {
  const stored = await readRange(bytes, bodyAt + buffers[index].offset, buffers[index].length);
  if (codec === undefined) return stored;
  const [size, packed] = [Number(stored.readBigInt64LE(0)), stored.subarray(8)];
  if (size === -1) return packed;
  if (size < 0 || size > MAX_BUFFER_BYTES) throw new RangeError(`a buffer claims ${size} bytes`);
  return (codec === CODECS.zstd.id ? CODECS.zstd : CODECS.lz4).decompress(packed, size);
}
