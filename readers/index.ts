import { statSync } from "node:fs";
import { InputError, quote } from "../src/errors.js";
import { type Chunk, type EventStream, isTimed, type Stream, type TimedStream } from "../src/model/stream.js";
import { parseOptions } from "../src/stages/options.js";
import { openBytes, readRange } from "./bytes.js";
import { isFits, scanFits } from "./fits/file.js";
import { openFitsInput } from "./fits/index.js";
import { type Input, type ReadOptions, type ResolvedReadOptions, readSchema } from "./options.js";

// Freeing one large block makes glibc keep freed memory. Otherwise it returns each chunk's pages to the system and
// faults them in again, which costs a quarter of a run. The block is never touched, so it takes no memory itself.
new ArrayBuffer(31 * 2 ** 20);

function isArrow(start: Buffer): boolean {
  return start.toString("latin1", 0, 6) === "ARROW1";
}

/** Opens a FITS file (plain or gzipped), a frame, or a product's folder of frames. */
export async function openInput(path: string, given: ReadOptions = {}): Promise<Input> {
  const { columns, order, chunkRows, signal, onProgress, ...rest } = given;
  const options: ResolvedReadOptions = {
    ...parseOptions("read", readSchema, rest),
    columns,
    order,
    chunkRows,
    signal,
    onProgress,
  };
  signal?.throwIfAborted();
  const frames = async (): Promise<Input> => (await import("./arrow/index.js")).openFrames(path, options);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return frames();

  const bytes = await openBytes(path, (start) => isFits(start) || isArrow(start), signal);
  try {
    const start = await readRange(bytes, 0, Math.min(bytes.size, 20));
    const format =
      options.format !== "auto" ? options.format : isFits(start) ? "fits" : isArrow(start) ? "arrow" : undefined;
    if (format === "fits") return await openFitsInput(await scanFits(path, bytes), options);
    if (!format) {
      const found =
        bytes.size === 0
          ? "the file is empty"
          : `this is neither FITS nor an Arrow frame: it starts with ${quote(start.toString("latin1"))}`;
      throw new InputError(found, {
        file: path,
        fix: "Check the path, and that the download is whole. Of compressed files, only gzip is read.",
      });
    }
  } catch (error) {
    bytes.close();
    throw error;
  }
  bytes.close();
  return frames();
}

/** Any input as a stream. Check its `kind`, or use readEvents or readTimed. */
export async function read(path: string, options: ReadOptions = {}): Promise<Stream> {
  return closing(await openInput(path, options));
}

export async function readEvents(path: string, options: ReadOptions = {}): Promise<EventStream> {
  return readKind(path, options, "events", (stream) => stream.kind === "events");
}

/** Events, a series or a light curve. */
export async function readTimed(path: string, options: ReadOptions = {}): Promise<TimedStream> {
  return readKind(path, options, "data with times", isTimed);
}

async function readKind<S extends Stream>(
  path: string,
  options: ReadOptions,
  what: string,
  fits: (stream: Stream) => stream is S,
): Promise<S> {
  const input = await openInput(path, options);
  const stream = closing(input);
  if (fits(stream)) return stream;
  input.close();
  throw new InputError(`this file holds ${stream.kind}, not ${what}`, { file: path, fix: "Open it with read()." });
}

function closing({ stream, close }: Input): Stream {
  async function* chunks(): AsyncGenerator<Chunk> {
    try {
      yield* stream.chunks;
    } finally {
      close();
    }
  }
  return { ...stream, chunks: chunks() } as Stream;
}
