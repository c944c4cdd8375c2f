// The series that describe a quasiperiodic wave: finding them, checking their units, and reading between samples.
import { InputError, quote } from "../../errors.js";
import { findNamed } from "../../model/columns.js";
import type { SeriesStream } from "../../model/stream.js";
import { sameUnit } from "../../model/units.js";
import type { Cell } from "../signal/lanes.js";
import { type Signal, signalOf } from "../signal/pieces.js";
import { requireUnshifted } from "./source.js";
import { cellsIn, chosenField, type Held } from "./track.js";

type Given = string | readonly [string, string] | { readonly series: SeriesStream; readonly column?: string };
export type WaveOptions = Readonly<Partial<Record<"amplitude" | "phase" | "frequency" | "shift", Given>>>;

/** One real number at each time. */
export interface Part {
  readonly signal: Signal;
  readonly cell: Cell;
}

export interface Wave {
  readonly a1: Part;
  readonly a2: Part;
  readonly phase: Part;
  readonly frequency?: Part;
  readonly shift?: Part;
}

/** A time this near to a run's first or last sample, in steps, is on it. */
const ROUNDING = 1e-9;

export function waveOf(own: Signal, options: WaveOptions): Wave {
  const has = (name: string): string | undefined => findNamed(own.values, name)?.name;
  const partsOf = (option: keyof WaveOptions, given: Given | undefined, count: number, units?: string[]): Part[] => {
    const place = `respond.${option}`;
    const other = typeof given === "object" && "series" in given ? given : undefined;
    const signal = other ? signalOf(other.series, "respond", {}) : own;
    requireUnshifted(place, signal.header);
    const names = other ? [other.column] : [given as string | readonly string[] | undefined].flat();
    const fields = names.map((name) => chosenField(signal, name, place));
    const cells = fields.flatMap((field) => cellsIn(signal, field));
    const named = `${quote(fields[0].name)} of ${signal.header.source.file}`;
    if (cells.length !== count || fields.some(({ complex }) => complex)) {
      throw new InputError(`${named} does not have ${count === 1 ? "one real number" : "two real numbers"} a sample`, {
        place,
        fix: count === 1 ? "Name another column." : "Name two columns, or one that holds pairs.",
      });
    }
    const wanted = units ?? [fields[0].unit ?? ""];
    const odd = fields.find(({ unit }) => !wanted.some((each) => sameUnit(unit, each)));
    if (odd) {
      throw new InputError(`${quote(odd.name)} of ${signal.header.source.file} is in ${quote(odd.unit ?? "")}`, {
        place,
        fix: `It must be in ${quote(wanted[0])}. Convert it with scale.`,
      });
    }
    return cells.map((cell) => ({ signal, cell }));
  };
  const optional = (option: "frequency" | "shift", unit: string): Part | undefined => {
    const given = options[option] ?? has(option);
    return given === undefined ? undefined : partsOf(option, given, 1, [unit, ""])[0];
  };
  const [a1, a2] = partsOf("amplitude", options.amplitude ?? (has("a1") ? ["a1", "a2"] : undefined), 2);
  const [phase] = partsOf("phase", options.phase ?? "phase", 1, ["rad", ""]);
  return { a1, a2, phase, frequency: optional("frequency", "Hz"), shift: optional("shift", "rad") };
}

/** Fills `values`, and any `slopes` (per second), along straight lines between samples. NaN where there are none. */
export function interpolate(
  held: Held,
  cell: number,
  offsetsS: Float64Array,
  values: Float64Array,
  slopes?: Float64Array,
): void {
  const { present, at, rateHz } = held;
  const samples = held.cells[cell];
  for (let i = 0; i < offsetsS.length; i++) {
    const x = at + offsetsS[i] * rateHz;
    let k = Math.floor(x + ROUNDING);
    if (present[2 * k + 2] === 0 && x - k < ROUNDING) k--;
    const rise = present[2 * k] * present[2 * k + 2] === 1 ? samples[2 * k + 2] - samples[2 * k] : Number.NaN;
    values[i] = samples[2 * k] + (x - k) * rise;
    if (slopes) slopes[i] = rise * rateHz;
  }
}
