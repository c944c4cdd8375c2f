import { rm } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { cellsPerRow, type Field, type Values } from "../../src/model/columns.js";
import { type Cards, headerBytes } from "../../writers/fits/cards.js";
import { TableWriter } from "../../writers/fits/table.js";
import type { Destination } from "../../writers/options.js";
import { OutputFile } from "../../writers/output-file.js";

export interface Table {
  readonly cards: Cards;
  readonly fields: readonly Field[];
  /** Rows in blocks, each with an array for every field. */
  readonly blocks: Iterable<readonly Values[]>;
}

/** Start and stop, in mission seconds. */
export type Span = readonly [number, number];

export function seconds(name: string): Field {
  return { name, type: "float64", unit: "s" };
}

export function gtiTable(spans: readonly Span[], cards: Cards): Table {
  return {
    cards: { EXTNAME: "GTI", HDUCLASS: "OGIP", HDUCLAS1: "GTI", ...cards },
    fields: [seconds("START"), seconds("STOP")],
    blocks: [[0, 1].map((side) => Float64Array.from(spans, (span) => span[side]))],
  };
}

export async function writeTables(path: string, tables: readonly Table[]): Promise<void> {
  const destination: Destination = {
    create: () => OutputFile.create(dirname(path)),
    async finish(file, name, rows) {
      await rm(path, { force: true });
      await file.finish(name, rows);
    },
  };
  const file = await destination.create();
  const primary = { SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true, ORIGIN: "SYNTHETIC, from baryframe's generator" };
  await file.append([headerBytes(primary)]);
  for (const { cards, fields, blocks } of tables) {
    const table = await new TableWriter(file, destination, fields, () => cards).open();
    for (const arrays of blocks) {
      const columns = Object.fromEntries(fields.map(({ name }, i) => [name, { values: arrays[i] }]));
      await table.add({ length: arrays[0].length / cellsPerRow(fields[0]), columns });
    }
    await table.close();
  }
  await destination.finish(file, basename(path), 0);
}
