// Builds synthetic FITS files from the standard alone. It shares no code with the product's reader or writer.
const BLOCK = 2880;
const SETTERS = {
  B: [1, "setUint8"],
  I: [2, "setInt16"],
  J: [4, "setInt32"],
  K: [8, "setBigInt64"],
  E: [4, "setFloat32"],
  D: [8, "setFloat64"],
};

/** With these keywords, TIME is GPS seconds after GPS_ZERO_S. */
export const GPS_ZERO_S = 1_296_000_000;
export const TIME_CARDS = { TIMESYS: "TT", MJDREFI: 59244, MJDREFF: { raw: "0.000592407407407407407407" } };

function card(key, value) {
  if (typeof value === "string") return `${key.padEnd(8)}= '${value.replaceAll("'", "''").padEnd(8)}'`;
  const text = typeof value === "boolean" ? (value ? "T" : "F") : (value.raw ?? String(value).toUpperCase());
  return `${key.padEnd(8)}= ${text.padStart(20)}`;
}

function padded(bytes, fill) {
  return Buffer.concat([bytes, Buffer.alloc((BLOCK - (bytes.length % BLOCK)) % BLOCK, fill)]);
}

/** A value `{raw}` is written as it stands, an undefined one is left out, and `lines` are whole cards. */
export function hdu(cards, data = Buffer.alloc(0), lines = []) {
  const given = Object.entries(cards).filter(([, value]) => value !== undefined);
  const text = [...given.map(([key, value]) => card(key, value)), ...lines, "END"].map((line) => line.padEnd(80));
  return Buffer.concat([padded(Buffer.from(text.join(""), "latin1"), " "), padded(data, 0)]);
}

/** A row's value is a number, a list of numbers, text, or a Buffer of the cell's own bytes. */
function cell(form, value) {
  if (Buffer.isBuffer(value)) return value;
  const [, repeat, code] = /^(\d*)(\w)/.exec(form);
  if (code === "A") return Buffer.from(value.padEnd(Number(repeat || 1)), "latin1");
  if (code === "L") return Buffer.from([value].flat().map((each) => (each === null ? 0 : each ? 84 : 70)));
  const [size, setter] = SETTERS[code];
  const values = [value].flat();
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, each] of values.entries()) view[setter](size * i, each);
  return Buffer.from(view.buffer);
}

/** Columns are `{NAME: [form, values, {TUNIT: "s", ...}]}`. */
export function table(name, columns, cards = {}, { heap = Buffer.alloc(0), lines = [] } = {}) {
  const entries = Object.entries(columns);
  const rows = entries[0][1][1].length;
  const cells = Array.from({ length: rows }, (_, row) => entries.map(([, [form, values]]) => cell(form, values[row])));
  const described = entries.flatMap(([column, [form, , more]], i) =>
    Object.entries({ TTYPE: column, TFORM: form, ...more }).map(([key, value]) => [key + (i + 1), value]),
  );
  const head = {
    XTENSION: "BINTABLE",
    BITPIX: 8,
    NAXIS: 2,
    NAXIS1: entries.reduce((sum, [, [form]]) => sum + formBytes(form), 0),
    NAXIS2: rows,
    PCOUNT: heap.length,
    GCOUNT: 1,
    TFIELDS: entries.length,
  };
  const all = { ...head, ...Object.fromEntries(described), EXTNAME: name, ...cards };
  return hdu(all, Buffer.concat([...cells.flat(), heap]), lines);
}

function formBytes(form) {
  const [, repeat, code] = /^(\d*)(\w)/.exec(form);
  const count = repeat === "" ? 1 : Number(repeat);
  return code === "X" ? Math.ceil(count / 8) : count * (SETTERS[code]?.[0] ?? { C: 8, M: 16, P: 8, Q: 16 }[code] ?? 1);
}

export function fits(tables, primaryCards = {}) {
  return Buffer.concat([hdu({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true, ...primaryCards }), ...tables]);
}

export function gtiTable(intervals, cards = TIME_CARDS, name = "GTI") {
  const edges = (side) => ["D", intervals.map((interval) => interval[side])];
  return table(name, { START: edges(0), STOP: edges(1) }, cards);
}

/** An event file, with a GTI table if `gti` is given. */
export function eventFile({ times, gti, columns = {}, cards = {} }) {
  const all = { TELESCOP: "TEST", ...TIME_CARDS, ...cards };
  return fits([table("EVENTS", { TIME: ["D", times], ...columns }, all), ...(gti ? [gtiTable(gti, all)] : [])]);
}

/** An ASCII table. Columns are `{NAME: [form, fields as text, {TNULL: "*", ...}]}`, with one blank between them. */
export function asciiTable(name, columns, cards = {}) {
  const entries = Object.entries(columns);
  const widths = entries.map(([, [form]]) => Number(/\d+/.exec(form)[0]));
  const startOf = (i) => widths.slice(0, i).reduce((sum, width) => sum + width + 1, 0);
  const lines = entries[0][1][1].map((_, row) =>
    entries
      .map(([, [form, fields]], i) => `${fields[row][form[0] === "A" ? "padEnd" : "padStart"](widths[i])} `)
      .join(""),
  );
  const described = entries.flatMap(([column, [form, , more]], i) =>
    Object.entries({ TTYPE: column, TFORM: form, TBCOL: startOf(i) + 1, ...more }).map(([key, value]) => [
      key + (i + 1),
      value,
    ]),
  );
  const size = { NAXIS: 2, NAXIS1: startOf(widths.length), NAXIS2: lines.length, PCOUNT: 0, GCOUNT: 1 };
  const head = { XTENSION: "TABLE", BITPIX: 8, ...size, TFIELDS: entries.length, ...Object.fromEntries(described) };
  return hdu({ ...head, EXTNAME: name, ...cards }, padded(Buffer.from(lines.join(""), "latin1"), " "));
}
