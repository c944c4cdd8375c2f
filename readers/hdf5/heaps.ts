// HDF5 walks a global heap, which holds strings, by the sizes of its objects, and never ends if damage makes one zero.
// No call into the library can be interrupted, so each heap is checked as the library reads it.
import { fstatSync, readSync } from "node:fs";

/** HDF5 File Format Specification, section III.E. The heap and each object start with 16 bytes, the size at byte 8. */
const SIGNATURE = Buffer.from("GCOL\x01", "latin1");
const HEAD_BYTES = 16;
/** In WASI's numbering. */
const EIO = 29;

/** The part of Emscripten's file system that the library reads through. */
export interface FileSystem {
  read(stream: { nfd?: number }, heap: Int8Array, at: number, length: number, position?: number): number;
  ErrnoError: new (code: number) => Error;
}

function isSound(descriptor: number, position: number, size: number): boolean {
  if (position + size > fstatSync(descriptor).size) return false;
  const heap = Buffer.alloc(size);
  readSync(descriptor, heap, 0, size, position);
  for (let at = HEAD_BYTES; at + HEAD_BYTES <= size; ) {
    const [isFree, length] = [heap.readUInt16LE(at) === 0, heap.readUInt32LE(at + 8)];
    const step = isFree ? length : HEAD_BYTES + 8 * Math.ceil(length / 8);
    at += step;
    if (step < HEAD_BYTES || at > size) return false;
  }
  return true;
}

/** Makes the read of a damaged heap fail, which the library then reports like any other damage. */
export function checkHeapsOn(files: FileSystem): void {
  const read = files.read.bind(files);
  files.read = (stream, heap, at, length, position) => {
    const count = read(stream, heap, at, length, position);
    if (count < HEAD_BYTES || stream.nfd === undefined || position === undefined) return count;
    const head = Buffer.from(heap.buffer, heap.byteOffset + at, HEAD_BYTES);
    const isHeap = SIGNATURE.compare(head, 0, SIGNATURE.length) === 0;
    if (isHeap && !isSound(stream.nfd, position, head.readUInt32LE(8))) throw new files.ErrnoError(EIO);
    return count;
  };
}
