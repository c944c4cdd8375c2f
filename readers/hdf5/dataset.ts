// A dataset as a table, read in slices: h5wasm's heap is 2 GB, and its own decoding makes an object for each row.
import type { Dataset, Metadata } from "h5wasm/node";
import { InputError, quote } from "../../src/errors.js";
import { Account } from "../../src/model/account.js";
import {
  ARRAY_TYPES,
  type Column,
  cellsPerRow,
  type Field,
  stringColumn,
  type ValueType,
} from "../../src/model/columns.js";
import { CHUNK_ROWS, type Chunk } from "../../src/model/stream.js";
import type { Table } from "../table/table.js";
import { decodeBytes } from "../text/blocks.js";
import type { Hdf5File } from "./file.js";

/** H5T_class_t. */
const [INTEGER, FLOAT, STRING, COMPOUND, ENUM, ARRAY] = [0, 1, 3, 6, 8, 10];
const SLICE_BYTES = 2 ** 22;
const MAX_SLICE_BYTES = 2 ** 27;

/** A column, and where it lies in one element of the dataset. */
export interface Member {
  readonly field: Field;
  readonly offset: number;
  readonly size: number;
  readonly leaf: Metadata;
}

function scalarType({ type, size, signed, enum_type }: Metadata): ValueType | undefined {
  if (type === STRING) return "string";
  if (enum_type?.members.FALSE === 0 && enum_type.members.TRUE === 1 && size === 1) return "bool";
  const name =
    type === FLOAT ? `float${8 * size}` : type === INTEGER || type === ENUM ? `${signed ? "" : "u"}int${8 * size}` : "";
  return Object.hasOwn(ARRAY_TYPES, name) ? (name as ValueType) : undefined;
}

/** The columns of an element's type. Those of a type that cannot be read are named in `skipped`. */
export function membersOf(
  type: Metadata,
  name: string,
  skipped: string[] = [],
  offset = 0,
  shape: readonly number[] = [],
): Member[] {
  const size = type.size * shape.reduce((a, b) => a * b, 1);
  const member = (leaf: Metadata, own: Omit<Field, "name">): Member[] => [
    { field: { name: name || "value", ...own }, offset, size, leaf },
  ];
  if (type.type === ARRAY && type.array_type)
    return membersOf(type.array_type, name, skipped, offset, [...(type.array_type.shape ?? []).toReversed(), ...shape]);
  const parts = type.type === COMPOUND ? (type.compound_type?.members ?? []) : [];
  const [real, imaginary] = parts;
  const scalar = scalarType(real ?? type);
  const isPair =
    parts.length === 2 &&
    /^(r,i|re,im|real,imag)$/i.test(`${real.name},${imaginary.name}`) &&
    imaginary.offset === real.size &&
    type.size === 2 * real.size;
  if (isPair && scalar?.startsWith("float") && scalarType(imaginary) === scalar)
    return member(real, { type: scalar, shape: [2, ...shape], complex: true });
  if (parts.length > 0 && shape.length === 0)
    return parts.flatMap((part) =>
      membersOf(part, name ? `${name}.${part.name}` : part.name, skipped, offset + part.offset),
    );
  if (scalar && parts.length === 0) return member(type, { type: scalar, ...(shape.length > 0 && { shape }) });
  skipped.push(name || "value");
  return [];
}

function leavesOf(type: Metadata): Metadata[] {
  const parts = type.compound_type?.members ?? (type.array_type && [type.array_type]);
  return parts?.flatMap(leavesOf) ?? [type];
}

/** The first axis runs over rows, and any others over the cells of a row. */
export async function datasetTable(file: Hdf5File, dataset: Dataset, name = ""): Promise<Table> {
  const { Module } = file.library;
  const { path } = dataset;
  file.checkStorage(dataset);
  const metadata = file.guard(path, () => dataset.metadata);
  const [rows = metadata.shape ? 1 : 0, ...inner] = metadata.shape ?? [];
  const fault = (found: string, fix: string): InputError =>
    new InputError(found, { file: file.path, place: path, fix });
  const skipped: string[] = [];
  const members = membersOf(metadata, name, skipped).map((member) => {
    const shape = [...(member.field.shape ?? []), ...inner.toReversed()];
    return shape.length > 0 ? { ...member, field: { ...member.field, shape } } : member;
  });
  if (members.length === 0)
    throw fault(
      "this dataset's type is not one that is read",
      "Store it as integers, 32- or 64-bit reals, complex numbers or text.",
    );
  const account = new Account();
  if (skipped.length > 0)
    account.warn(`${path}: the type of ${skipped.map(quote).join(", ")} is not one that is read, so it is left out.`);
  const perRow = inner.reduce((a, b) => a * b, 1);
  const rowBytes = perRow * metadata.size;
  if (rowBytes === 0 || rowBytes > MAX_SLICE_BYTES)
    throw fault(
      `a row takes ${rowBytes} bytes, and must take from 1 byte to 128 MiB`,
      "Store it with time along the first axis.",
    );
  // A compressed chunk is inflated whole for every slice that touches it.
  const stored = Math.min(metadata.chunks?.[0] ?? 1, Math.floor(MAX_SLICE_BYTES / rowBytes));
  const sliceRows = stored * Math.max(1, Math.floor(Math.min(CHUNK_ROWS, SLICE_BYTES / rowBytes) / stored));
  // h5wasm turns big-endian numbers around only if nothing else in the element is little-endian.
  const isMixed = leavesOf(metadata).some(({ littleEndian }) => littleEndian);

  function readSlice(first: number, length: number, wanted: readonly Member[]): Chunk {
    const [count, start] = [
      [length, ...inner],
      [first, ...inner.map(() => 0)],
    ].map((sizes) => sizes.map(BigInt));
    const isScalar = metadata.shape?.length === 0;
    const pointer = Module._malloc(length * rowBytes);
    if (pointer === 0) throw new RangeError("out of memory");
    try {
      if (isScalar) Module.get_dataset_data(dataset.file_id, path, null, null, null, BigInt(pointer));
      else
        Module.get_dataset_data(
          dataset.file_id,
          path,
          count,
          start,
          count.map(() => 1n),
          BigInt(pointer),
        );
      const bytes = Module.HEAPU8.subarray(pointer, pointer + length * rowBytes);
      const columns = wanted.map((member) => [
        member.field.name,
        columnOf(member, bytes, metadata.size, Module.HEAPU8, isMixed),
      ]);
      if (!isScalar && members.some(({ leaf }) => leaf.vlen))
        Module.reclaim_vlen_memory_count(dataset.file_id, path, "", BigInt(pointer), count);
      return { length, columns: Object.fromEntries(columns) };
    } finally {
      Module._free(pointer);
    }
  }
  const fields = members.map(({ field }) => field);
  async function* chunks(wanted: readonly Field[] = fields, asText?: Field): AsyncGenerator<Chunk> {
    const chosen = members.filter(
      ({ field }) => field.name === asText?.name || wanted.some((each) => each.name === field.name),
    );
    for (let first = 0; first < rows; first += sliceRows) {
      yield file.guard(`${path}, row ${first + 1}`, () => readSlice(first, Math.min(sliceRows, rows - first), chosen));
    }
  }
  return { path: file.path, fields, rows, account, chunks, placeOf: async (row) => `${path}, row ${row + 1}` };
}

function columnOf(
  { field, offset, size, leaf }: Member,
  bytes: Uint8Array,
  stride: number,
  heap: Uint8Array,
  isMixed: boolean,
): Column {
  const elements = bytes.length / stride;
  const packed = new Uint8Array(elements * size);
  if (size === stride) packed.set(bytes);
  else
    for (let i = 0, to = 0; i < elements; i++)
      for (let at = i * stride + offset, end = at + size; at < end; ) packed[to++] = bytes[at++];
  const width = cellsPerRow(field);
  if (isMixed && !leaf.littleEndian && field.type !== "string") {
    for (let at = 0; at < packed.length; at += leaf.size) packed.subarray(at, at + leaf.size).reverse();
  }
  if (field.type !== "string") return { width, values: new ARRAY_TYPES[field.type](packed.buffer) };
  const pointers = leaf.vlen ? new Uint32Array(packed.buffer) : undefined;
  const texts = Array.from({ length: packed.length / leaf.size }, (_, i) => {
    const text = pointers
      ? heap.subarray(pointers[i], pointers[i] === 0 ? 0 : undefined)
      : packed.subarray(i * leaf.size, (i + 1) * leaf.size);
    const end = text.indexOf(0);
    return decodeBytes(end < 0 ? text : text.subarray(0, end));
  });
  return { ...stringColumn(texts), width };
}
