import { stats } from "../../src/stages/stats/index.js";
import { gammaTail } from "../../src/stats/gamma.js";
import { collect } from "../support/streams.js";

export async function statsOf(stream, options) {
  const { results, ...rest } = await collect(stats(options)(stream));
  return { ...rest, result: results.stats, figures: Object.values(results.stats.columns)[0] };
}

/** Arrival times in seconds, to the microsecond, of a Poisson process whose rate is at most `rate`. */
export function arrivals(random, good, rate, shareAt = () => 1) {
  const times = [];
  for (const [start, stop] of good) {
    for (let s = start + random.exponential() / rate; s < stop - 1e-6; s += random.exponential() / rate) {
      if (random.uniform() < shareAt(s)) times.push(Math.round(s * 1e6) / 1e6);
    }
  }
  return times;
}

/** The chance of this many alarms or more, where `expected` are due. */
export const chanceOfAlarms = (alarms, expected) => (alarms === 0 ? 1 : gammaTail(expected, alarms, "below"));
