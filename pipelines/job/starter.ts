import { isTimed, type Stream, type TimedStream } from "../../src/model/stream.js";
import { Rational } from "../../src/time/rational.js";
import { missingClockWarning } from "../../src/timing/clock.js";
import { spinFrequencyHz } from "../../src/timing/spin.js";
import type { TimingModel } from "../../src/timing/timing-model.js";

export const ROLES = ["orbit", "clock", "par", "ephemeris", "housekeeping"] as const;
export type Role = (typeof ROLES)[number];

/** The other files that go with an input. */
export interface Companions {
  /** Paths or patterns. */
  readonly files: Partial<Record<Role, readonly string[]>>;
  readonly model?: TimingModel;
  /** The orbit misses some of the good time. */
  readonly orbitHasGaps?: boolean;
  /** A column of the housekeeping to screen on. */
  readonly screenOn?: string;
  /** Why `barycenter` would fail with these files. */
  readonly refusal?: string;
}

/** Stages, and comments on them, as lines of YAML. */
interface Lines {
  readonly lines: readonly string[];
  readonly barycentered: boolean;
}

/** JSON's quoting is YAML's too, but for characters that YAML takes as unprintable or as line breaks. */
function quoted(value: unknown): string {
  return JSON.stringify(value).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Text from a file stays within its comment. */
export function comment(text: string): string {
  return `# ${text.replace(/[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu, "?")}`;
}

function pathsText(paths: readonly string[]): string {
  return paths.length === 1 ? quoted(paths[0]) : `[${paths.map(quoted).join(", ")}]`;
}

function flow(options: readonly (string | false | undefined)[]): string {
  const given = options.filter(Boolean);
  return given.length > 0 ? `: {${given.join(", ")}}` : "";
}

function option({ files }: Companions, role: Role): string | undefined {
  return files[role] && `${role}: ${pathsText(files[role])}`;
}

/** A job that runs on these inputs as it stands, with what only the user can fill in left as comments. */
export function starterJob(
  inputs: readonly string[],
  stream: Stream,
  read: object = {},
  found: Companions = { files: {} },
): string {
  const lines =
    inputs.length === 1 ? [`input: ${quoted(inputs[0])}`] : ["input:", ...inputs.map((each) => `  - ${quoted(each)}`)];
  lines.push("output: out");
  const options = Object.entries(read).map(([key, value]) => `${key}: ${quoted(value)}`);
  if (options.length > 0) lines.push(`read${flow(options)}`);
  if (isTimed(stream)) lines.push(...timedLines(stream, found));
  return `${[...lines, "report: [html]  # also ipynb and nb"].join("\n")}\n`;
}

function timedLines(stream: TimedStream, found: Companions): string[] {
  const { lines, barycentered } = barycentering(stream, found);
  const { model } = found;
  const timing = [option(found, "par"), option(found, "ephemeris")];
  const stages = [...screening(stream, found), ...lines];
  if (barycentered && model?.binary && stream.header.place !== "pulsar")
    stages.push("# Remove the delays of the binary orbit.", `- demodulate${flow(timing)}`);
  const bin = `bin: {dt: ${aboutOneSecond(stream)}}`;
  const shared = ["stages:", ...stages.map((line) => `  ${line}`)];
  const bins = barycentered ? phaseBins(stream, model) : undefined;
  // Samples of a signal keep their own times unless the user asks.
  if (!bins) return [...shared, `  ${stream.header.sampled ? "# " : ""}- ${bin}  # seconds`];
  return [
    ...shared,
    "products:  # from one read of each input",
    `  curve: {stages: [{${bin}}]}  # seconds`,
    `  profile: {stages: [{fold${flow([...timing, `bins: ${bins}`])}}]}`,
  ];
}

function screening({ kind, header }: TimedStream, { files, screenOn }: Companions): string[] {
  const lines = ["# Keep what lies in good time.", "- gti"];
  if (files.housekeeping && screenOn) {
    const where = `{${quoted(screenOn)}: {above: LIMIT}}`;
    lines.push(`# - gti: {housekeeping: {file: ${pathsText(files.housekeeping)}, where: ${where}}}`);
  }
  const energy = ["PI", "ENERGY", "PHA"].find((name) => header.fields.some((each) => each.name.toUpperCase() === name));
  if (kind === "events" && energy) lines.push(`# - select: {where: {${energy}: {min: LOW, max: HIGH}}}`);
  return lines;
}

function barycentering({ header }: TimedStream, found: Companions): Lines {
  const { files, model, orbitHasGaps, refusal } = found;
  const isLocal = header.place === "local";
  if (header.scale !== "TT" || (!isLocal && header.place !== "geocenter"))
    return { lines: [], barycentered: header.place === "barycenter" || header.place === "pulsar" };
  if (!files.orbit && header.barytime?.timesNs.length)
    return { lines: ["- barycenter  # from the file's BARYTIME column"], barycentered: true };

  const placed = Boolean(model?.position) || header.source.position?.pointing === false;
  const site = /^([GHKLV]1):/.exec(header.source.channel ?? "")?.[1] ?? "SITE";
  const lacksClock = isLocal && !files.clock && missingClockWarning(header) !== undefined;
  const barycentered = placed && (!isLocal || files.orbit !== undefined) && !refusal;
  const stage = `- barycenter${flow([
    isLocal && (option(found, "orbit") ?? (header.sampled ? `site: ${site}` : 'orbit: "{dir}/ORBIT_FILE"')),
    model?.position && option(found, "par"),
    !placed && "ra: DEGREES, dec: DEGREES",
    option(found, "clock") ?? (lacksClock && !barycentered && "clock: CLOCK_FILE"),
    option(found, "ephemeris"),
    orbitHasGaps && "onGap: drop",
  ])}`;
  if (!barycentered) {
    const why = refusal ? `These files cannot be barycentered: ${refusal}` : "To barycenter, fill in the capitals.";
    return { lines: [comment(why), `# ${stage}`], barycentered };
  }
  const lines = [
    `# Move the times to the solar system's barycenter, for the position in the ${model?.position ? "par file" : "header"}.`,
    ...(orbitHasGaps ? ["# The orbit misses some good time, which is dropped."] : []),
    ...(lacksClock ? ["# Absolute times also need the mission's clock file: add `clock: FILE`."] : []),
    stage,
  ];
  return { lines, barycentered };
}

/** As many as the data's step resolves, if that is enough to show a pulse. */
function phaseBins({ kind, header }: TimedStream, model: TimingModel | undefined): number | undefined {
  const span = header.goodTime.span;
  if (!model?.spin || !span) return undefined;
  const stepS = kind === "series" ? header.grid.step : header.resolutionS;
  const stepTurns = (stepS?.toNumber() ?? 0) * spinFrequencyHz(model.spin, span[0]);
  return [32, 16, 8, 4].find((bins) => bins * stepTurns <= 1);
}

/** A whole number of the data's steps, so that the counts do not beat. */
function aboutOneSecond({ kind, header }: TimedStream): string {
  const stepS = kind === "series" ? header.grid.step : header.resolutionS;
  const forAtMost = (digits: number): string =>
    String(10 ** Math.max(0, String(header.goodTime.durationNs).length - 9 - digits));
  // Measurements at uneven times may be days apart, and photons may span years.
  if (!stepS && kind === "bins") return forAtMost(3);
  if (!stepS || (kind === "events" && stepS.compare("0.001") < 0)) return forAtMost(6);
  const steps = Rational.from(1).div(stepS).round();
  return steps > 1n ? stepS.mul(steps).toString() : "auto";
}
