// Damage that knows the structure of FITS: cards, cells and HDUs.
import { BYTEWISE, moveBlocks, ODD_REALS, rearranged } from "./mutators.js";

const [CARD, BLOCK] = [80, 2880];
const NUMBERS = "0 -1 1 2 0.5 999 100000 2147483648 9E9 -9E9 1E18 1E300 -1E300 1E-9 1E-300 1E999 NaN".split(" ");
const WORDS = [
  ..."d ms UTC TDB SOLARSYSTEM GTI TIME km BINTABLE TABLE IMAGE 0D 2E 8A 64X K C L PD 1QM 999999999B I99999".split(" "),
  ..."(0,0) (99999,99999) T[1E300;1;4] T[0;1E300;4] T[0;1E-300;4] T[-9E9;1;4] T[0;1;99999999] C[0:9999]".split(" "),
  ..."(M[1]{99}) (C[0:999999999]{15}) __proto__ NICER SWIFT".split(" "),
  "",
].map((word) => `'${word}'`);
const KEYS = [
  ..."TIMEZERO TIMEZERI TIMEZERF TIMEDEL TIMEPIXR TIMEUNIT TIMESYS TIMEREF MJDREF JDREF BJDREFI TIMEOFFS".split(" "),
  ..."TSTART TSTOP THEAP UTCFINIT RA_PNT DEC_PNT EQUINOX HDUCLAS1 CONTINUE".split(" "),
  ..."TSCAL1 TZERO1 TNULL1 TUNIT1 TDIM1 TSCAL2 TZERO2 TNULL2 TUNIT2 TDIM2 TLMIN2 TLMAX2".split(" "),
];
const CELL_BYTES = { L: 1, B: 1, A: 1, X: 1 / 8, I: 2, J: 4, E: 4, K: 8, D: 8, P: 8 };

function startsOf(bytes, step, pattern) {
  const all = Array.from({ length: Math.floor(bytes.length / step) }, (_, i) => i * step);
  return all.filter((at) => pattern.test(bytes.toString("latin1", at, at + 10)));
}

function withText(bytes, at, text) {
  const copy = Buffer.from(bytes);
  if (at !== undefined) copy.write(text, at, "latin1");
  return copy;
}

const cardIn = (bytes, dice) => dice.pick(startsOf(bytes, CARD, /^[\w -]{8}= /));
const oddValue = (dice, isText) =>
  dice.pick(dice.oneIn(8) ? [...NUMBERS, ...WORDS, "T", ""] : isText ? WORDS : NUMBERS);

function changeCard(bytes, dice) {
  const at = cardIn(bytes, dice);
  return at === undefined ? bytes : withText(bytes, at + 10, oddValue(dice, bytes[at + 10] === 39).padEnd(70));
}

function dropCard(bytes, dice) {
  return withText(bytes, cardIn(bytes, dice), " ".repeat(CARD));
}

function addCard(bytes, dice) {
  const key = dice.pick(KEYS);
  const card = `${key.padEnd(8)}= ${oddValue(dice, /UNIT|SYS|EREF|DIM|CLAS|CONT/.test(key))}`;
  return withText(bytes, dice.pick(startsOf(bytes, CARD, /^END {7}/)), `${card.padEnd(CARD)}END`);
}

function hdusOf(bytes) {
  const starts = startsOf(bytes, BLOCK, /^(SIMPLE {2}|XTENSION)=/);
  return starts.map((at, i) => bytes.subarray(at, starts[i + 1]));
}

function moveHdus(bytes, dice) {
  const [primary = bytes, ...rest] = hdusOf(bytes);
  return Buffer.concat([primary, ...rearranged(rest, dice)]);
}

function changeCell(bytes, dice) {
  const copy = Buffer.from(bytes);
  const hdu = dice.pick(hdusOf(copy).slice(1)) ?? copy;
  const [end] = startsOf(hdu, CARD, /^END {7}/);
  const header = hdu.toString("latin1", 0, end);
  const [rowBytes, rows] = [1, 2].map((axis) => Number(header.match(`NAXIS${axis} += +(\\d+)`)?.[1]));
  const forms = [...header.matchAll(/TFORM\d+ *= '(\d*)(\w)/g)];
  const column = dice.below(forms.length);
  const before = forms.slice(0, column).reduce((sum, [, n, code]) => sum + Math.ceil((n || 1) * CELL_BYTES[code]), 0);
  const at = BLOCK * Math.ceil((end + CARD) / BLOCK) + rowBytes * dice.below(rows) + before;
  if (!(at + 8 <= hdu.length)) return copy;
  const [code, value] = [forms[column]?.[2], dice.pick(ODD_REALS)];
  if (code === "D") hdu.writeDoubleBE(value, at);
  else if (code === "E") hdu.writeFloatBE(value, at);
  else
    hdu.writeInt32BE(dice.pick([-1, 0, 2 ** 31 - 1, -(2 ** 31), 2 ** 26]), at + (code === "P" ? 4 * dice.below(2) : 0));
  return copy;
}

export const FITS = [
  ...BYTEWISE,
  ...Array(5).fill(changeCard),
  ...Array(5).fill(changeCell),
  ...Array(3).fill(addCard),
  dropCard,
  moveHdus,
  moveBlocks(BLOCK),
];
