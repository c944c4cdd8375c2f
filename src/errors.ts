import { closest, distance } from "fastest-levenshtein";

export interface ErrorContext {
  readonly file?: string;
  /** Where in the file, such as "line 12" or "HDU 1 (EVENTS), row 40". */
  readonly place?: string;
  /** What the user should change, as a sentence. */
  readonly fix?: string;
}

/** A fault in the data or in a file that a job names. The command line exits with status 1. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  constructor(
    readonly found: string,
    readonly context: ErrorContext = {},
  ) {
    const { file, place, fix } = context;
    const what = fix ? `${tidy(found)}. ${tidy(fix)}` : tidy(found);
    super(
      [file, place]
        .flatMap((part) => (part ? tidy(part) : []))
        .concat(what)
        .join(": "),
    );
  }
}

/** Text from a damaged file gets into messages, where it must not flood or steer the terminal. */
function tidy(text: string): string {
  const short = text.length > 1000 ? `${text.slice(0, 600)} ... ${text.slice(-300)}` : text;
  return short.replace(/\p{Cc}/gu, (control) => (/\s/.test(control) ? " " : "?"));
}

/** A file that is not there, but may yet arrive. */
export class AbsentError extends InputError {}

/** A fault in a job, an option or a command. The command line exits with status 2. */
export class UsageError extends InputError {
  override readonly name: string = "UsageError";
}

/** Advice for a misspelled name: the nearest valid one, or else the choices. */
export function suggest(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "There is none to choose from.";
  const folded = valid.map((each) => each.toLowerCase());
  const word = name.slice(0, 100).toLowerCase();
  const nearest = closest(word, folded);
  const guess = valid[folded.indexOf(nearest)];
  if (distance(word, nearest) <= Math.max(2, word.length / 3)) return `Did you mean "${guess}"?`;
  const shown = valid.slice(0, 40).join(", ");
  return `The nearest is "${guess}"; the choices are ${shown}${valid.length > 40 ? ", ..." : "."}`;
}

/** Quotes text from a file for a message: short, on one line, with no control characters. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
  return quoted.replace(/\p{Cc}/gu, "?");
}
