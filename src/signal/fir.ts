import { UsageError } from "../errors.js";
import { powerOfTwoFrom, realTransform } from "../numerics/fourier.js";
import { type Band, MOST_FIR_ORDER, type Window } from "./filter-options.js";
import { windowOf } from "./windows.js";

/** The passbands as [from, to], in cycles a sample. */
function passbands(band: Band, [low, high]: readonly number[]): number[][] {
  if (band === "bandpass") return [[low, high]];
  const [below, above] = [
    [0, low],
    [high ?? low, 0.5],
  ];
  return band === "lowpass" ? [below] : band === "highpass" ? [above] : [below, above];
}

/** The ideal response under a window, with unit gain in its first passband. Cutoffs are in cycles a sample. */
export function windowedTaps(order: number, band: Band, cutoffs: readonly number[], window: Window): Float64Array {
  const bands = passbands(band, cutoffs);
  const lowpass = (edge: number, n: number): number =>
    n === 0 ? 2 * edge : Math.sin(2 * Math.PI * edge * n) / (Math.PI * n);
  const taps = windowOf(window, order + 1, "symmetric").map(
    (weight, i) =>
      weight * bands.reduce((sum, [from, to]) => sum + lowpass(to, i - order / 2) - lowpass(from, i - order / 2), 0),
  );
  const [[from, to]] = bands;
  const unitAt = from === 0 ? 0 : to === 0.5 ? 0.5 : (from + to) / 2;
  const gain = taps.reduce((sum, tap, i) => sum + tap * Math.cos(2 * Math.PI * unitAt * (i - order / 2)), 0);
  if (!(Math.abs(gain) > 1e-15)) {
    throw new UsageError(`at order ${order} this window leaves nothing of the filter`, { fix: "Raise the order." });
  }
  return taps.map((tap) => tap / gain);
}

export interface FirLimits {
  readonly band: Band;
  /** In cycles a sample. */
  readonly pass: readonly number[];
  readonly stop: readonly number[];
  readonly rippleDb?: number;
  readonly attenuationDb: number;
}

/** Kaiser's formulas only estimate the window and the order, so the design is tightened until it meets the limits. */
export function kaiserTaps(limits: FirLimits): { taps: Float64Array; window: Window } {
  const { band, pass, stop, rippleDb = Number.POSITIVE_INFINITY, attenuationDb } = limits;
  const [passError, stopError] = [1 - 10 ** (-rippleDb / 20), 10 ** (-attenuationDb / 20)];
  const width = Math.min(...pass.map((edge, i) => Math.abs(edge - stop[i])));
  const cutoffs = pass.map((edge, i) => (edge + stop[i]) / 2);
  const wantedDb = Math.max(21, -20 * Math.log10(Math.min(passError, stopError)));
  for (let db = wantedDb; db < wantedDb + 30; db += 0.5) {
    const order = 2 * Math.ceil((db - 7.95) / (2.285 * 2 * Math.PI * width) / 2);
    if (order > MOST_FIR_ORDER) break;
    const window = { kaiser: db > 50 ? 0.1102 * (db - 8.7) : 0.5842 * (db - 21) ** 0.4 + 0.07886 * (db - 21) };
    const taps = windowedTaps(order, band, cutoffs, window);
    const worst = worstError(taps);
    const stopbands = passbands(OPPOSITE[band], stop);
    if (worst(passbands(band, pass), 1) <= passError && worst(stopbands, 0) <= stopError) return { taps, window };
  }
  throw new UsageError(`no fir of order up to ${MOST_FIR_ORDER} meets these limits`, {
    fix: "Move pass and stop apart, ask for less attenuation, or use the family elliptic.",
  });
}

const OPPOSITE: Readonly<Record<Band, Band>> = {
  lowpass: "highpass",
  highpass: "lowpass",
  bandpass: "bandstop",
  bandstop: "bandpass",
};

/** How far the gain of symmetric taps strays from a level within some bands. */
function worstError(taps: Float64Array): (bands: number[][], level: number) => number {
  const size = powerOfTwoFrom(16 * taps.length);
  const [padded, terms] = [new Float64Array(size), new Float64Array(size + 2)];
  padded.set(taps);
  realTransform(size)(padded, terms);
  const gainAt = (edge: number): number =>
    Math.abs(taps.reduce((sum, tap, i) => sum + tap * Math.cos(Math.PI * edge * (2 * i - taps.length + 1)), 0));
  return (bands, level) => {
    let worst = Math.max(...bands.flat().map((edge) => Math.abs(gainAt(edge) - level)));
    for (const [from, to] of bands) {
      for (let k = Math.ceil(from * size); k <= to * size; k++) {
        worst = Math.max(worst, Math.abs(Math.hypot(terms[2 * k], terms[2 * k + 1]) - level));
      }
    }
    // A lobe can peak between the frequencies that were tried.
    return 1.02 * worst;
  };
}
