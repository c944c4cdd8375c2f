import type { Argv, CommandModule, Options } from "yargs";
import { quote, UsageError } from "../src/errors.js";
import type { Complex } from "../src/numerics/complex.js";
import { Rational } from "../src/time/rational.js";
import { type CommonFlags, countFlag, textFlag, valueFlag } from "./flags.js";

function numberIn(flag: string, text: string): number {
  const value = Rational.parse(text)?.toNumber();
  if (value !== undefined && Number.isFinite(value)) return value;
  throw new UsageError(`--${flag} has ${quote(text)}, where a number is needed`, { fix: "Write it like 0.1 or 1/3." });
}

/** Commas or spaces part the items, and brackets around them are ignored. */
function itemsOf(text: string): string[] {
  return text.split(/[\s,[\]]+/).filter(Boolean);
}

function numbersIn(flag: string, text: string): number[] {
  return itemsOf(text).map((item) => numberIn(flag, item));
}

function rootsIn(flag: string, text: string): Complex[] {
  if (/\[.*\[/.test(text)) throw new UsageError(`--${flag} has nested lists`, { fix: "Write roots like 0.5+0.2i." });
  return itemsOf(text.replace(/\s*([+-])\s+/g, "$1")).map((item) => {
    if (!/[ij]$/.test(item)) return [numberIn(flag, item), 0];
    const split = Math.max(0, item.search(/(?<![eE])[+-](?:[^+-]|(?<=[eE])[+-])*$/));
    const imaginary = item.slice(split, -1).replace(/^[+-]?$/, "$&1");
    return [numberIn(flag, item.slice(0, split) || "0"), numberIn(flag, imaginary)];
  });
}

function flag<T>(name: string, describe: string, parse: (flag: string, text: string) => T): Record<string, Options> {
  return { [name]: valueFlag(name, describe, (text) => parse(name, text)) };
}

function edgesIn(name: string, text: string): number | number[] {
  const edges = numbersIn(name, text);
  return edges.length === 1 ? edges[0] : edges;
}

function windowIn(name: string, text: string): string | Record<string, number> {
  const [window, parameter] = text.split(":");
  return parameter === undefined ? window : { [window]: numberIn(name, parameter) };
}

function designFlags(): Record<string, Options> {
  return {
    family: textFlag("family", "butterworth (default), chebyshev1, chebyshev2, elliptic, bessel or fir"),
    band: textFlag("band", "lowpass, highpass, bandpass or bandstop"),
    order: countFlag("order", "The order, with --cutoff", 1),
    ...flag("cutoff", "The edge in Hz, or LOW,HIGH", edgesIn),
    ...flag("pass", "Instead of an order: the passband's edge in Hz, or LOW,HIGH", edgesIn),
    ...flag("stop", "The stopband's edge in Hz, or LOW,HIGH", edgesIn),
    ...flag("ripple", "The most loss in the passband, in dB", numberIn),
    ...flag("attenuation", "The least loss in the stopband, in dB", numberIn),
    ...flag("window", "For fir: a name such as hann, or kaiser:BETA", windowIn),
    ...flag("b", "A numerator, in rising powers of 1/z or falling powers of s", numbersIn),
    ...flag("a", "Its denominator", numbersIn),
    ...flag("sections", "b0,b1,b2,a0,a1,a2 for each section, parted by semicolons", (name, text) =>
      text.split(";").map((section) => numbersIn(name, section)),
    ),
    ...flag("zeros", "Zeros, such as -1,0.5+0.2i,0.5-0.2i", rootsIn),
    ...flag("poles", "Poles", rootsIn),
    ...flag("gain", "The factor before the zeros and poles", numberIn),
    domain: textFlag("domain", "z (default) or s, for given coefficients or roots"),
  };
}

interface FilterFlags extends CommonFlags {
  readonly rate?: number;
  readonly region?: "causal" | "stable" | "anticausal";
  readonly at?: number[];
  readonly json?: boolean;
  readonly [design: string]: unknown;
}

export const filterCommand: CommandModule<CommonFlags, FilterFlags> = {
  command: "filter",
  describe: "Design a filter or take a rational system, and analyze it",
  builder: (command) =>
    command
      .options({
        ...designFlags(),
        ...flag("rate", "Samples a second. Without it, a design is analog", numberIn),
        ...flag("at", "Frequencies in Hz at which to give the response", numbersIn),
        region: {
          ...textFlag("region", "The region of convergence. Default: causal"),
          choices: ["causal", "stable", "anticausal"],
        },
        json: { type: "boolean", describe: "Print JSON, with every digit" },
      })
      .example("$0 filter --order 4 --cutoff 100 --rate 4096", "")
      .example("$0 filter --b 1 --a 1,-1.8,0.81", "") as Argv<FilterFlags>,
  async handler(flags) {
    const [{ designFilter }, { printFilter }] = await Promise.all([
      import("../src/signal/design.js"),
      import("./filter-print.js"),
    ]);
    const design = Object.fromEntries(Object.keys(designFlags()).map((key) => [key, flags[key]]));
    printFilter(designFilter(design, flags.rate), design, flags);
  },
};
