import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { DataType } from "apache-arrow/type";
import { InputError, quote } from "../../src/errors.js";
import { Account } from "../../src/model/account.js";
import { tally } from "../../src/model/chunks.js";
import { TIME_FIELD } from "../../src/model/frame-format.js";
import type { Chunk, SeriesChunk, Stream, TimedChunk } from "../../src/model/stream.js";
import { withTimes } from "../../src/model/time-words.js";
import { IntervalSet, TIME_LIMIT_NS } from "../../src/time/intervals.js";
import { chosenFields, type Input, type ResolvedReadOptions } from "../options.js";
import type { Table } from "../table/table.js";
import { type Frame, frameChunks, openFrame } from "./frame.js";

/** Metadata that differs between the frames of one product. */
const OWN_KEYS = ["start", "good_time_ns"];

export function framesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".arrow"))
    .sort()
    .map((name) => join(folder, name));
}

/** One frame, or all the frames of one product, as a single stream. */
export async function openFrames(path: string, options: ResolvedReadOptions): Promise<Input> {
  const frames: Frame[] = [];
  for (const each of statSync(path).isDirectory() ? framesIn(path) : [path]) frames.push(await openFrame(each));
  if (frames.length === 0) throw noFrames(path);
  if (!frames[0].metadata.get("format")?.startsWith("baryframe/")) return openForeign(frames, options);
  if (options.centerEvents || options.mjdref !== undefined || options.scale) {
    throw new InputError("centerEvents, mjdref and scale are for other input, and a frame's times are settled", {
      file: path,
      fix: "Remove them from `read`.",
    });
  }
  const [{ described, metadata }] = frames;
  const placed = described.kind === "series" ? onOneGrid(frames) : frames.map((frame) => ({ frame, index: 0n }));
  const stranger = frames.find(
    (frame, i) => (i > 0 && described.kind !== "series") || signature(frame) !== signature(frames[0]),
  );
  if (stranger) throw notOneProduct(stranger, frames[0]);

  const totalRows = frames.reduce((sum, frame) => sum + frame.rows, 0);
  const fields =
    described.kind === "events" ? chosenFields(described.header, options.columns) : described.header.fields;
  const timed = described.kind === "events" || described.kind === "bins";
  const account = new Account();
  async function* chunks(): AsyncGenerator<Chunk | SeriesChunk | TimedChunk> {
    let [doneRows, lastNs] = [0, -TIME_LIMIT_NS];
    for (let { frame, index } of placed) {
      for await (const chunk of frameChunks(frame, timed ? [TIME_FIELD, ...fields] : fields)) {
        options.signal?.throwIfAborted();
        account.read(tally(fields, chunk));
        // A writer does not count the rows of a statistic, and here they are the input.
        if ("statistic" in described.header) account.summarize(tally(fields, chunk));
        if (timed) {
          const { time_ns: time, ...columns } = chunk.columns;
          if (!(time?.values instanceof BigInt64Array) || time.values[0] < lastNs) throw disordered(frame);
          if (time.values[chunk.length - 1] >= TIME_LIMIT_NS) throw disordered(frame);
          for (const part of withTimes({ length: chunk.length, columns }, time.values)) {
            if (!isRising(part.timeNs)) throw disordered(frame);
            yield part;
          }
          lastNs = time.values[chunk.length - 1];
        } else yield { ...chunk, index };
        index += BigInt(chunk.length);
        doneRows += chunk.length;
        options.onProgress?.({ doneRows, totalRows });
      }
    }
  }
  const header = {
    ...described.header,
    fields,
    maxRows: totalRows,
    ...(described.kind === "series" && { goodTime: goodTimeOf(frames) }),
  };
  const stream = { kind: described.kind, header, account, chunks: chunks() } as Stream;
  const originalHeader = Object.fromEntries([...metadata].filter(([key]) => key !== "good_time_ns"));
  return { format: "arrow", stream, originalHeader, close: () => undefined };
}

function noFrames(folder: string): InputError {
  const products = existsSync(join(folder, "manifest.json"))
    ? readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory())
    : [];
  const fix =
    products.length > 0
      ? `Name one of its products: ${products.map(({ name }) => join(folder, name)).join(", ")}.`
      : "Name a file or a product's folder. `baryframe init` writes a job for a folder of files.";
  return new InputError("this folder holds no frames", { file: folder, fix });
}

/** Another program's Arrow file says nothing of its times, so it is a plain table unless the job says more. */
async function openForeign([frame, other]: readonly Frame[], options: ResolvedReadOptions): Promise<Input> {
  if (other) throw notOneProduct(other, frame);
  const { path, stored: fields, rows, arrowFields, metadata } = frame;
  const account = new Account();
  const names = new Set(fields.map(({ name }) => name));
  for (const { name, type } of arrowFields) {
    if (!names.has(name)) account.warn(`Column ${quote(name)} is left out: its Arrow type, ${type}, is not read.`);
  }
  const times = arrowFields
    .filter(({ type }) => DataType.isTimestamp(type))
    .map(({ name }) => ({ column: name, format: "unix" }));
  const chunks: Table["chunks"] = (wanted = fields, time) => frameChunks(frame, time ? [...wanted, time] : wanted);
  const isTimed = options.timeColumn ?? options.timeFormat ?? options.timeStep ?? options.header;
  const { tableStream } = await import("../table/stream.js");
  const stream = await tableStream(
    { path, fields, rows, account, times, chunks },
    isTimed ? options : { ...options, kind: options.kind ?? "table" },
  );
  return { format: "arrow", stream, originalHeader: Object.fromEntries(metadata), close: () => undefined };
}

function isRising(timesNs: Float64Array): boolean {
  for (let i = 1; i < timesNs.length; i++) if (timesNs[i] < timesNs[i - 1]) return false;
  return true;
}

function disordered({ path }: Frame): InputError {
  return new InputError("time_ns is missing, out of range or out of order", {
    file: path,
    fix: "The frame has been changed; sort it by time_ns, or make it again.",
  });
}

function signature({ metadata, stored }: Frame): string {
  return JSON.stringify([[...metadata].filter(([key]) => !OWN_KEYS.includes(key)), stored]);
}

function notOneProduct(frame: Frame, first: Frame): InputError {
  return new InputError(`this frame and ${first.path} are not parts of one product`, {
    file: frame.path,
    fix: "Read them as separate inputs, with a glob.",
  });
}

/** The frames in time order, each with the place of its first sample on the first frame's grid. */
function onOneGrid(frames: readonly Frame[]): { frame: Frame; index: bigint }[] {
  const [first] = frames;
  const placed = frames.map((frame) => {
    const [own, shared] = [frame.described, first.described];
    const index =
      own.kind === "series" && shared.kind === "series"
        ? own.header.grid.origin.sub(shared.header.grid.origin).div(shared.header.grid.step)
        : undefined;
    if (!index?.isInteger) throw notOneProduct(frame, first);
    return { frame, index: index.numerator };
  });
  placed.sort((a, b) => Number(a.index - b.index));
  const overlapping = placed.find(
    ({ index }, i) => i > 0 && index < placed[i - 1].index + BigInt(placed[i - 1].frame.rows),
  );
  if (overlapping) throw notOneProduct(overlapping.frame, first);
  return placed;
}

/** A frame states its good time before its end is known, so that is cut to its samples here. */
function goodTimeOf(frames: readonly Frame[]): IntervalSet {
  return IntervalSet.of(
    frames.flatMap(({ described: { kind, header }, rows }) =>
      kind === "series" ? header.goodTime.within(header.grid.edgeNs(0n), header.grid.edgeNs(BigInt(rows))) : [],
    ),
  );
}
