import { InputError, quote, suggest } from "../../src/errors.js";
import { faultAt } from "../../src/model/ligolw.js";
import { toNs } from "../../src/time/axis.js";
import { type Interval, IntervalSet } from "../../src/time/intervals.js";
import { withOutline } from "./document.js";
import { readRecords } from "./records.js";

/** The segments of one row of segment_definer. */
export interface SegmentFlag {
  readonly instruments: readonly string[];
  readonly name: string;
  readonly version?: number;
  readonly active: IntervalSet;
}

/** The flags of a LIGO_LW file's segment table, with exact GPS times. */
export function readSegmentFlags(path: string): Promise<SegmentFlag[]> {
  return withOutline(path, async (outline) => {
    const optional = ["start_time_ns", "end_time_ns", "segment_def_id"];
    const segments = await readRecords(outline, "segment", ["start_time", "end_time"], optional);
    if (!segments) {
      const fix = "Check the path. A veto definer only names flags, whose segments must be fetched first.";
      throw new InputError("there is no segment table in this file", { fix });
    }
    const definers = await readRecords(outline, "segment_definer", ["segment_def_id"], ["ifos", "name", "version"]);
    const flags = new Map<string, Omit<SegmentFlag, "active"> & { parts: Interval[] }>();
    for (let row = 0; definers && row < definers.length; row++) {
      const version = definers.number("version", row);
      flags.set(definers.text("segment_def_id", row), {
        instruments: definers.text("ifos", row).match(/[A-Z]\d/g) ?? [],
        name: definers.text("name", row),
        version: Number.isNaN(version) ? undefined : version,
        parts: [],
      });
    }
    for (let row = 0; row < segments.length; row++) {
      const [start, stop] = ["start_time", "end_time"].map((column) => {
        const [seconds, nanoseconds] = [segments.number(column, row), segments.number(`${column}_ns`, row) || 0];
        if (Number.isFinite(seconds) && Number.isInteger(nanoseconds)) return toNs(seconds) + BigInt(nanoseconds);
        throw faultAt(segments.node, `segment ${row + 1} has no ${column}`, "Give it in GPS seconds.");
      });
      if (stop < start) throw faultAt(segments.node, `segment ${row + 1} ends before it starts`, "Correct it.");
      const id = segments.text("segment_def_id", row);
      const flag = flags.get(id) ?? { instruments: [], name: id, parts: [] };
      flags.set(id, flag);
      flag.parts.push([start, stop]);
    }
    return [...flags.values()].map(({ parts, ...flag }) => ({ ...flag, active: IntervalSet.of(parts) }));
  });
}

/**
 * The time of one flag, whose versions are joined unless one is named. `wanted` is NAME, IFO:NAME or
 * IFO:NAME:VERSION. Flags may mean opposite things, so different ones are never joined.
 */
export function activeTime(
  flags: readonly SegmentFlag[],
  file: string,
  instrument?: string,
  wanted?: string,
): IntervalSet {
  const label = ({ instruments, name }: SegmentFlag): string => [instruments.join(""), name].filter(Boolean).join(":");
  const chosen = flags.filter((flag) => {
    const fits = !instrument || flag.instruments.length === 0 || flag.instruments.includes(instrument);
    if (wanted === undefined) return fits;
    return (fits && flag.name === wanted) || [label(flag), `${label(flag)}:${flag.version}`].includes(wanted);
  });
  const labels = [...new Set(chosen.map(label))];
  if (labels.length === 1 || flags.length === 0) return IntervalSet.of(chosen.flatMap(({ active }) => [...active]));
  if (labels.length > 1) {
    const shown = labels.slice(0, 20).map(quote).join(", ");
    throw new InputError(`the file has several flags: ${shown}`, {
      file,
      fix: "Name one with `flag`, or keep only one in the file.",
    });
  }
  const found = `there is no flag${wanted ? ` ${quote(wanted)}` : ""}${instrument ? ` for ${instrument}` : ""}`;
  throw new InputError(found, { file, fix: suggest(wanted ?? `${instrument}:`, flags.map(label)) });
}
