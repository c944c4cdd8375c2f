import type { Interval } from "../../time/intervals.js";
import type { Rotation } from "../../timing/rotation.js";

/** The seconds that each of `bins` phase bins spends in the intervals. The spin is taken as steady within each. */
export function phaseExposureS(rotation: Rotation, intervals: Iterable<Interval>, bins: number): Float64Array {
  const exposureS = new Float64Array(bins);
  // steps[k] is added to bins k and up, so that a sweep costs the same however many bins it crosses.
  const steps = new Float64Array(bins + 1);
  const addUpTo = (phase: number, secondsPerBin: number): void => {
    const place = Math.min(bins, phase * bins);
    const whole = Math.floor(place);
    steps[0] += secondsPerBin;
    steps[whole] -= secondsPerBin;
    if (whole < bins) exposureS[whole] += (place - whole) * secondsPerBin;
  };
  for (const interval of intervals) {
    for (const { phase, turns, seconds } of rotation.sweeps(interval)) {
      const secondsPerBin = seconds / (turns * bins);
      const end = phase + turns;
      steps[0] += Math.floor(end) * secondsPerBin;
      addUpTo(end - Math.floor(end), secondsPerBin);
      addUpTo(phase, -secondsPerBin);
    }
  }
  let running = 0;
  for (let bin = 0; bin < bins; bin++) {
    running += steps[bin];
    exposureS[bin] += running;
  }
  // What rounding leaves in a bin that was never exposed is not exposure.
  const least = 1e-12 * exposureS.reduce((most, each) => Math.max(most, each), 0);
  return exposureS.map((each) => (each > least ? each : 0));
}
