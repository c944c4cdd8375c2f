import { doubles } from "../../model/columns.js";
import { frequenciesHz } from "../../model/spectrum.js";
import { MOST_BANDS, type Quantity, quantitiesOf } from "../curve/quantities.js";
import { Trace } from "../curve/trace.js";
import type { Gatherer, Product } from "../section.js";

const MOST_CELLS = 2048;
/** On a log axis, a cell is this much of its distance from the first row. 2,048 of them hold 10¹⁰ rows. */
const GROWTH = 0.01;

/** A spectrum in cells of consecutive rows. */
export interface Power {
  readonly firstHz: readonly number[];
  readonly lastHz: readonly number[];
  /** Only as many cells are used as there are frequencies. */
  readonly traces: readonly Trace[];
  readonly omitted: readonly string[];
}

export function powersOf({ header }: Product): Quantity[] {
  return quantitiesOf(
    header.fields.filter(({ name }) => !["frequency", "bandwidth", "time_ns", "segments"].includes(name)),
  );
}

export function gatherPower(product: Product): Gatherer<Power> {
  const even = product.kind === "spectrum" ? product.header : undefined;
  const stepsFromZero = even ? even.startHz.div(even.stepHz).toNumber() : -1;
  const growth = stepsFromZero >= 0 && stepsFromZero <= 1000 ? GROWTH : 0;
  const quantities = powersOf(product);
  let traces = quantities.slice(0, MOST_BANDS).map((quantity) => new Trace(quantity, MOST_CELLS));
  let [firstHz, lastHz]: number[][] = [[], []];
  let [row, cellEnd, leastRows] = [0, 0, 1];

  function openCell(frequencyHz: number): void {
    if (firstHz.length === MOST_CELLS) {
      traces = traces.map((fine) => {
        const coarse = new Trace(fine.quantity, MOST_CELLS);
        for (let cell = 0; cell < MOST_CELLS; cell++) coarse.merge(cell >> 1, fine, cell);
        return coarse;
      });
      [firstHz, lastHz] = [firstHz.filter((_, i) => i % 2 === 0), lastHz.filter((_, i) => i % 2 === 1)];
      leastRows *= 2;
    }
    firstHz.push(frequencyHz);
    cellEnd = row + Math.max(leastRows, Math.floor(growth * row));
  }

  return {
    see(chunk) {
      const { length, columns } = chunk;
      const frequencies = even ? frequenciesHz(even, row, length) : doubles(columns.frequency);
      const ones = new Float64Array(length).fill(1);
      const values = traces.map(({ quantity }) => quantity.values(chunk));
      const errors = traces.map(({ quantity: { error } }) =>
        error && columns[error] ? doubles(columns[error]) : undefined,
      );
      for (let from = 0, to = 0; from < length; from = to) {
        if (row === cellEnd) openCell(frequencies[from]);
        to = Math.min(length, from + cellEnd - row);
        const cell = firstHz.length - 1;
        for (let i = 0; i < traces.length; i++) traces[i].addValues(cell, values[i], ones, errors[i], from, to);
        lastHz[cell] = frequencies[to - 1];
        row += to - from;
      }
    },
    finish: () => ({ firstHz, lastHz, traces, omitted: quantities.slice(MOST_BANDS).map(({ label }) => label) }),
  };
}
