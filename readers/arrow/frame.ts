import type { Block } from "apache-arrow/fb/block";
import { DictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import { Footer } from "apache-arrow/fb/footer";
import { Message } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch as StoredBatch } from "apache-arrow/fb/record-batch";
import { RecordBatch } from "apache-arrow/ipc/metadata/message";
import { type Field as ArrowField, Schema } from "apache-arrow/schema";
import { DataType } from "apache-arrow/type";
import { ByteBuffer } from "flatbuffers";
import { InputError } from "../../src/errors.js";
import { type Column, type Field, stringColumn } from "../../src/model/columns.js";
import { type Described, describeFrame, FRAME_FORMAT, type Metadata } from "../../src/model/frame-format.js";
import { concatColumn } from "../../src/model/rows.js";
import type { Chunk } from "../../src/model/stream.js";
import { openBytes, readRange } from "../bytes.js";
import { requireFewColumns } from "../limits.js";
import { type Batch, decodeColumn, fieldOf, lookUp, passOver, valueTypeOf } from "./columns.js";
import { checkDescribed, checkField, checkMetadata } from "./metadata.js";

const MAGIC = "ARROW1";

/** One frame's layout. The file is open only while it is being read. */
export interface Frame {
  readonly path: string;
  readonly metadata: Metadata;
  /** Of a file that baryframe did not write, only a table's columns. */
  readonly described: Described;
  readonly stored: readonly Field[];
  /** Every column of the file, those of a type that is not read included. */
  readonly arrowFields: readonly ArrowField[];
  readonly batches: readonly Batch[];
  readonly dictionaries: readonly Batch[];
  readonly rows: number;
}

/** Flatbuffers and JSON fail in many ways on damaged bytes, and all mean the same to a user. */
function explained(error: unknown, path: string): unknown {
  if (error instanceof InputError) return new InputError(error.found, { ...error.context, file: path });
  const isWorded = !(error instanceof TypeError || error instanceof SyntaxError);
  const cause = isWorded ? (error as Error).message : "its metadata is malformed";
  return new InputError(`the frame is truncated or damaged (${cause})`, {
    file: path,
    fix: "Run its job again with --force.",
  });
}

/** Flatbuffers trusts the length of a list and where it points, so damage could keep it busy for billions of items. */
class CheckedBuffer extends ByteBuffer {
  private steps = 0;

  override __indirect(offset: number): number {
    if (++this.steps > this.capacity()) throw new RangeError("its metadata refers to itself");
    return super.__indirect(offset);
  }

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
    requireFewColumns(schema.fieldsLength());
    const { metadata, fields } = Schema.decode(schema, new Map(), footer.version());
    for (const field of fields) checkField(field);
    if (new Set(fields.map(({ name }) => name)).size < fields.length)
      throw new InputError("two columns have the same name", { fix: "Rename one." });
    const stored = fields.flatMap((field) => fieldOf(field) ?? []);
    const batchAt = async (block: Block | null, kind: MessageHeader): Promise<Batch> => {
      const [headAt, headBytes] = [Number(block?.offset()), Number(block?.metaDataLength())];
      const message = Message.getRootAsMessage(new CheckedBuffer((await within(headAt, headBytes)).subarray(8)));
      if (message.headerType() !== kind) throw new RangeError("a block is not a record batch");
      const dictionary: DictionaryBatch | undefined =
        kind === MessageHeader.DictionaryBatch ? message.header(new DictionaryBatch()) : undefined;
      const batch = RecordBatch.decode(dictionary?.data() ?? message.header(new StoredBatch()), message.version());
      const { length: rows, nodes, buffers, compression, variadicBufferCounts: viewBuffers } = batch;
      const bodyAt = headAt + headBytes;
      if (
        rows < 0 ||
        buffers.some(({ offset, length }) => offset < 0 || length < 0 || bodyAt + offset + length > bytes.size)
      ) {
        throw new RangeError("a buffer lies outside the file");
      }
      if (nodes[0]?.length !== rows && (rows > 0 || nodes.length > 0))
        throw new RangeError("a batch states two different lengths");
      if (viewBuffers.some((count) => count < 0 || count > buffers.length))
        throw new RangeError("a batch lacks some of its buffers");
      return { rows, bodyAt, nodes, buffers, viewBuffers, codec: compression?.type, id: Number(dictionary?.id()) };
    };
    const [batches, dictionaries]: Batch[][] = [[], []];
    for (let i = 0; i < footer.recordBatchesLength(); i++)
      batches.push(await batchAt(footer.recordBatches(i), MessageHeader.RecordBatch));
    for (let i = 0; i < footer.dictionariesLength(); i++)
      dictionaries.push(await batchAt(footer.dictionaries(i), MessageHeader.DictionaryBatch));
    const isOurs = metadata.get("format")?.startsWith("baryframe/");
    if (metadata.get("format") === FRAME_FORMAT) checkMetadata(metadata);
    if (isOurs && stored.length < fields.length)
      throw new RangeError("a column has a type that baryframe does not write");
    const plain: Described = { kind: "table", header: { fields: stored, source: { file: "" }, history: [] } };
    const described = isOurs ? describeFrame(metadata, stored) : plain;
    const rows = batches.reduce((sum, batch) => sum + batch.rows, 0);
    checkDescribed(described, rows);
    return {
      path,
      metadata,
      described,
      arrowFields: fields,
      dictionaries,
      stored,
      batches,
      rows,
    };
  } catch (error) {
    throw explained(error, path);
  } finally {
    bytes.close();
  }
}

/** The frame's batches, with only the wanted columns decompressed. */
export async function* frameChunks(frame: Frame, wanted: readonly Field[]): AsyncGenerator<Chunk> {
  const bytes = await openBytes(frame.path, () => true);
  try {
    const dictionaries = new Map<number, Column>();
    const byName = new Map(wanted.map((field) => [field.name, field]));
    for (const batch of frame.batches) {
      const columns: Record<string, Column> = {};
      const place = { node: 0, buffer: 0, view: 0 };
      for (const { name, type } of frame.arrowFields) {
        const field = byName.get(name);
        if (field && DataType.isDictionary(type)) {
          const parts = frame.dictionaries.filter(({ id }) => id === type.id);
          const decoding = (part: Batch): Promise<Column> =>
            decodeColumn(bytes, part, field, type.dictionary, { node: 0, buffer: 0, view: 0 });
          const words =
            dictionaries.get(type.id) ?? concatColumn([stringColumn([]), ...(await Promise.all(parts.map(decoding)))]);
          dictionaries.set(type.id, words);
          columns[name] = lookUp(
            words,
            await decodeColumn(bytes, batch, { name, type: valueTypeOf(type.indices) ?? "int32" }, type.indices, place),
          );
        } else if (field) columns[name] = await decodeColumn(bytes, batch, field, type, place);
        passOver(type, batch, place);
      }
      if (batch.rows > 0) yield { length: batch.rows, columns };
    }
  } catch (error) {
    throw explained(error, frame.path);
  } finally {
    bytes.close();
  }
}
