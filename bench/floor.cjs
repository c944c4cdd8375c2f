// The least that JavaScript can do with an event file: read it, decode each time and count it into a second.
// Usage: floor.cjs EVENTS. It expects the benchmark's file, whose first table has TIME first.
const { openSync, readSync } = require("node:fs");

const ROWS = 65_536;
const file = openSync(process.argv[2]);
const start = Buffer.alloc(10 * 2880);
readSync(file, start, 0, start.length, 0);
const header = start.toString("latin1", 2880);
const [rowBytes, rows] = [/NAXIS1 += *(\d+)/, /NAXIS2 += *(\d+)/].map((card) => Number(card.exec(header)[1]));
const dataAt = 2880 * (2 + Math.floor(header.indexOf("END".padEnd(80)) / 2880));

function count(view, length, stride, counts) {
  for (let at = 0; at < length; at += stride) counts[view.getFloat64(at) & 0xffff]++;
}

const [view, counts] = [new DataView(new ArrayBuffer(ROWS * rowBytes)), new Uint32Array(0x10000)];
for (let row = 0; row < rows; row += ROWS) {
  count(
    view,
    readSync(file, view, 0, Math.min(ROWS, rows - row) * rowBytes, dataAt + row * rowBytes),
    rowBytes,
    counts,
  );
}
if (counts.reduce((sum, each) => sum + each) !== rows) throw new Error("some rows were not counted");
