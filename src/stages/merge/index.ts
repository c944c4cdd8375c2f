import { InputError } from "../../errors.js";
import { Account } from "../../model/account.js";
import { tally } from "../../model/chunks.js";
import type { Field } from "../../model/columns.js";
import { correctionOf, type TimeHeader, withStep } from "../../model/header.js";
import type { Chunk, RowStream, SeriesStream, Stream, TimedStream } from "../../model/stream.js";
import { IntervalSet } from "../../time/intervals.js";
import { interleave } from "./rows.js";
import { joinSeries, sumSeries } from "./series.js";

export interface MergePart<S extends Stream = Stream> {
  /** For messages, and for the columns of a join. */
  readonly name: string;
  readonly stream: S;
  /** No row is before this. Where that is known, the part takes no memory until the merge reaches it. */
  readonly startNs?: bigint;
}

export interface MergeOptions {
  /** `sum` (the default) adds counts and exposure bin for bin. `join` sets each part's columns side by side. */
  readonly how?: "sum" | "join";
}

/** One stream from several of one kind and time system. Series must share a grid; events and bins go in time order. */
export function merge(given: readonly MergePart[], { how = "sum" }: MergeOptions = {}): TimedStream {
  const account = new Account();
  const parts = checked(given, how).map((part) => counted(part, account));
  const [{ stream: first }] = parts;
  const headers = parts.map(({ stream }) => stream.header);
  for (const warning of warningsOn(parts, how)) account.warn(warning);
  const same = <T>(pick: (header: TimeHeader) => T): T | undefined =>
    headers.every((each) => JSON.stringify(pick(each)) === JSON.stringify(pick(first.header)))
      ? pick(first.header)
      : undefined;
  const shared = Object.keys(first.header.source).map((key) => [
    key,
    same(({ source }) => source[key as keyof TimeHeader["source"]]),
  ]);
  const header: TimeHeader = {
    ...withStep(first.header, "merge", { how, parts: parts.length }),
    source: { ...Object.fromEntries(shared), file: same(({ source }) => source.file) ?? `${parts.length} inputs` },
    goodTime: IntervalSet.of(headers.flatMap(({ goodTime }) => [...goodTime])),
    goodTimeIs: same(({ goodTimeIs }) => goodTimeIs) ?? "stated",
    goodTimeTables: undefined,
    barytime: undefined,
    missionTime: same(({ missionTime }) => missionTime),
    resolutionS: same(({ resolutionS }) => resolutionS),
    binOriginS: same(({ binOriginS }) => binOriginS),
    maxRows: headers.reduce((sum, { maxRows = 0 }) => sum + maxRows, 0),
  };
  if (first.kind !== "series") {
    return { kind: first.kind, header, account, chunks: interleave(parts as MergePart<RowStream>[]) };
  }
  const { grid, domain } = first.header;
  const { fields, chunks } = (how === "sum" ? sumSeries : joinSeries)(parts as MergePart<SeriesStream>[], grid);
  return { kind: "series", header: { ...header, grid, domain, fields, exposureIsGoodTime: false }, account, chunks };
}

function counted({ stream, ...part }: MergePart<TimedStream>, account: Account): MergePart<TimedStream> {
  async function* chunks(): AsyncGenerator<Chunk> {
    for await (const chunk of stream.chunks) {
      account.read(tally(stream.header.fields, chunk));
      if (chunk.length > 0) yield chunk;
    }
    for (const warning of stream.account.warnings) account.warn(warning);
  }
  return { ...part, stream: { ...stream, chunks: chunks() } as TimedStream };
}

function layoutOf(fields: readonly Field[]): string {
  const one = ({ name, type, shape, list, unit }: Field): string =>
    `${name} (${[type + (list ? "[]" : shape ? `[${shape}]` : ""), unit].filter(Boolean).join(", ")})`;
  return fields.map(one).sort().join(", ");
}

function checked(parts: readonly MergePart[], how: MergeOptions["how"]): MergePart<TimedStream>[] {
  if (parts.length === 0) throw new InputError("there is nothing to merge");
  const [first] = parts;
  for (const { name, stream } of parts) {
    if (stream.kind === "table" || stream.kind === "spectrum" || (how === "join" && stream.kind !== "series")) {
      throw new InputError(
        `this is ${stream.kind === "events" ? "a list of events" : `a ${stream.kind === "bins" ? "list of bins" : stream.kind}`}, which has no grid in time`,
        {
          file: name,
          fix: "Merge a binned product.",
        },
      );
    }
    const differs = (what: string, pick: (stream: TimedStream) => unknown, fix: string): void => {
      const [own, other] = [stream, first.stream as TimedStream].map((each) => String(pick(each) ?? "none"));
      if (own !== other)
        throw new InputError(`its ${what} is ${own}, and that of ${first.name} is ${other}`, { file: name, fix });
    };
    differs("kind", ({ kind }) => kind, "Make both with one job.");
    differs("time system", ({ header }) => `${header.scale} (${header.place})`, "Give both the same time corrections.");
    differs("timing", ({ header }) => (header.sampled ? "by sample" : "by bin"), "Bin both.");
    differs("heterodyne frequency", ({ header }) => header.heterodyneHz, "Heterodyne both at one frequency.");
    differs("step", (each) => each.kind === "series" && `${each.header.grid.step} s`, "Bin both with one dt.");
    if (how === "sum")
      differs("layout", ({ header }) => layoutOf(header.fields), "Select the same columns, or join them.");
  }
  return parts as MergePart<TimedStream>[];
}

function* warningsOn(parts: readonly MergePart<TimedStream>[], how: MergeOptions["how"]): Generator<string> {
  const aimOf = ({ stream }: MergePart<TimedStream>): string => {
    const { raDeg, decDeg, ephemeris } = correctionOf(stream.header, "barycenter") ?? {};
    return JSON.stringify([raDeg, decDeg, ephemeris]);
  };
  const other = parts.find((part) => aimOf(part) !== aimOf(parts[0]));
  if (other) yield `${parts[0].name} and ${other.name} were barycentered with different positions or ephemerides.`;
  if (how !== "sum") return;
  // Binned parts carry their own exposure, so only the same instrument twice is suspect. Events share one good time.
  const groupOf = ({ stream: { kind, header } }: MergePart<TimedStream>): string =>
    kind === "events" ? "" : JSON.stringify([header.source.telescope, header.source.instrument, header.source.channel]);
  const intervals = parts.flatMap((part) => [...part.stream.header.goodTime].map((interval) => ({ part, interval })));
  const latest = new Map<string, (typeof intervals)[number]>();
  for (const next of intervals.sort((a, b) => Number(a.interval[0] - b.interval[0]))) {
    const before = latest.get(groupOf(next.part));
    if (before && before.interval[1] > next.interval[0]) {
      const risk =
        next.part.stream.kind === "events"
          ? "so a rate there is that of both together"
          : "and name one instrument, so the same data may be counted twice";
      yield `${before.part.name} and ${next.part.name} share good time, ${risk}.`;
      return;
    }
    latest.set(groupOf(next.part), next);
  }
}
