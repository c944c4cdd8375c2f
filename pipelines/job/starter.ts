import { resolve } from "node:path";
import { isTimed, type Stream, type TimedStream } from "../../src/model/stream.js";
import { Rational } from "../../src/time/rational.js";
import { missingClockWarning } from "../../src/timing/clock.js";

/** A job that runs on this input as it stands, with what only the user can fill in left as comments. */
export function starterJob(file: string, stream: Stream, read: object = {}): string {
  // JSON's quoting is YAML's too, and keeps any file name a plain string.
  const lines = [`input: ${JSON.stringify(resolve(file))}`, "output: out"];
  const options = Object.entries(read).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  if (options.length > 0) lines.push(`read: {${options.join(", ")}}`);
  if (isTimed(stream)) {
    const stages = ["- gti", ...barycentering(stream), `- bin: {dt: ${aboutOneSecond(stream)}}`];
    lines.push("stages:", ...stages.map((line) => `  ${line}`));
  }
  return `${lines.join("\n")}\n`;
}

function barycentering({ header }: TimedStream): string[] {
  if (header.scale !== "TT" || (header.place !== "local" && header.place !== "geocenter")) return [];
  if (header.barytime?.timesNs.length) return ["- barycenter  # from the file's BARYTIME column"];
  const { position } = header.source;
  const known = position && !position.pointing;
  const site = /^([GHKLV]1):/.exec(header.source.channel ?? "")?.[1] ?? "SITE";
  const options = [
    ...(header.place === "local" ? [header.sampled ? `site: ${site}` : 'orbit: "{dir}/ORBIT_FILE"'] : []),
    known ? `ra: ${position.raDeg}, dec: ${position.decDeg}` : "ra: DEGREES, dec: DEGREES",
    ...(header.place === "local" && missingClockWarning(header) ? ["clock: CLOCK_FILE"] : []),
  ];
  return [`${known && header.place === "geocenter" ? "" : "# "}- barycenter: {${options.join(", ")}}`];
}

/** A whole number of the data's steps, so that the counts do not beat. */
function aboutOneSecond({ kind, header }: TimedStream): string {
  const stepS = kind === "series" ? header.grid.step : header.resolutionS;
  // Measurements at uneven times may be days apart.
  if (!stepS && kind === "bins") return String(10 ** Math.max(0, String(header.goodTime.durationNs).length - 12));
  if (!stepS || (kind === "events" && stepS.compare("0.001") < 0)) return "1";
  const steps = Rational.from(1).div(stepS).round();
  return steps > 1n ? stepS.mul(steps).toString() : "auto";
}
