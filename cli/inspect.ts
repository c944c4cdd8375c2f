import type { CommandModule } from "yargs";
import type { ColumnSummary, Inspection, SpanSummary } from "../pipelines/inspect.js";
import { type CommonFlags, tableFlag } from "./flags.js";
import { aligned, counted, print, printNote } from "./print.js";

interface Flags extends CommonFlags {
  file: string;
  table?: string | number;
  json?: boolean;
}

export const inspectCommand: CommandModule<CommonFlags, Flags> = {
  command: "inspect <file>",
  describe: "Show what a file is, and a job to start from",
  builder: (command) =>
    command
      .positional("file", { type: "string", demandOption: true })
      .options({ table: tableFlag, json: { type: "boolean", describe: "Print JSON" } }),
  async handler({ file, table, json }) {
    const found = await (await import("../pipelines/inspect.js")).inspect(file, table);
    for (const warning of found.warnings) printNote(`warning: ${warning}`);
    print(json ? JSON.stringify(found, undefined, 2) : inspectionText(found));
  },
};

function inspectionText(found: Inspection): string {
  const { file, format, kind, tables, columns, job } = found;
  const hdus = tables?.map(({ hdu, name, type, rows, columns }) => [
    String(hdu),
    name,
    type,
    rows === undefined ? "" : counted(rows, "row"),
    columns?.map((column) => column.name).join(", ") ?? "",
  ]);
  const sections = [
    [`${file}: ${[format, kind].filter(Boolean).join(", ")}`, aligned(facts(found), "  ")],
    hdus && ["Tables", aligned(hdus, "  ")],
    columns && ["Columns", aligned(columns.map(columnRow), "  ")],
    job && ["A job to start from", job.trimEnd().replace(/^/gm, "  ")],
  ];
  return sections.flatMap((section) => (section ? section.filter(Boolean).join("\n") : [])).join("\n\n");
}

function columnRow({ name, type, unit, shape, list, bits }: ColumnSummary): string[] {
  return [name, `${bits ? counted(bits, "bit") : type}${list ? "[]" : shape ? `[${shape}]` : ""}`, unit ?? ""];
}

function facts({ description, source, rows, time, goodTime, coverage }: Inspection): string[][] {
  const position = source?.position;
  const applied = time?.corrections.map(({ kind, ephemeris }) => (ephemeris ? `${kind} (${ephemeris})` : kind));
  const all: Record<string, string | undefined> = {
    holds: description,
    object: source?.object,
    instrument: [source?.telescope, source?.instrument, source?.dataMode].filter(Boolean).join(" "),
    position:
      position &&
      `${position.raDeg}, ${position.decDeg} (${position.keyword}${position.pointing ? ", the pointing" : ""})`,
    rows: rows?.toString(),
    time: time && `${time.scale}, ${time.place}`,
    epoch: time?.mjdref && `MJD ${time.mjdref}, TIMEZERO ${time.timeZeroS} s`,
    step: time?.stepS && `${time.stepS} s`,
    corrected: applied?.join(", "),
    "good time": goodTime && spanText(goodTime),
    covers: coverage && spanText(coverage),
    GPS: (goodTime ?? coverage)?.start && `${(goodTime ?? coverage)?.start} to ${(goodTime ?? coverage)?.stop}`,
  };
  return Object.entries(all).flatMap(([name, text]) => (text ? [[name, text]] : []));
}

function spanText({ intervals, seconds, dates }: SpanSummary): string {
  return dates ? `${Number(seconds)} s in ${counted(intervals, "interval")}, ${dates}` : "none";
}
