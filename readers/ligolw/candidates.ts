// The coincidences of a search as one table, with a row for each and columns for each instrument.
import { InputError, quote } from "../../src/errors.js";
import { type Column, type Field, stringColumn } from "../../src/model/columns.js";
import { faultAt } from "../../src/model/ligolw.js";
import type { Chunk } from "../../src/model/stream.js";
import type { Outline } from "./outline.js";
import { type Records, readRecords } from "./records.js";

const OF_TRIGGER = ["snr", "chisq", "chisq_dof", "coa_phase", "end_time", "end_time_ns"];
const OF_TEMPLATE = ["template_id", "Gamma0", "template_duration", "mass1", "mass2", "spin1z", "spin2z"];

export async function joinCandidates(outline: Outline): Promise<{ fields: Field[]; chunk: Chunk }> {
  const triggers = await readRecords(outline, "sngl_inspiral", ["event_id", "ifo"], [...OF_TRIGGER, ...OF_TEMPLATE]);
  const links = await readRecords(outline, "coinc_event_map", ["coinc_event_id", "event_id", "table_name"]);
  if (!triggers || !links) {
    throw new InputError("candidates are made from the tables sngl_inspiral and coinc_event_map, and one is missing", {
      fix: "Check the path, or name a table.",
    });
  }
  const members = membersOf(triggers, links);
  const coincidences = [...members.values()];
  const offsets = await offsetsOf(outline);
  const instruments = new Set([...coincidences, ...offsets.values()].flatMap((each) => [...each.keys()]));
  const fields: Field[] = [{ name: "coinc_event_id", type: "string" }];
  const columns: Record<string, Column> = { coinc_event_id: stringColumn([...members.keys()]) };
  function add(name: string, numbers: readonly number[]): void {
    fields.push({ name, type: "float64" });
    const valid = numbers.some(Number.isNaN) ? Uint8Array.from(numbers, (value) => +!Number.isNaN(value)) : undefined;
    columns[name] = { values: Float64Array.from(numbers), valid };
  }
  for (const name of OF_TEMPLATE.filter(triggers.has)) {
    add(
      name,
      coincidences.map(([[, row]]) => triggers.number(name, row)),
    );
  }
  for (const instrument of [...instruments].sort()) {
    const rows = coincidences.map((each) => each.get(instrument));
    for (const name of OF_TRIGGER.filter(triggers.has)) {
      add(
        `${instrument}_${name}`,
        rows.map((row) => (row === undefined ? Number.NaN : triggers.number(name, row))),
      );
    }
    const slides = [...members.keys()].map((id) => offsets.get(id)?.get(instrument) ?? 0);
    if (slides.some((offset) => offset !== 0)) add(`${instrument}_offset`, slides);
  }
  return { fields, chunk: { length: members.size, columns } };
}

/** By coincidence and instrument, the row of the trigger. */
function membersOf(triggers: Records, links: Records): Map<string, Map<string, number>> {
  const rows = new Map(Array.from({ length: triggers.length }, (_, row) => [triggers.text("event_id", row), row]));
  if (rows.size < triggers.length) throw faultAt(triggers.node, "two triggers have one event_id", "Number them anew.");
  const members = new Map<string, Map<string, number>>();
  const injections = new Set<string>();
  for (let link = 0; link < links.length; link++) {
    const [id, event] = [links.text("coinc_event_id", link), links.text("event_id", link)];
    if (links.text("table_name", link) !== "sngl_inspiral") {
      injections.add(id);
      continue;
    }
    const row = rows.get(event);
    if (row === undefined) throw faultAt(links.node, `there is no trigger with the event_id ${quote(event)}`);
    members.set(id, members.get(id) ?? new Map());
    const ifo = triggers.text("ifo", row);
    if (members.get(id)?.has(ifo)) members.get(id)?.set("", row);
    members.get(id)?.set(ifo, row);
  }
  // A coincidence with a member from another table ties an injection to what found it, and is no candidate.
  for (const id of injections) members.delete(id);
  for (const [id, each] of members) {
    if (each.has("")) throw faultAt(links.node, `coincidence ${quote(id)} lacks an ifo, or has two triggers of one`);
  }
  return members;
}

/** By coincidence and instrument, the seconds that its time slide adds. */
async function offsetsOf(outline: Outline): Promise<Map<string, Map<string, number>>> {
  const slides = await readRecords(outline, "time_slide", ["time_slide_id", "instrument", "offset"]);
  const events = slides && (await readRecords(outline, "coinc_event", ["coinc_event_id", "time_slide_id"]));
  if (!slides || !events) return new Map();
  const byId = new Map<string, Map<string, number>>();
  for (let row = 0; row < slides.length; row++) {
    const id = slides.text("time_slide_id", row);
    byId.set(id, (byId.get(id) ?? new Map()).set(slides.text("instrument", row), slides.number("offset", row)));
  }
  return new Map(
    Array.from({ length: events.length }, (_, row) => [
      events.text("coinc_event_id", row),
      byId.get(events.text("time_slide_id", row)) ?? new Map(),
    ]),
  );
}
