import { doubles } from "../../model/columns.js";
import type { Heat } from "../figure.js";
import type { Gatherer, Product } from "../section.js";
import { secondsAfter } from "../time-axis.js";
import { powersOf } from "./power.js";

const [COLUMNS, ROWS] = [192, 96];
const FINEST_DECADES = 0.02;

/** The mean power in cells of time, in seconds after `offsetS`, and of frequency in Hz. */
export interface Dynamic extends Pick<Heat, "x" | "y" | "columns" | "values"> {
  readonly offsetS: number;
  /** The cells are equal in the logarithm of frequency. */
  readonly log: boolean;
}

/** Cells from a first value on, which double in width whenever a value falls beyond them. */
class Doubling {
  start = Number.NaN;
  used = 0;

  constructor(
    public width: number,
    private readonly size: number,
    private readonly onDouble: () => void,
  ) {}

  cellOf(value: number): number {
    if (Number.isNaN(this.start)) this.start = value - this.width / 2;
    while (value - this.start >= this.size * this.width) {
      this.width *= 2;
      this.used = Math.ceil(this.used / 2);
      this.onDouble();
    }
    const cell = Math.max(0, Math.floor((value - this.start) / this.width));
    this.used = Math.max(this.used, cell + 1);
    return cell;
  }

  get range(): [number, number] {
    return [this.start, this.start + this.used * this.width];
  }
}

export function gatherDynamic(product: Product): Gatherer<Dynamic> {
  const { segmentS, hopS } = product.results.spectrum as Record<"segmentS" | "hopS", number>;
  const { history, fields } = product.header;
  const averaged = Number(history.findLast(({ stage }) => stage === "spectrum")?.options.dynamic) || 1;
  const log = fields.some(({ name }) => name === "bandwidth");
  const [quantity] = powersOf(product);
  let [sums, counts]: Float64Array[] = [0, 1].map(() => new Float64Array(COLUMNS * ROWS));
  const halve = (across: number, up: number) => (): void => {
    [sums, counts] = [sums, counts].map((fine) => {
      const coarse = new Float64Array(fine.length);
      for (let i = 0; i < fine.length; i++)
        coarse[(Math.floor(i / COLUMNS) >> up) * COLUMNS + ((i % COLUMNS) >> across)] += fine[i];
      return coarse;
    });
  };
  const times = new Doubling(hopS * averaged, COLUMNS, halve(1, 0));
  const frequencies = new Doubling(log ? FINEST_DECADES : 1 / segmentS, ROWS, halve(0, 1));
  let offsetS = Number.NaN;
  let [column, lastHz] = [0, Infinity];

  return {
    see(chunk) {
      const [hz, powers] = [doubles(chunk.columns.frequency), quantity.values(chunk)];
      const widthsHz = log ? doubles(chunk.columns.bandwidth) : undefined;
      for (let i = 0; i < chunk.length; i++) {
        // Each spectrum starts again from its lowest frequency.
        if (hz[i] <= lastHz) {
          const timeNs = chunk.columns.time_ns.values[i] as bigint;
          if (Number.isNaN(offsetS)) offsetS = Math.floor(Number(timeNs) / 1e9 - times.width / 2);
          column = times.cellOf(secondsAfter(offsetS, timeNs));
        }
        lastHz = hz[i];
        const low = widthsHz ? Math.log10(hz[i] - widthsHz[i] / 2) : hz[i];
        if (Number.isNaN(frequencies.start)) frequencies.cellOf(low);
        const last = frequencies.cellOf(widthsHz ? Math.log10(hz[i] + widthsHz[i] / 2) : hz[i]);
        for (let row = widthsHz ? frequencies.cellOf(low) : last; row <= last && Number.isFinite(powers[i]); row++) {
          sums[row * COLUMNS + column] += powers[i];
          counts[row * COLUMNS + column]++;
        }
      }
    },
    finish() {
      const columns = times.used;
      const values = new Float64Array(columns * frequencies.used).map((_, i) => {
        const at = Math.floor(i / columns) * COLUMNS + (i % columns);
        return sums[at] / counts[at];
      });
      const [low, high] = frequencies.range.map((edge) => (log ? 10 ** edge : edge));
      return { offsetS, log, x: times.range, y: [low, high], columns, values };
    },
  };
}
