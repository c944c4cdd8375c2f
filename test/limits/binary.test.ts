// Each limit of docs/limits.md on a binary format, through the built command.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { loadHdf5 } from "../../readers/hdf5/library.js";
import { CODECS } from "../../src/codecs.js";
import { folderWith } from "../support/files.js";
import { fits, gtiTable, hdu, TIME_CARDS, table } from "../support/fits.js";
import { tenPhotons } from "../support/jobs.js";
import { events, range, seeded } from "../support/streams.js";
import { written } from "../writers/samples.js";
import { capped, expectRefused, sparse } from "./support.js";

const photon = (cards, more) => table("EVENTS", { TIME: ["D", [1]] }, { ...TIME_CARDS, ...cards }, more);
const orbitColumns = Object.fromEntries("TIME X Y Z VX VY VZ".split(" ").map((name) => [name, ["B", [0]]]));
/** A file whose last table has this many bytes of data. */
const endingIn = (tables, dataBytes) => sparse(fits(tables), 2880 * (10 + Math.ceil(dataBytes / 2880)));

describe("FITS", () => {
  test("cards in a header", () =>
    expectRefused(/over 144000 cards, the limit/, fits([photon({}, { lines: Array(150_000).fill("HISTORY x") })])));

  test("HDUs", () =>
    expectRefused(
      /over 10000 HDUs, the limit/,
      fits(Array(10_001).fill(hdu({ XTENSION: "IMAGE", BITPIX: 8, NAXIS: 0, PCOUNT: 0, GCOUNT: 1 }))),
    ));

  test("columns", () => expectRefused(/TFIELDS.*999/, fits([photon({ TFIELDS: 1000 })])));

  test("a row", () => expectRefused(/NAXIS1.*67108864/, endingIn([photon({ NAXIS1: 2 ** 30 })], 2 ** 30)));

  test("lists that overlap in the heap", () => {
    const whole = Buffer.from("0010000000000000", "hex");
    const columns = { TIME: ["D", range(2000)], LIST: ["PB", range(2000, () => whole)] };
    return expectRefused(
      /256 MiB, the limit/,
      fits([table("EVENTS", columns, TIME_CARDS, { heap: Buffer.alloc(2 ** 20) })]),
    );
  });

  test("intervals", () =>
    expectRefused(
      /over 5000000 intervals, the limit/,
      endingIn([photon(), gtiTable([[0, 9]], { ...TIME_CARDS, NAXIS2: 1e8 })], 16e8),
    ));

  test("orbit rows", () =>
    expectRefused(
      /over 30000000 rows, the limit/,
      endingIn([table("ORBIT", orbitColumns, { ...TIME_CARDS, NAXIS2: 30_000_001 })], 7 * 30_000_001),
      { name: "a.orb", job: { stages: [{ barycenter: { orbit: "a.orb", ra: 1, dec: 2 } }] } },
    ));
});

describe("gzip", () => {
  const zeros = (mebibytes) => Array(mebibytes / 16).fill(gzipSync(Buffer.alloc(2 ** 24)));

  test("8 MB that inflate to 8 GiB", () =>
    expectRefused(
      /over 500 times their stored size, the limit/,
      Buffer.concat([gzipSync(tenPhotons()), ...zeros(8192)]),
    ));

  test("a smaller file is read whatever its ratio", () => {
    const image = { XTENSION: "IMAGE", BITPIX: 8, NAXIS: 1, NAXIS1: 2 ** 25, PCOUNT: 0, GCOUNT: 1 };
    const folder = folderWith({ input: gzipSync(Buffer.concat([tenPhotons(), hdu(image, Buffer.alloc(2 ** 25))])) });
    expect(capped(folder, "dump", "input").stdout.trim().split("\n")).toHaveLength(11);
  });
});

describe("HDF5", () => {
  /** A dataset that is declared and never written. */
  const declared = (shape) => async (path) => {
    const file = new (await loadHdf5()).File(path, "w");
    const ones = shape.map(() => 1);
    file
      .create_dataset({ name: "x", data: Float64Array.of(1), shape: ones, chunks: ones, maxshape: shape })
      .resize(shape);
    file.close();
  };

  test("inflation", () => expectRefused(/over 2000 times their stored size, the limit/, declared([2 ** 31 - 1])));

  test("a row", () => expectRefused(/1 byte to 128 MiB/, declared([1, 2 ** 24 + 1])));

  test("a heap of strings in which the library would never come to an end", () =>
    expectRefused(/cannot be read/, async (path) => {
      const file = new (await loadHdf5()).File(path, "w");
      file.create_dataset({ name: "x", data: ["a", "b"] });
      file.close();
      const content = readFileSync(path);
      content.writeUInt32LE(200, content.indexOf("GCOL") + 24);
      writeFileSync(path, content);
    }));
});

describe("Arrow", () => {
  test("columns", () => {
    const columns = Object.fromEntries(range(10_001, (i) => [`c${i}`, Int8Array.of(1)]));
    return expectRefused(/over 10000 columns, the limit/, tableToIPC(tableFromArrays(columns), "file"));
  });

  /** A frame, and the place of an LZ4 buffer of a mebibyte in it. */
  async function frame() {
    const random = seeded(1);
    const note = range(2 ** 17, () => random().toString(36).slice(2, 10).padEnd(8)).join("");
    const content = readFileSync(
      (await written(events({ times: [0], good: [], columns: { NOTE: ["string", [note]] } }))).path,
    );
    return [content, content.indexOf(Buffer.from("000010000000000004224d18", "hex"))];
  }

  test("a buffer that claims too much", async () => {
    const [content, at] = await frame();
    content.writeBigInt64LE(2n ** 31n, at);
    await expectRefused(/past 1 GiB, the limit/, content);
  });

  test("a buffer that holds more than it claims", async () => {
    const [content, at] = await frame();
    content.set(await CODECS.lz4.compress(new Uint8Array(2 ** 26)), at + 8);
    await expectRefused(/holds more than it claims/, content);
  });
});

describe("output", () => {
  const century = tenPhotons({ gti: [[0, 3e9]] });

  test("larger than the disk", () =>
    expectRefused(/GB before compression, and the disk has/, century, { job: { stages: [{ bin: { dt: 1e-6 } }] } }));

  test("larger than maxGigabytes", () =>
    expectRefused(/24 GB before compression, and maxGigabytes is 1/, century, {
      job: { stages: [{ bin: { dt: 1 } }], write: { maxGigabytes: 1 } },
    }));
});

test("a segment far longer than the data gives an empty spectrum under the caps", () => {
  const job = { input: "input", stages: [{ bin: { dt: 0.25 } }, { spectrum: { segment: 1e6 } }] };
  const folder = folderWith({ input: tenPhotons(), "job.json": JSON.stringify(job) });
  expect(capped(folder, "run", "job.json")).toMatchObject({ status: 0, stderr: expect.stringMatching(/is empty/) });
});
