/** Evenly spaced trial values. */
export interface Trials {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Within a segment, no trial drifts from the central one by more than this, at the highest harmonic. */
const DRIFT_RAD = 0.5;
const BEND_RAD = 1e-3;
/** Terms of the series for that drift. The first one left out is under 3e-4. */
const ORDERS = 5;

function middleOf({ first, step, count }: Trials): number {
  return first + (step * (count - 1)) / 2;
}

/**
 * Z² on a grid of frequencies and derivatives, in one pass and in memory that does not grow with the data. Photons are
 * summed at the central trial over short segments, as moments in time, and each segment is then turned to every trial.
 */
export class FrequencyScan {
  readonly segmentS: number;
  private readonly moments: Float64Array;
  private readonly sums: Float64Array;
  private segment = Number.NaN;

  /** Times are seconds from the epoch of the trials, and at most `reachS` from it. */
  constructor(
    private readonly frequencies: Trials,
    private readonly dots: Trials,
    private readonly harmonics: number,
    reachS: number,
  ) {
    const [spreadHz, spreadDot] = [frequencies, dots].map((trials) => middleOf(trials) - trials.first);
    const radPerTurn = 2 * Math.PI * harmonics;
    const halfS = Math.min(
      DRIFT_RAD / (radPerTurn * (spreadHz + spreadDot * reachS)),
      Math.sqrt((2 * BEND_RAD) / (radPerTurn * spreadDot)),
    );
    this.segmentS = 2 * Math.min(halfS, Math.max(reachS, 1));
    this.moments = new Float64Array(2 * ORDERS * harmonics);
    this.sums = new Float64Array(2 * harmonics * frequencies.count * dots.count);
  }

  /** Adds sorted photons at `offsetNs + timesNs`. */
  add(offsetNs: bigint, timesNs: Float64Array, weights: Float64Array | undefined): void {
    const { moments, harmonics, segmentS } = this;
    const [frequency, halfDot] = [middleOf(this.frequencies), middleOf(this.dots) / 2];
    const [wholeS, restNs] = [Number(offsetNs / 1_000_000_000n), Number(offsetNs % 1_000_000_000n)];
    for (let i = 0; i < timesNs.length; i++) {
      const weight = weights ? weights[i] : 1;
      if (weight === 0) continue;
      // Whole seconds are summed first, so that the rounding does not depend on the chunk's origin.
      const carriedS = Math.floor((timesNs[i] + restNs) / 1e9);
      const timeS = wholeS + carriedS + (timesNs[i] + restNs - carriedS * 1e9) / 1e9;
      const segment = Math.floor(timeS / segmentS);
      if (segment !== this.segment) this.flush(segment);
      const sinceS = timeS - (segment + 0.5) * segmentS;
      const turns = timeS * (frequency + halfDot * timeS);
      const angle = 2 * Math.PI * (turns - Math.floor(turns));
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      for (let k = 0, at = 0, re = weight, im = 0; k < harmonics; k++) {
        const next = re * cos - im * sin;
        im = re * sin + im * cos;
        re = next;
        for (let order = 0, power = 1; order < ORDERS; order++, at += 2) {
          moments[at] += re * power;
          moments[at + 1] += im * power;
          power *= sinceS / (order + 1);
        }
      }
    }
  }

  /** Z² for each trial, frequency varying fastest. */
  finish(variance: number): Float64Array {
    this.flush(Number.NaN);
    const z2 = new Float64Array(this.frequencies.count * this.dots.count);
    if (variance === 0) return z2;
    for (let at = 0; at < this.sums.length; at++) z2[(at >> 1) % z2.length] += (2 * this.sums[at] ** 2) / variance;
    return z2;
  }

  private flush(next: number): void {
    const { frequencies, dots, moments, sums } = this;
    const timeS = (this.segment + 0.5) * this.segmentS;
    for (let k = 0, at = 0; k < this.harmonics && !Number.isNaN(timeS); k++) {
      const radPerTurn = 2 * Math.PI * (k + 1);
      const [re0, im0, re1, im1, re2, im2, re3, im3, re4, im4] = moments.subarray(2 * ORDERS * k);
      const stepRate = radPerTurn * frequencies.step;
      const [stepCos, stepSin] = [Math.cos(stepRate * timeS), Math.sin(stepRate * timeS)];
      for (let row = 0; row < dots.count; row++) {
        const [offsetHz, offsetDot] = [
          frequencies.first - middleOf(frequencies),
          dots.first + row * dots.step - middleOf(dots),
        ];
        const angle = radPerTurn * timeS * (offsetHz + (offsetDot * timeS) / 2);
        let [cos, sin, w] = [Math.cos(angle), Math.sin(angle), radPerTurn * (offsetHz + offsetDot * timeS)];
        for (let column = 0; column < frequencies.count; column++, at += 2) {
          // The sum of moment(n) * (i w)^n.
          const re = re0 - w * (im1 + w * (re2 - w * (im3 + w * re4)));
          const im = im0 + w * (re1 - w * (im2 + w * (re3 - w * im4)));
          sums[at] += re * cos - im * sin;
          sums[at + 1] += re * sin + im * cos;
          const turned = cos * stepCos - sin * stepSin;
          sin = cos * stepSin + sin * stepCos;
          cos = turned;
          w += stepRate;
        }
      }
    }
    moments.fill(0);
    this.segment = next;
  }
}
