// The `# field = value` lines of a LAL text series.
import { InputError, quote } from "../../src/errors.js";
import {
  type LalKind,
  type LalType,
  MAX_NAME_BYTES,
  orderedLalUnits,
  parseDatatype,
} from "../../src/model/lal-series.js";
import { fromNs, NS_PER_S } from "../../src/time/axis.js";
import { Rational } from "../../src/time/rational.js";
import { meantBy } from "../../src/time/simplest.js";
import { decodeBytes } from "../text/blocks.js";

export interface LalHeader {
  type?: LalType;
  kind?: LalKind;
  /** One character for each byte. */
  name?: string;
  epoch?: Rational;
  deltaT?: Rational;
  deltaF?: Rational;
  f0?: Rational;
  sampleUnits?: string;
  length?: number;
  vectorLength?: number;
  arrayDim?: number;
  dimLength?: readonly number[];
}

/** Says what is wrong, as an error or, for a lenient read, a warning that tells what is done `instead`. */
export type Complain = (line: number, found: string, fix: string, instead: string) => void;

export interface Reading {
  readonly lenient: boolean;
  readonly complain: Complain;
  warn(message: string, topic?: string): void;
}

const FIELDS = [
  "datatype",
  "name",
  "epoch",
  "deltaT",
  "deltaF",
  "f0",
  "sampleUnits",
  "length",
  "vectorLength",
  "arrayDim",
  "dimLength",
] as const;
type FieldName = (typeof FIELDS)[number];
const PLACEHOLDERS = new Map<string, LalKind>([
  ["STYPE", "TimeSeries"],
  ["VTYPE", "TimeVectorSeries"],
  ["ATYPE", "TimeArraySeries"],
  ["FTYPE", "FrequencySeries"],
]);
const REAL = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?/;
const CONTROLS: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export function complainer(file: string, lenient: boolean, warn: Reading["warn"]): Complain {
  return (line, found, fix, instead) => {
    if (lenient) return warn(`Line ${line}: ${found}; as in LAL, ${instead}.`, `${fix} ${instead}`);
    throw new InputError(found, {
      file,
      place: `line ${line}`,
      fix: `${fix} With \`read: {lenient: true}\`, ${instead}.`,
    });
  };
}

/** The field that a comment sets, and the text of its value. Only a read that is not lenient takes a colon. */
export function fieldOf(
  line: string,
  lenient: boolean,
): { field: FieldName; value: string; exact: boolean; marked: boolean } | undefined {
  const [, word = "", separator = "", value = ""] =
    (lenient ? /^\s*#\s*(\w+)([\s=]+)(.*)$/s : /^\s*#\s*(\w+)([\s=:]+)(.*)$/s).exec(line) ?? [];
  const field = FIELDS.find((each) => each.toLowerCase() === word.toLowerCase());
  return (
    field && {
      field,
      value: value.trim(),
      exact: field === word,
      marked: separator.includes("=") || /^[\d"+-]/.test(value),
    }
  );
}

/** `lines` have one character for each byte. */
export function parseHeader(lines: readonly string[], reading: Reading): LalHeader {
  const { lenient, complain, warn } = reading;
  const header: LalHeader = {};
  const entries = lines.map((line) => fieldOf(line, lenient));
  const exactFields = new Set(entries.map((entry) => entry?.exact && entry.field));
  for (const [index, entry] of entries.entries()) {
    if (!entry) continue;
    const { field, value, exact, marked } = entry;
    if (!exact && (lenient || exactFields.has(field))) {
      if (marked) warn(`Line ${index + 1} is ignored: the field is spelled ${field}.`);
      continue;
    }
    const parsed = parseField(field, value, index + 1, reading);
    const found = `${field} is ${quote(value)}`;
    if (parsed) Object.assign(header, parsed);
    else if (!marked || field === "name" || field === "datatype" || /^length is "0+"$/.test(found))
      warn(`Line ${index + 1} is ignored: ${found}.`);
    else complain(index + 1, `${found}, which cannot be read`, "Correct the line.", "the line is skipped");
  }
  return header;
}

function parseField(field: FieldName, value: string, line: number, reading: Reading): LalHeader | undefined {
  const { lenient, complain, warn } = reading;
  const whole = <T>(used: string, result: T, allowed = /^$/): T => {
    const rest = value.slice(used.length).replace(/#.*/s, "").trim();
    if (rest !== "" && !allowed.test(rest))
      complain(
        line,
        `${field} is ${quote(value)}, of which only ${quote(used)} is a number`,
        "Write the number alone, with a decimal point.",
        "the rest is ignored",
      );
    return result;
  };
  if (field === "datatype") {
    const word = /^"?(\w*)/.exec(value)?.[1] ?? "";
    const named = PLACEHOLDERS.has(word)
      ? { type: undefined, kind: PLACEHOLDERS.get(word) }
      : parseDatatype(word.replace(/^[a-z]+/i, (type) => type.toUpperCase()));
    return named.type || named.kind ? named : undefined;
  }
  if (field === "name") {
    const name = literalOf(value);
    if (name && name.length > MAX_NAME_BYTES) warn(`The name is cut to ${MAX_NAME_BYTES} bytes, as in LAL.`);
    return name === undefined ? undefined : { name: name.slice(0, MAX_NAME_BYTES) };
  }
  if (field === "sampleUnits") {
    const text = literalOf(value) ?? (lenient ? undefined : value);
    const units =
      text === undefined
        ? undefined
        : (orderedLalUnits(text) ?? (lenient ? undefined : decodeBytes(Buffer.from(text, "latin1"))));
    return units === undefined ? undefined : { sampleUnits: units };
  }
  if (field === "epoch") {
    const decimal = REAL.exec(value)?.[0] ?? "";
    const seconds = /[.e]/i.test(decimal) ? Rational.parse(decimal) : undefined;
    if (seconds && !lenient) return whole(decimal, { epoch: seconds }, /^s$/);
    const [used, first, second] = /^([+-]?\d{1,30})(?:\s+([+-]?\d{1,30}))?/.exec(value) ?? [];
    if (!used) return undefined;
    if (second === undefined && /^[1-9]\d{8,9}$/.test(first)) {
      warn(`The epoch ${first} is nanoseconds, as in LAL. If it is GPS seconds, write "${first} 0".`, "epoch");
    }
    return whole(
      used,
      { epoch: fromNs(second === undefined ? BigInt(first) : BigInt(first) * NS_PER_S + BigInt(second)) },
      /^ns$/,
    );
  }
  if (field === "deltaT" || field === "deltaF" || field === "f0") {
    const used = REAL.exec(value)?.[0];
    if (!used || !Number.isFinite(Number(used))) return undefined;
    const fraction = used !== value && !lenient ? Rational.parse(value) : undefined;
    return fraction
      ? { [field]: fraction }
      : whole(used, { [field]: meantBy(Number(used)) }, field === "deltaT" ? /^s$/ : /^Hz$/);
  }
  const used = (field === "dimLength" ? /^\d{1,15}(\s+\d{1,15})*/ : /^\+?\d{1,15}/).exec(value)?.[0];
  const sizes = used?.split(/\s+/).map(Number);
  return used && sizes?.every((size) => size > 0)
    ? whole(used, { [field]: field === "dimLength" ? sizes : sizes[0] })
    : undefined;
}

/** The bytes of a C string literal. An escape that is unknown stands for its letter, and one beyond a byte for nothing. */
function literalOf(text: string): string | undefined {
  const body = /^"([^"\\]*(?:\\.[^"\\]*)*)"/s.exec(text)?.[1];
  const byte = (code: number): string => (code < 256 ? String.fromCharCode(code) : "");
  return body
    ?.replace(/\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|(.))/gs, (_, octal, hex, letter) =>
      letter ? (CONTROLS[letter.toLowerCase()] ?? letter) : byte(Number.parseInt(octal ?? hex, octal ? 8 : 16)),
    )
    .replace(/\0.*/s, "");
}
