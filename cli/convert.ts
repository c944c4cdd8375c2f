import type { CommandModule } from "yargs";
import type { KeyPath } from "../pipelines/job/index.js";
import type { ReadOptions } from "../readers/options.js";
import { InputError } from "../src/errors.js";
import { isTimed } from "../src/model/stream.js";
import { type CommonFlags, countFlag, textFlag } from "./flags.js";
import { type ReadFlags, readFlags, readOptionsOf } from "./read-flag.js";

type TextName = "deltat" | "origin" | "ra" | "dec" | "site" | "par" | "clock" | "ephemeris" | "format" | "compression";

interface Flags extends CommonFlags, ReadFlags, Partial<Record<TextName | "min-length" | "on-gap", string>> {
  inputfile: string;
  outputdir: string;
  bary?: boolean;
  orbit?: string[];
  "max-zero-run"?: number;
  force?: boolean;
  json?: boolean;
}

/** Photons and light curves are binned. Samples of a signal keep their own times, and other inputs have none. */
async function contentOf(path: string, read: ReadOptions): Promise<"counts" | "samples" | "untimed"> {
  try {
    const { isFitsFile, openInput } = await import("../readers/index.js");
    if (await isFitsFile(path)) return "counts";
    const { stream, close } = await openInput(path, read);
    close();
    return !isTimed(stream) ? "untimed" : stream.header.sampled ? "samples" : "counts";
  } catch (error) {
    // The run will say what is wrong, in its usual way.
    if (error instanceof InputError) return "counts";
    throw error;
  }
}

/** The job that the flags stand for. */
async function jobOf(flags: Flags): Promise<unknown> {
  const read = await readOptionsOf(flags);
  const content = await contentOf(flags.inputfile, read);
  const { orbit, ra, dec, site, par, clock, ephemeris, origin, format, compression } = flags;
  const given = (options: object): object =>
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const barycenter = given({ orbit, ra, dec, site, par, clock, ephemeris, onGap: flags["on-gap"] });
  const veto = given({ minLength: flags["min-length"], maxZeroRun: flags["max-zero-run"] });
  return {
    input: flags.inputfile,
    output: flags.outputdir,
    read,
    stages: [
      ...(content === "untimed" ? [] : ["gti"]),
      ...(flags.bary || Object.keys(barycenter).length > 0 ? [{ barycenter }] : []),
      ...(content === "counts" || flags.deltat || origin
        ? [{ bin: given({ dt: flags.deltat ?? "auto", origin }) }]
        : []),
      ...(Object.keys(veto).length > 0 ? [{ veto }] : []),
    ],
    write: given({ format, compression }),
  };
}

function flagAt(path: KeyPath): string {
  if (path[0] === "read" && path[1] !== "table") return `--read ${path.slice(1).join(".")}`;
  const key = path.findLast((part) => typeof part === "string") ?? "";
  const names: Record<string, string> = { dt: "deltat", input: "inputfile", output: "outputdir", barycenter: "bary" };
  return `--${names[key] ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export const convertCommand: CommandModule<CommonFlags, Flags> = {
  command: "convert",
  describe: "Bin or convert one file, with no job file",
  builder: (command) =>
    command.options({
      inputfile: { ...textFlag("inputfile", "A file in any format that is read"), alias: "i", demandOption: true },
      outputdir: { ...textFlag("outputdir", "The folder for results"), alias: "o", demandOption: true },
      deltat: {
        ...textFlag(
          "deltat",
          "The bin width in seconds (default: 2^-12, or the data's own step if coarser; samples are not binned)",
        ),
        alias: "t",
      },
      origin: textFlag("origin", 'A bin edge: a time, or "data" (default: the GPS epoch)'),
      ...readFlags,
      bary: { type: "boolean", alias: "b", describe: "Barycenter; each flag down to --on-gap implies it" },
      orbit: { type: "string", array: true, nargs: 1, describe: "An orbit file or glob; may be repeated" },
      ra: textFlag("ra", "Right ascension: degrees, or hh:mm:ss"),
      dec: textFlag("dec", "Declination: degrees, or dd:mm:ss"),
      site: textFlag("site", "A ground site, in place of an orbit"),
      par: textFlag("par", "A par file, for the position"),
      clock: textFlag("clock", "A clock file, or UTCFINIT"),
      ephemeris: textFlag("ephemeris", "A JPL kernel (default: the built-in DE405)"),
      "on-gap": textFlag("on-gap", "error or drop, for data that the orbit does not cover (default: error)"),
      "min-length": textFlag("min-length", "Drop stretches shorter than this many seconds"),
      "max-zero-run": countFlag("max-zero-run", "Drop runs of more than this many empty bins", 1),
      format: textFlag("format", "arrow, fits, csv, jsonl, hdf5, lal or print (default: arrow)"),
      compression: textFlag("compression", "none, lz4 or zstd (default: lz4)"),
      force: { type: "boolean", describe: "Replace results that are up to date, or are another input's" },
      json: { type: "boolean", describe: "Print the outcome as JSON lines" },
    }),
  async handler(flags) {
    const [{ parseJob }, { execute }] = await Promise.all([
      import("../pipelines/job/index.js"),
      import("./execute.js"),
    ]);
    const job = parseJob(await jobOf(flags), ".", (path) => ({ place: flagAt(path) }));
    await execute(job, { index: false, force: flags.force, json: flags.json, debug: flags.debug });
  },
};
