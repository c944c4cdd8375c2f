import { doubles, isScalar } from "../../../model/columns.js";
import { type Block, paragraph } from "../../model.js";
import type { Gatherer, Product, Section } from "../../section.js";
import { formatCount, formatNumber } from "../../text.js";
import { hasColumns } from "../../whole-table.js";

const MOST_LOUDEST = 10;
/** ln L is counted in steps of 1 / PER_UNIT, from -REACH to REACH. */
const [REACH, PER_UNIT] = [200, 4];

interface Ranked {
  rows: number;
  ruledOut: number;
  unranked: number;
  readonly counts: Float64Array;
  /** Each is a row number, ln L and the SNRs. */
  readonly loudest: number[][];
}

function snrColumns({ header }: Product): string[] {
  return header.fields.filter((field) => /^[A-Z]\d_snr$/i.test(field.name) && isScalar(field)).map(({ name }) => name);
}

function gatherRanks(product: Product): Gatherer<Ranked> {
  const found: Ranked = {
    rows: 0,
    ruledOut: 0,
    unranked: 0,
    counts: new Float64Array(2 * REACH * PER_UNIT + 1),
    loudest: [],
  };
  const { counts, loudest } = found;
  return {
    see({ columns, length }) {
      const [ranks, ...snrs] = ["ln_likelihood", ...snrColumns(product)].map((name) => doubles(columns[name]));
      for (let row = 0; row < length; row++) {
        const value = ranks[row];
        if (Number.isNaN(value)) found.unranked++;
        else if (value === -Infinity) found.ruledOut++;
        else {
          counts[Math.floor((Math.max(-REACH, Math.min(REACH, value)) + REACH) * PER_UNIT)]++;
          if (loudest.length === MOST_LOUDEST && value <= loudest[MOST_LOUDEST - 1][1]) continue;
          const entry = [found.rows + row + 1, value, ...snrs.map((snr) => snr[row])];
          loudest.splice(loudest.findLastIndex((other) => other[1] >= value) + 1, 0, entry);
          loudest.splice(MOST_LOUDEST);
        }
      }
      found.rows += length;
    },
    finish: () => found,
  };
}

function tailOf(counts: Float64Array): Block {
  const [first, last] = [counts.findIndex(Boolean), counts.findLastIndex(Boolean)];
  const y = counts.slice(first, last + 1);
  for (let i = y.length - 2; i >= 0; i--) y[i] += y[i + 1];
  const edges = Array.from({ length: y.length + 1 }, (_, i) => (first + i) / PER_UNIT - REACH);
  const clipped = first === 0 || last === counts.length - 1 ? ` Values beyond ±${REACH} are drawn there.` : "";
  return {
    type: "figure",
    caption: `The number of candidates at or above each ln L.${clipped}`,
    x: { name: "ln L" },
    y: { name: "Candidates", log: true },
    marks: [{ type: "steps", edges, y }],
  };
}

export const rankSection: Section = {
  title: "Ranked candidates",
  applies: (product) =>
    product.header.history.some(({ stage }) => stage === "rank") && hasColumns(product, "ln_likelihood"),
  gathers: [gatherRanks],
  blocks(product) {
    const { rows, ruledOut, unranked, counts, loudest } = product.summary(gatherRanks);
    const summary = paragraph(
      `Of ${formatCount(rows, "candidate")}, ${formatNumber(ruledOut)} had ln L = −∞, for too little SNR or as no possible signal` +
        `${unranked > 0 ? `, and ${formatNumber(unranked)} could not be ranked` : ""}. ` +
        "ln L puts candidates in order, but has an arbitrary zero and is no false-alarm rate.",
    );
    if (loudest.length === 0) return [summary];
    const columns = ["Row", "ln L", ...snrColumns(product).map((name) => `SNR in ${name.slice(0, 2)}`)];
    const cells = loudest.map((entry) => entry.map((value) => (Number.isNaN(value) ? "" : value)));
    return [summary, { type: "table", columns, rows: cells }, tailOf(counts)];
  },
};
