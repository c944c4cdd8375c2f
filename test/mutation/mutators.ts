// Each mutator takes a file's bytes and dice, and gives damaged bytes.
import { gzipSync } from "node:zlib";
import { tableFromIPC, tableToIPC } from "apache-arrow";

const REALS = [0, -0, -1, 0.5, 1e-9, 1e-320, 3e4, 1e6, 4e9, -4e9, 1e15, 1e38, 1e200, 1.7e308, -1.7e308];
export const ODD_REALS = [...REALS, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
const ODD_INTEGERS = [0, 1, 2, -1, -8, 255, 65_536, 2 ** 24, 2 ** 28, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)];
const ODD_NUMBERS = [
  ...REALS.map(String),
  ..."2 7 100000 1e-300 1e999 1e-999 1e99999999 NaN inf -Infinity 2147483648 4294967296 9007199254740993".split(" "),
  ..."18446744073709551616 0x10 1/0 0/0 2^99999 2^-60 1,5 1.2.3 - 1e 1D5 99:99:99".split(" "),
  "",
  "9".repeat(400),
  `0.${"0".repeat(400)}1`,
];
const MARKS = [..."\"'\\,;:|#=[]{}<>&*!%\t\n\r \0", "\uFEFF", "\u2212", "\u{1F52D}", "&a ", "*a", "<!--", "]]>"];
const ODD_WORDS = ["", "__proto__", "constructor", "toString", "null", "true", "time_ns", "exposure", "x".repeat(300)];
const ODD_VALUES = [null, true, "", "x", "1e999", -1, 0, 0.5, 1e9, 1e308, [], {}, [[]], [null], { a: {} }];

const spliced = (bytes, from, to, middle) =>
  Buffer.concat([bytes.subarray(0, from), Buffer.from(middle), bytes.subarray(to)]);

/** Blanks and zeros are mostly padding, so other bytes are preferred. */
function placeIn(bytes, dice) {
  let at = 0;
  for (let tries = 0; tries < 40 && (tries === 0 || bytes[at] === 0 || bytes[at] === 32); tries++)
    at = dice.below(bytes.length);
  return at;
}

function changeByte(bytes, dice) {
  const at = placeIn(bytes, dice);
  const value = dice.pick([dice.below(256), bytes[at] ^ (1 << dice.below(8)), dice.pick(Buffer.from("0129-.E "))]);
  return spliced(bytes, at, at + 1, [value]);
}

function truncate(bytes, dice) {
  return bytes.subarray(0, placeIn(bytes, dice));
}

/** Drops, repeats or swaps whole parts. */
export function rearranged(parts, dice) {
  const [i, j] = [dice.below(parts.length), dice.below(parts.length)];
  if (parts.length === 0 || dice.oneIn(3)) return parts.toSpliced(i, 1);
  return dice.oneIn(2) ? parts.toSpliced(i, 0, parts[j]) : parts.with(i, parts[j]).with(j, parts[i]);
}

export const moveBlocks =
  (...sizes) =>
  (bytes, dice) => {
    const size = dice.pick(sizes);
    const blocks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
      bytes.subarray(i * size, (i + 1) * size),
    );
    return Buffer.concat(rearranged(blocks, dice));
  };

/** Little-endian lengths, offsets and values. */
function changeWord(bytes, dice) {
  const [copy, at] = [Buffer.from(bytes), placeIn(bytes, dice)];
  if (at + 8 > bytes.length) return copy;
  const kind = dice.below(4);
  if (kind === 0) copy.writeDoubleLE(dice.pick(ODD_REALS), at & ~7);
  else if (kind === 1) copy.writeBigInt64LE(BigInt(dice.pick(ODD_INTEGERS)) << BigInt(dice.pick([0, 8, 32])), at & ~7);
  else copy.writeInt32LE(dice.pick(ODD_INTEGERS), at & ~3);
  return copy;
}

function replacing(pattern, choose) {
  return (bytes, dice) => {
    const matches = [...bytes.toString("latin1").matchAll(pattern)];
    const match = dice.pick(matches);
    return match ? spliced(bytes, match.index, match.index + match[0].length, choose(dice, matches)) : bytes;
  };
}

const changeNumber = replacing(/(?<![A-Za-z\d])-?\d+(\.\d*)?([eD][+-]?\d+)?/g, (dice) => dice.pick(ODD_NUMBERS));
const changeName = replacing(/[A-Za-z_]\w*/g, (dice, all) =>
  dice.oneIn(2) ? dice.pick(all)[0] : dice.pick(ODD_WORDS),
);

function insertMark(bytes, dice) {
  const at = dice.below(bytes.length + 1);
  return spliced(bytes, at, at + dice.below(2), dice.pick(MARKS).repeat(dice.oneIn(10) ? 300 : 1));
}

function moveLines(bytes, dice) {
  return Buffer.from(rearranged(bytes.toString("latin1").split("\n"), dice).join("\n"), "latin1");
}

/** Replaces or removes one value in the tree of a JSON document, or of one of its lines. */
export function changeJsonValue(bytes, dice) {
  const text = String(bytes);
  const parts = /\}\n[[{]/.test(text) ? text.trimEnd().split("\n") : [text];
  const index = dice.below(parts.length);
  const slots = [];
  try {
    const root = JSON.parse(parts[index], function (key, value) {
      slots.push([this, key, value]);
      return value;
    });
    const [holder, key] = dice.pick(slots);
    holder[key] = dice.pick([undefined, structuredClone(dice.pick(slots)[2]), ...ODD_VALUES]);
    return Buffer.from(`${parts.with(index, JSON.stringify(root)).join("\n")}\n`);
  } catch {
    // An earlier mutation has broken the syntax.
    return bytes;
  }
}

/** Text inside a binary file, such as a frame's metadata, changed without moving anything. */
export function changeEmbeddedNumber(bytes, dice) {
  const match = dice.pick([...bytes.toString("latin1").matchAll(/\d[\d./]{2,}/g)]);
  if (!match) return bytes;
  const { index, 0: old } = match;
  const text = dice.pick(["0", "-1", "1e9", "1e99", "1e-9", "1/0", "NaN", "9".repeat(old.length)]);
  return spliced(bytes, index, index + old.length, text.padStart(old.length, dice.pick("0 ")).slice(0, old.length));
}

/** Changes what a frame says of itself or of a column, and leaves it a sound Arrow file. */
export function changeFrameMetadata(bytes, dice) {
  const table = tableFromIPC(bytes);
  const { metadata } = dice.oneIn(3) ? dice.pick(table.schema.fields) : table.schema;
  const key = dice.pick([...metadata.keys()]);
  if (key === undefined || dice.oneIn(10)) metadata.delete(key);
  else
    metadata.set(key, String(dice.pick([changeJsonValue, changeNumber])(Buffer.from(metadata.get(key)), dice)).trim());
  return Buffer.from(tableToIPC(table, "file"));
}

/** Damage below the compression, which the checksum then does not show, or else to the stream itself. */
export const gzipped = (mutators) => (bytes, dice) =>
  dice.oneIn(2) ? gzipSync(dice.pick(mutators)(bytes, dice)) : dice.pick(BYTEWISE)(gzipSync(bytes), dice);

export const BYTEWISE = [changeByte, changeByte, changeByte, truncate, moveBlocks(1, 8, 64)];
export const BINARY = [...BYTEWISE, changeByte, changeWord, changeWord, changeWord, changeWord];
export const TEXT = [
  ...BYTEWISE,
  ...Array(6).fill(changeNumber),
  changeName,
  changeName,
  insertMark,
  moveLines,
  moveLines,
];
export const JSON_TEXT = [...TEXT, ...Array(10).fill(changeJsonValue)];
