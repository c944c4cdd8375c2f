import { OpenFile } from "../bytes.js";
import { FitsTable } from "./table.js";
import type { Seconds, TimeColumn } from "./time-column.js";

/** Memory for one sorted run, keys included, and for all the buffers of the merge. */
const RUN_BYTES = 24 * 2 ** 20;
const KEY_BYTES = 32;

interface Run {
  at: number;
  rowsLeft: number;
  data: Uint8Array;
  keys: Seconds;
  row: number;
  readonly order: number;
}

/** Null times go last. */
function keysOf(time: TimeColumn, data: Uint8Array, count: number): Seconds {
  const { high, low } = time.seconds({ data, count, firstRow: 0 });
  for (let i = 0; i < count; i++) if (!Number.isFinite(high[i])) high[i] = Number.MAX_VALUE;
  return { high, low };
}

function copyRow(from: Uint8Array, row: number, to: Uint8Array, place: number, rowBytes: number): void {
  if (rowBytes > 48) to.set(from.subarray(row * rowBytes, (row + 1) * rowBytes), place * rowBytes);
  else for (let i = 0, a = row * rowBytes, b = place * rowBytes; i < rowBytes; i++) to[b + i] = from[a + i];
}

/** The table with its rows in time order, through temporary files. Rows with equal times keep their order. */
export async function sortedByTime(
  table: FitsTable,
  time: TimeColumn,
  signal?: AbortSignal,
  runBytes: number = RUN_BYTES,
): Promise<{ table: FitsTable; close(): void }> {
  const { rowBytes, rows } = table;
  const runRows = Math.max(1, Math.min(rows, Math.floor(runBytes / (2 * rowBytes + KEY_BYTES))));
  let spool = OpenFile.temporary();
  try {
    const [data, ordered] = [0, 1].map(() => new Uint8Array(runRows * rowBytes));
    const runs: Run[] = [];
    for (let first = 0; first < rows; first += runRows) {
      signal?.throwIfAborted();
      const count = Math.min(runRows, rows - first);
      await table.file.bytes.read(data.subarray(0, count * rowBytes), table.hdu.dataAt + first * rowBytes);
      const { high, low } = keysOf(time, data, count);
      const order = new Uint32Array(count).map((_, row) => row);
      order.sort((a, b) => high[a] - high[b] || (low ? low[a] - low[b] : 0) || a - b);
      for (let place = 0; place < count; place++) copyRow(data, order[place], ordered, place, rowBytes);
      runs.push({
        at: spool.size,
        rowsLeft: count,
        data: new Uint8Array(),
        keys: { high: new Float64Array() },
        row: 0,
        order: first,
      });
      await spool.append(ordered.subarray(0, count * rowBytes));
    }
    if (runs.length > 1) {
      const merged = await merge(spool, runs, time, rowBytes, ordered, signal);
      spool.close();
      spool = merged;
    }
  } catch (error) {
    spool.close();
    throw error;
  }
  return { table: new FitsTable(table.file, table.hdu, spool), close: () => spool.close() };
}

async function merge(
  spool: OpenFile,
  heap: Run[],
  time: TimeColumn,
  rowBytes: number,
  output: Uint8Array,
  signal?: AbortSignal,
): Promise<OpenFile> {
  const bufferRows = Math.ceil(output.length / rowBytes / heap.length);
  const refill = async (run: Run): Promise<void> => {
    const count = Math.min(bufferRows, run.rowsLeft);
    if (run.data.length !== count * rowBytes) run.data = new Uint8Array(count * rowBytes);
    await spool.read(run.data, run.at);
    Object.assign(run, {
      at: run.at + run.data.length,
      rowsLeft: run.rowsLeft - count,
      keys: keysOf(time, run.data, count),
      row: 0,
    });
  };
  const compare = (a: Run, b: Run): number =>
    a.keys.high[a.row] - b.keys.high[b.row] ||
    (a.keys.low?.[a.row] ?? 0) - (b.keys.low?.[b.row] ?? 0) ||
    a.order - b.order;

  const merged = OpenFile.temporary();
  try {
    for (const run of heap) await refill(run);
    heap.sort(compare);
    for (let place = 0; heap.length > 0; ) {
      const [run] = heap;
      copyRow(run.data, run.row++, output, place++, rowBytes);
      if (run.row === run.keys.high.length) {
        if (run.rowsLeft > 0) await refill(run);
        else heap[0] = heap[heap.length - 1];
        if (run.row > 0) heap.pop();
      }
      siftDown(heap, compare);
      if (place * rowBytes < output.length && heap.length > 0) continue;
      signal?.throwIfAborted();
      await merged.append(output.subarray(0, place * rowBytes));
      place = 0;
    }
  } catch (error) {
    merged.close();
    throw error;
  }
  return merged;
}

function siftDown(heap: Run[], compare: (a: Run, b: Run) => number): void {
  for (let parent = 0, child = 1; child < heap.length; parent = child, child = 2 * parent + 1) {
    if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
    if (compare(heap[parent], heap[child]) <= 0) return;
    const moved = heap[parent];
    heap[parent] = heap[child];
    heap[child] = moved;
  }
}
