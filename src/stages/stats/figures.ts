/** `exact`: from every row. `slices`: from totals over slices of good time. `sample`: from a random sample of rows. */
export type Basis = "exact" | "slices" | "sample";

/** One figure about one column. */
export interface StatsFigure {
  readonly value: number;
  readonly unit?: string;
  readonly basis: Basis;
  /** The confidence interval. */
  readonly low?: number;
  readonly high?: number;
  /** Of this test alone. */
  readonly pValue?: number;
  /** Multiplied by the number of tests made. */
  readonly pAdjusted?: number;
  /** Whether `pAdjusted` is within `falseAlarm`. */
  readonly flagged?: boolean;
  readonly meaning?: string;
}

/** What the stats stage records. A figure that the data cannot give is absent. */
export interface StatsResult {
  readonly tests: number;
  readonly falseAlarm: number;
  readonly level: number;
  readonly columns: Readonly<Record<string, Readonly<Record<string, StatsFigure>>>>;
}

/** For sentences: four digits, with an exponent only for very large or small values. */
export function brief(value: number, digits = 4): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size !== 0 && (size < 1e-4 || size >= 1e9) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

export function withUnit(value: number, unit: string | undefined, digits?: number): string {
  return unit ? `${brief(value, digits)} ${unit}` : brief(value, digits);
}
