import { takeTimed } from "../../src/model/chunks.js";
import { type Column, numbers } from "../../src/model/columns.js";
import type { TimeHeader } from "../../src/model/header.js";
import { mapChunks } from "../../src/model/loans.js";
import { rowsOf } from "../../src/model/rows.js";
import type { Chunk, EventStream, TimedChunk } from "../../src/model/stream.js";
import { IntervalSet } from "../../src/time/intervals.js";
import { chosenFields } from "../options.js";
import { sampleBarytime } from "./barytime.js";
import type { FitsColumn } from "./columns.js";
import { type WordField, wordFields } from "./rxte-descriptors.js";
import type { FitsTable } from "./table.js";
import type { TimedTable } from "./timed-table.js";

export async function readEvents({
  table,
  rules,
  rows,
  header: common,
  goodTime,
  account,
  options,
}: TimedTable): Promise<EventStream> {
  const word = eventWord(table);
  const pattern = word && table.keywords.text(`TEVTB${word.number}`);
  const packed =
    word?.field.bits && pattern
      ? wordFields(pattern, word.field.bits).filter(({ field }) => !table.find(field.name))
      : [];
  const stored = table.columns.filter((column) => column !== rows.time.column);
  const full: TimeHeader = {
    ...common,
    fields: [...stored, ...packed].map(({ field }) =>
      field.name === "time_ns" ? { ...field, name: "time_ns_input" } : field,
    ),
    goodTime: goodTime ?? IntervalSet.of(rows.span ? [rows.span] : []),
    goodTimeIs: goodTime ? "stated" : "applied",
    goodTimeAssumed: !goodTime,
    maxRows: table.rows,
  };
  if (!goodTime && table.rows > 0 && options.gti) {
    account.warn(
      "There is no GTI table, so every photon is good and the exposure runs from the first to the last.",
      "no-gti",
    );
  }
  if (table.rows === 0) account.warn("The input has no events.");

  const fields = chosenFields(full, options.columns);
  const wanted = (name: string): boolean =>
    fields.some((field) => field.name === (name === "time_ns" ? "time_ns_input" : name));
  const columns = stored.filter((column) => wanted(column.field.name) || column === word);
  const unpacked = packed.filter(({ field }) => wanted(field.name));
  const own = table.find("BARYTIME");
  const barytime =
    own && wanted(own.field.name) && rules.place === "local"
      ? await sampleBarytime(rows, own, rules.missionTime, full.goodTime)
      : undefined;

  const untimed = ({ length }: Chunk): void => {
    account.read(length);
    account.drop("no-time", length);
  };
  const chunks = mapChunks(rows.chunks(columns, untimed), (all) => {
    account.read(all.length);
    const chunk = word ? photonsOf(all, word) : all;
    account.drop("not-a-photon", all.length - chunk.length);
    const extra = word ? unpacked.map((each) => [each.field.name, unpack(chunk.columns[word.field.name], each)]) : [];
    if (chunk.columns.time_ns) extra.push(["time_ns_input", chunk.columns.time_ns]);
    return chunk.length > 0 ? { ...chunk, columns: { ...chunk.columns, ...Object.fromEntries(extra) } } : undefined;
  });
  return { kind: "events", header: { ...full, fields, barytime }, account, chunks };
}

/** RXTE's event word, whose first bit is 1 for a photon and 0 for a clock or status marker. */
function eventWord(table: FitsTable): FitsColumn | undefined {
  const word = table.find("Event");
  const described = word && table.keywords.text(`TEVTB${word.number}`)?.includes("M[1]{1}");
  const hexte = table.keywords.upper("INSTRUME")?.startsWith("HEXTE");
  const marked = described || (table.hdu.name.toUpperCase() === "XTE_SE" && !hexte);
  return marked && word && !word.field.list && (word.code === "X" || word.code === "B") ? word : undefined;
}

function photonsOf(chunk: TimedChunk, { field, code }: FitsColumn): TimedChunk {
  const column = chunk.columns[field.name];
  const [words, width, shift] = [numbers(column), column.width ?? 1, code === "B" ? 7 : (field.bits ?? 1) - 1];
  const mask = new Uint8Array(chunk.length);
  for (let row = 0; row < mask.length; row++) mask[row] = words[row * width] >>> shift;
  return mask.includes(0) ? takeTimed(chunk, rowsOf(mask)) : chunk;
}

function unpack(column: Column, { shift, table }: WordField): Column {
  const words = numbers(column);
  const values = new Uint8Array(words.length);
  for (let row = 0; row < values.length; row++) values[row] = table[(words[row] >>> shift) & (table.length - 1)];
  return { values };
}
