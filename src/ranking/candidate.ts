import { InputError } from "../errors.js";
import { placeOf } from "./network.js";

export interface Trigger {
  readonly snr: number;
  /** The reduced chi-squared, divided by the square of the SNR. */
  readonly chiSqOverSnrSq: number;
  readonly phaseRad: number;
  /** Its time after any instant that the candidate's triggers share. */
  readonly dtS: number;
}

/** GPS seconds by instrument. They only say where to average slow histories, so doubles are fine enough. */
export type Segments = Readonly<Record<string, readonly [startS: number, stopS: number]>>;

export interface Candidate {
  readonly templateId: number;
  /** For every instrument, the span of the signal, which ends at the trigger. */
  readonly segments: Segments;
  /** For those that triggered. */
  readonly triggers: Readonly<Record<string, Trigger>>;
}

/** A candidate as arrays by instrument, to be filled again for each row of a table. */
export class Trial {
  templateId = 0;
  /** The instruments that triggered, and those that have a segment. */
  triggered = 0;
  present = 0;
  readonly snr: Float64Array;
  readonly chi: Float64Array;
  readonly phaseRad: Float64Array;
  readonly dtS: Float64Array;
  readonly startS: Float64Array;
  readonly stopS: Float64Array;

  constructor(readonly instruments: readonly string[]) {
    [this.snr, this.chi, this.phaseRad, this.dtS, this.startS, this.stopS] = Array.from(
      { length: 6 },
      () => new Float64Array(instruments.length),
    );
  }

  load({ templateId, segments, triggers }: Candidate): this {
    [this.templateId, this.triggered, this.present] = [templateId, 0, 0];
    for (const name in segments) {
      const k = placeOf(this.instruments, name);
      this.present |= 1 << k;
      this.startS[k] = segments[name][0];
      this.stopS[k] = segments[name][1];
    }
    for (const name in triggers) {
      const k = placeOf(this.instruments, name);
      this.triggered |= 1 << k;
      this.snr[k] = triggers[name].snr;
      this.chi[k] = triggers[name].chiSqOverSnrSq;
      this.phaseRad[k] = triggers[name].phaseRad;
      this.dtS[k] = triggers[name].dtS;
    }
    return this;
  }

  /** `needed` is the instruments that must have a segment. */
  check(needed: number): void {
    for (let k = 0; k < this.snr.length; k++) {
      const name = this.instruments[k];
      const lengthS = this.stopS[k] - this.startS[k];
      if ((needed | this.triggered) & (1 << k) && !(this.present & (1 << k) && lengthS > 0 && lengthS < Infinity)) {
        throw new InputError(`${name} has no segment of a length above zero`, {
          fix: "Check the time and the duration.",
        });
      }
      if (!(this.triggered & (1 << k))) continue;
      if (
        !(
          this.snr[k] > 0 &&
          this.chi[k] > 0 &&
          Number.isFinite(this.snr[k] + this.chi[k] + this.phaseRad[k] + this.dtS[k])
        )
      ) {
        const values = `SNR ${this.snr[k]}, chi²/SNR² ${this.chi[k]}, phase ${this.phaseRad[k]} and dt ${this.dtS[k]}`;
        throw new InputError(`${name} has ${values}`, { fix: "All must be finite, and the first two above zero." });
      }
    }
  }
}
