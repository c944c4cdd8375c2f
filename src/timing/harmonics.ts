import { secondsBetween } from "../time/axis.js";

/** A Fourier series in time, as WAVE and ORBWAVE lines give it. */
export interface Harmonics {
  readonly epochNs: bigint;
  readonly fundamentalRadPerS: number;
  readonly terms: readonly { readonly multiple: number; readonly sine: number; readonly cosine: number }[];
}

/** The sum of the series, and its derivative with time. */
export function harmonicsAt(series: Harmonics, timeNs: bigint): { value: number; ratePerS: number } {
  const elapsedS = secondsBetween(series.epochNs, timeNs);
  let [value, ratePerS] = [0, 0];
  for (const { multiple, sine, cosine } of series.terms) {
    const radPerS = multiple * series.fundamentalRadPerS;
    const sin = Math.sin(radPerS * elapsedS);
    const cos = Math.cos(radPerS * elapsedS);
    value += sine * sin + cosine * cos;
    ratePerS += radPerS * (sine * cos - cosine * sin);
  }
  return { value, ratePerS };
}
