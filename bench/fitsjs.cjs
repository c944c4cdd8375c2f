// The work of floor.cjs, done through fitsjs. Usage: fitsjs.cjs EVENTS
const { openAsBlob } = require("node:fs");
const { astro } = require("fitsjs");

// fitsjs was made for browsers: it looks for itself in a global, and reads a Blob through FileReader.
globalThis.astro = astro;
globalThis.FileReader = class {
  async readAsArrayBuffer(blob) {
    this.result = await blob.arrayBuffer();
    this.onloadend({ target: this });
  }
};

async function main() {
  const blob = await openAsBlob(process.argv[2]);
  const { data } = (await new Promise((resolve) => new astro.FITS(blob, resolve))).hdus[1];
  // fitsjs takes 8X for three bytes, which would shift every later row.
  data.accessors[data.columns.indexOf("STATUS")] = (view, at) => [view.getUint8(at), at + 1];
  const counts = new Uint32Array(0x10000);
  for (let row = 0; row < data.rows; row += 65_536) {
    const rows = await new Promise((resolve) => data.getRows(row, Math.min(65_536, data.rows - row), resolve));
    for (const { TIME } of rows) counts[TIME & 0xffff]++;
  }
  if (counts.reduce((sum, each) => sum + each) !== data.rows) throw new Error("some rows were not counted");
}

main();
