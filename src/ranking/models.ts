// The tables that the signal density is evaluated with.
import { InputError } from "../errors.js";
import { type Binning, rankOf } from "./binning.js";
import type { ExtrinsicTable } from "./extrinsics.js";
import { membersOf, setName } from "./network.js";
import { Surface } from "./surface.js";

export interface RankingModels {
  readonly dtdphi: ExtrinsicTable;
  /** One for each set of two or more instruments that are ever on together. */
  readonly pInstruments?: readonly InstrumentTable[];
  /** Without one, all templates are equally likely. */
  readonly population?: PopulationModel;
  readonly idq?: GlitchModel;
}

/** For instruments that are on, the chance of each subset to trigger, over the ratios of horizons to the first one's. */
export interface InstrumentTable {
  readonly name: string;
  readonly instruments: readonly string[];
  readonly ratios: Binning;
  readonly chances: ReadonlyMap<string, Float64Array>;
}

/** The chance that exactly the set `triggered` sees a signal that at least `minInstruments` of the set `on` see. */
export function instrumentChance(
  tables: readonly InstrumentTable[],
  instruments: readonly string[],
  on: number,
  triggered: number,
  minInstruments: number,
): (horizonsMpc: ArrayLike<number>) => number {
  const [first, ...later] = membersOf(on);
  if (later.length === 0) return () => 1;
  const table = tables.find((each) => each.instruments.join() === setName(instruments, on));
  const own = table?.chances.get(setName(instruments, triggered));
  if (!table || !own) {
    throw new InputError(
      `there is no table of the chances of instruments to trigger when ${setName(instruments, on)} are on`,
      {
        fix: `Add gstlal's ${setName(instruments, on).replaceAll(",", "")}_p_of_instruments_given_H_d.h5 to pInstruments.`,
      },
    );
  }
  const counted = [...table.chances].filter(([set]) => set.split(",").length >= minInstruments);
  const values = own.map((chance, cell) => chance && chance / counted.reduce((sum, [, each]) => sum + each[cell], 0));
  const surface = new Surface(
    later.map(() => table.ratios),
    values,
  );
  const { centers } = table.ratios;
  const point = new Float64Array(later.length);
  return (horizonsMpc) => {
    for (let i = 0; i < later.length; i++) {
      point[i] = Math.max(
        centers[0],
        Math.min(centers[centers.length - 1], horizonsMpc[later[i]] / horizonsMpc[first]),
      );
    }
    return Math.max(0, surface.at(point));
  };
}

/** The log of the chance that a signal is found in a template, as a piecewise polynomial in the SNR. */
export class PopulationModel {
  private readonly places: ReadonlyMap<number, number>;

  /** `coefficients` runs over the templates, then the intervals, then the powers from the highest down. */
  constructor(
    readonly name: string,
    private readonly breaks: Float64Array,
    private readonly coefficients: Float64Array,
    private readonly templateIds: Float64Array,
  ) {
    this.places = new Map(Array.from(templateIds, (id, place) => [id, place]));
  }

  lnChance(templateId: number, snr: number): number {
    const { breaks, coefficients, name: file } = this;
    const place = this.places.get(templateId);
    if (place === undefined)
      throw new InputError(`there is no template ${templateId}`, { file, fix: "Use this bank's model." });
    const intervals = breaks.length - 1;
    const capped = Math.min(snr, breaks[intervals]);
    const below = rankOf(breaks, capped);
    const interval = Math.max(0, Math.min(intervals - 1, breaks[below] === capped ? below : below - 1));
    const templates = this.templateIds.length;
    let value = 0;
    for (let at = interval * templates + place; at < coefficients.length; at += intervals * templates) {
      value = value * (capped - breaks[interval]) + coefficients[at];
    }
    if (value <= 0) return value;
    throw new InputError(`the log of a chance is ${value} for template ${templateId} at SNR ${snr}`, { file });
  }
}

/** iDQ's log likelihood of a glitch, by instrument. */
export class GlitchModel {
  private readonly series: ReadonlyMap<string, readonly [timesS: Float64Array, values: Float64Array]>;

  constructor(
    readonly name: string,
    series: ReadonlyMap<string, readonly [timesS: Float64Array, values: Float64Array]>,
  ) {
    const padded = (values: Float64Array, last: number): Float64Array => {
      const result = new Float64Array(values.length + 2).fill(last, -1);
      result.set(values, 1);
      return result;
    };
    this.series = new Map([...series].map(([key, [times, values]]) => [key, [padded(times, 2e9), padded(values, 0)]]));
  }

  /** The highest at the time and a second to either side. */
  near(instrument: string, gpsS: number): number {
    const series = this.series.get(instrument);
    if (!series) return 0;
    const times = series[0];
    const values = series[1];
    let highest = -Infinity;
    for (let shift = -1; shift <= 1; shift++) {
      const i = rankOf(times, gpsS + shift);
      const isInside = i > 0 && i < times.length;
      const part = isInside ? (gpsS + shift - times[i - 1]) / (times[i] - times[i - 1]) : 0;
      highest = Math.max(highest, isInside ? values[i - 1] + part * (values[i] - values[i - 1]) : 0);
    }
    return highest;
  }
}
