import { range as integers, ticks as roundValues } from "d3-array";
import { type Axis, axisLabel } from "../../src/report/figure.js";
import { formatNumber, powerOfTen } from "../../src/report/text.js";

export type Range = readonly [low: number, high: number];

/** An axis as it is drawn. On a log axis, places are logarithms to base 10. */
export interface DrawnAxis {
  readonly label: string;
  readonly range: Range;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

const TICKS = 6;
/** Greater values are drawn here, so that the length of an axis cannot overflow. */
const FARTHEST = 1e300;
const MOST_CATEGORIES = 12;

/** The place of a value along an axis, or NaN if it has none. */
export function placer({ log }: Pick<Axis, "log">): (value: number) => number {
  if (log) return (value) => (value > 0 && value < Infinity ? Math.log10(value) : Number.NaN);
  return (value) => (Number.isFinite(value) ? Math.max(-FARTHEST, Math.min(FARTHEST, value)) : Number.NaN);
}

/** The stated range, or else the extent of the places with a margin. It is never empty. */
export function rangeOf(axis: Axis, extent: Range, margin: number): Range {
  const stated = axis.range?.map(placer(axis));
  if (stated && !isFlat(stated[0], stated[1])) return [stated[0], stated[1]];
  if (axis.categories?.length) return [-0.6, axis.categories.length - 0.4];
  const [low, high] = extent;
  if (!(high >= low)) return [0, 1];
  const pad = isFlat(low, high)
    ? axis.log
      ? 0.5
      : Math.abs(high) > 1e-280
        ? Math.abs(high) / 10
        : 1
    : (high - low) * margin;
  return [low === 0 && !axis.log && margin > 0 ? 0 : low - pad, high + pad];
}

/** Whether a range is too narrow for doubles to put ticks in. */
function isFlat(low: number, high: number): boolean {
  return !(high - low > 1e-290 + 1e-14 * Math.abs(high));
}

export function drawAxis(axis: Axis, range: Range, count: number = TICKS): DrawnAxis {
  if (axis.categories) {
    const every = Math.ceil(axis.categories.length / MOST_CATEGORIES);
    const ticks = axis.categories.map((label, at) => ({ at, label })).filter(({ at }) => at % every === 0);
    return { label: axisLabel(axis), range, ticks };
  }
  if (!axis.log) return { ...linearTicks(axis, range, count), range };
  const values = [10 ** range[0], 10 ** range[1]] as const;
  if (range[1] - range[0] > 0.9 || isFlat(...values) || values[1] > FARTHEST)
    return { label: axisLabel(axis), range, ticks: logTicks(range, count) };
  const { label, ticks } = linearTicks(axis, values, count);
  return { label, range, ticks: ticks.map((tick) => ({ ...tick, at: Math.log10(tick.at) })) };
}

/** Labels stay short: digits that all ticks share go into an offset, and a power of ten into the unit. */
function linearTicks(axis: Axis, [low, high]: Range, count: number): Omit<DrawnAxis, "range"> {
  const span = high - low;
  const coarse = 10 ** Math.ceil(Math.log10(span));
  const far = Math.min(Math.abs(low), Math.abs(high)) > 2000 * span;
  const shift = far ? Number((Math.round((low + high) / 2 / coarse) * coarse).toPrecision(15)) : 0;
  const values = roundValues(low - shift, high - shift, count);
  const size = Math.floor(Math.log10(Math.max(Math.abs(low - shift), Math.abs(high - shift))));
  const power = size >= 6 || size < -3 ? size : 0;
  const step = (values[1] - values[0] || span) / 10 ** power;
  const decimals = Math.max(0, Math.min(20, -Math.floor(Math.log10(step) + 1e-6)));
  const shifted = shift === 0 ? "" : ` ${shift > 0 ? "−" : "+"} ${formatNumber(Math.abs(shift), 15)}`;
  const unit = [power !== 0 && `×${powerOfTen(power)}`, axis.unit].filter(Boolean).join(" ");
  return {
    label: axisLabel({ name: axisLabel({ ...axis, unit: undefined }) + shifted, unit }),
    ticks: values.map((value) => ({
      at: value + shift,
      label: (value / 10 ** power).toFixed(decimals).replace("-", "−"),
    })),
  };
}

function logTicks([low, high]: Range, count: number): DrawnAxis["ticks"] {
  const decades = high - low;
  const every = Math.ceil(decades / (count + 1));
  const plain = low >= -4 && high < 5;
  const exponents = integers(Math.floor(low), Math.floor(high) + 1).filter(
    (exponent) => decades < 20 || exponent % every === 0,
  );
  const ticks = exponents.flatMap((exponent) =>
    integers(1, decades < 6 ? 10 : 2).map((digit) => {
      const named = digit === 1 ? exponent % every === 0 : decades < 2 && (digit === 2 || digit === 5);
      const label = plain
        ? formatNumber(digit * 10 ** exponent, 1)
        : `${digit === 1 ? "" : `${digit}×`}${powerOfTen(exponent)}`;
      return { at: exponent + Math.log10(digit), label: named ? label : "" };
    }),
  );
  return ticks.filter(({ at }) => at >= low && at <= high);
}
