import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { read } from "../readers/index.js";
import { numbers } from "../src/model/columns.js";

/** The peer's light curves, each with the place of its first bin on the grid from the GPS epoch. */
function peerCurves(folder: string): { first: number; counts: Uint32Array }[] {
  return readdirSync(folder).flatMap((name) => {
    const first = /^counts(\d+)\.npy$/.exec(name)?.[1];
    if (!first) return [];
    const file = readFileSync(join(folder, name));
    const counts = new Uint32Array(new Uint8Array(file.subarray(10 + file.readUInt16LE(8))).buffer);
    return [{ first: Number(first), counts }];
  });
}

/** The photons in our frames and the peer's, and how many the two put in different bins. */
export async function compare(frames: string, peer: string): Promise<{ ours: number; theirs: number; moved: number }> {
  const curves = peerCurves(peer);
  const stream = await read(frames);
  if (stream.kind !== "series") throw new Error(`${frames} is not a series`);
  const { origin, step } = stream.header.grid;
  const theirs = curves.reduce((sum, { counts }) => sum + counts.reduce((a, b) => a + b, 0), 0);
  let [ours, shared] = [0, 0];
  for await (const chunk of stream.chunks) {
    const counts = numbers(chunk.columns.counts);
    const start = Number(origin.div(step).floor() + chunk.index);
    for (const count of counts) ours += count;
    for (const curve of curves) {
      const shift = start - curve.first;
      const end = Math.min(counts.length, curve.counts.length - shift);
      for (let i = Math.max(0, -shift); i < end; i++) shared += Math.min(counts[i], curve.counts[i + shift]);
    }
  }
  return { ours, theirs, moved: ours - shared };
}
