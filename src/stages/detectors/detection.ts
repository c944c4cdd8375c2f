// The arithmetic of `respond`, for one block of samples.
import type { Transfer } from "../../detectors/transfer.js";
import type { Account } from "../../model/account.js";

const TURN_RAD = 2 * Math.PI;

/** The wave and the antenna patterns at each sample. */
export type Seen = Record<"a1" | "a2" | "phase" | "slope" | "plus" | "cross", Float64Array> &
  Partial<Record<"frequency" | "shift", Float64Array>>;

export class Detection {
  private defined = 0;
  private outOfBand = 0;
  private lowestHz = Number.POSITIVE_INFINITY;
  private highestHz = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly stepS: number,
    private readonly heterodyneHz: number,
    /** The heterodyne's phase from one sample to the next, less whole turns. */
    private readonly turnsPerSample: number,
    private readonly transfer?: Transfer,
  ) {}

  /** `firstTurns` is the heterodyne's phase at the first sample. */
  outputOf(
    { a1, a2, phase, slope, plus, cross, frequency, shift }: Seen,
    length: number,
    firstTurns: number,
  ): Float64Array {
    const { transfer, turnsPerSample } = this;
    const output = new Float64Array(length);
    let [lowest, highest, defined] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
    for (let i = 0; i < length; i++) {
      if (Number.isNaN(a1[i] + a2[i] + phase[i] + (shift ? shift[i] : 0) + (frequency ? frequency[i] : 0))) continue;
      defined++;
      lowest = Math.min(lowest, slope[i]);
      highest = Math.max(highest, slope[i]);
      const turns = phase[i] / TURN_RAD - firstTurns - i * turnsPerSample;
      let phaseRad = TURN_RAD * (turns - Math.round(turns));
      let gain = 1;
      if (transfer) {
        const { gains, phasesRad } = transfer;
        const x = ((frequency ? frequency[i] : slope[i] / TURN_RAD) - transfer.startHz) / transfer.stepHz;
        if (x < 0 || x > gains.length - 1) {
          this.outOfBand++;
          continue;
        }
        const k = Math.min(Math.floor(x), gains.length - 2);
        gain = gains[k] + (x - k) * (gains[k + 1] - gains[k]);
        phaseRad += phasesRad[k] + (x - k) * (phasesRad[k + 1] - phasesRad[k]);
      }
      const cos = shift ? Math.cos(shift[i]) : 1;
      const sin = shift ? Math.sin(shift[i]) : 0;
      const first = a1[i] * (plus[i] * cos + cross[i] * sin);
      const second = a2[i] * (cross[i] * cos - plus[i] * sin);
      output[i] = gain * (first * Math.cos(phaseRad) + second * Math.sin(phaseRad));
    }
    this.defined += defined;
    this.lowestHz = Math.min(this.lowestHz, lowest / TURN_RAD);
    this.highestHz = Math.max(this.highestHz, highest / TURN_RAD);
    return output;
  }

  /** Says what would make the output other than what the user meant. */
  warn(account: Account): void {
    const { lowestHz, highestHz, heterodyneHz, outOfBand } = this;
    if (this.defined === 0) {
      account.warn("respond gives only zeros: the wave, once delayed, is not defined at any output time.");
      return;
    }
    if (outOfBand > 0) {
      account.warn(`respond gives zero for ${outOfBand} samples whose frequency is outside ${this.transfer?.name}.`);
    }
    if (lowestHz < 0 && highestHz > 0) {
      account.warn("respond finds that the phase both rises and falls. If it is wrapped to one turn, unwrap it.");
    }
    const reachHz = Math.max(Math.abs(lowestHz - heterodyneHz), Math.abs(highestHz - heterodyneHz));
    if (reachHz > 0.5 / this.stepS) {
      account.warn(
        `respond's output reaches ${reachHz.toPrecision(6)} Hz, beyond the Nyquist frequency of ${0.5 / this.stepS} Hz, so it is aliased. Raise \`rate\`, or heterodyne.`,
      );
    }
  }
}
