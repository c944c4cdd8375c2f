// For stages whose result has no time axis.
import { sliceChunk } from "../../model/chunks.js";
import type { Field } from "../../model/columns.js";
import { type SeriesHeader, type Step, type TableHeader, withStep } from "../../model/header.js";
import { CHUNK_ROWS, type Chunk } from "../../model/stream.js";

export function untimedHeader(
  { source, history, scale, place, corrections }: SeriesHeader,
  stage: string,
  options: Step["options"],
  fields: readonly Field[],
): TableHeader {
  return withStep({ fields, source, history, scale, place, corrections }, stage, options);
}

export function* inChunks(whole: Chunk): Generator<Chunk> {
  for (let from = 0; from < whole.length; from += CHUNK_ROWS) {
    yield sliceChunk(whole, from, Math.min(whole.length, from + CHUNK_ROWS));
  }
}
