// Only schemas, so that checking a job loads none of the signal code.
import * as z from "zod";
import { designSchema, WINDOW_CHOICES, windowSchema } from "../../signal/filter-options.js";
import { exact, instant, notNegative, positive, toDouble } from "../options.js";

export const MOST_KERNEL_SAMPLES = 2 ** 20;
export const MOST_RESAMPLE_FACTOR = 2 ** 16;
/** Samples times cells, in a transform or a segment of a spectrum. */
export const MOST_TRANSFORM_VALUES = 2 ** 23;
/** Lags on each side, times cells. */
export const MOST_LAGS = 2 ** 18;

const minExposure = z
  .number()
  .gt(0)
  .max(1)
  .optional()
  .describe("A bin with less exposure is a gap. Default: 1 for counts and sums, and any for means.");

export const filterSchema = designSchema.extend({
  startUp: notNegative
    .optional()
    .describe("Seconds to mark as spoiled after each start. Default: until the filter has settled to 1e-6."),
  minExposure,
});

const factor = z.int().min(1).max(MOST_RESAMPLE_FACTOR).optional();

export const resampleSchema = z.strictObject({
  rate: positive.optional().describe("The new rate in samples a second, exact: 1024 or 1/60."),
  up: factor.describe("Instead of rate: multiplies the rate."),
  down: factor.describe("Instead of rate: divides the rate."),
  lobes: z.int().min(1).max(64).default(10).describe("The filter's reach to each side, in samples of the lower rate."),
  kaiser: z.number().min(0).max(100).default(5).describe("The β of its window: 5 stops 54 dB, and 10 stops 99 dB."),
  minExposure,
});

export function resampleConflict({ rate, up, down }: z.output<typeof resampleSchema>): string | undefined {
  return (rate === undefined) === ((up ?? down) === undefined) ? "give either rate, or up and down" : undefined;
}

export const heterodyneSchema = z.strictObject({
  frequency: exact.describe("The frequency in Hz, exact, by which to shift the signal down."),
  epoch: instant.optional().describe("The time at which the oscillator's phase is zero. Default: the GPS epoch."),
  minExposure,
});

export const convolveSchema = z.strictObject({
  kernel: z.array(exact).min(1).max(MOST_KERNEL_SAMPLES).describe("The weights, one for each step of the series."),
  align: z.enum(["center", "start"]).default("center").describe("Which of the kernel's samples has no delay."),
  normalize: z.boolean().default(false).describe("Divides the kernel by its sum."),
  minExposure,
});

export const differenceSchema = z.strictObject({
  order: z.int().min(1).max(16).default(1).describe("How many times to take the difference."),
  perSecond: z.boolean().default(false).describe("Divides by the step each time, which estimates a derivative."),
  minExposure,
});

export const correlateSchema = z.strictObject({
  maxLag: notNegative.describe("The longest lag in seconds, to each side."),
  with: z.string().min(1).optional().describe("The column to correlate with. Default: each column with itself."),
  normalization: z
    .enum(["coefficient", "covariance", "sum"])
    .default("coefficient")
    .describe("The first two remove the means and divide by the number of pairs."),
  minExposure,
});

export const shiftSchema = z.strictObject({
  by: exact
    .refine((by) => !(Math.abs(Number(by)) > 4e9), { error: "expected at most 4e9 s either way" })
    .describe("Seconds to add to every time, exact."),
});

export const cropSchema = z.strictObject({
  start: instant.optional().describe("Keeps nothing before this time."),
  stop: instant.optional().describe("Keeps nothing from this time on."),
  skip: notNegative.optional().describe("Instead of start: seconds after the start of good time."),
  duration: positive.optional().describe("Instead of stop: seconds after the start of what is kept."),
  frequency: z
    .strictObject({
      min: exact.optional().describe("Keeps nothing below this."),
      max: exact.optional().describe("Keeps nothing above this."),
    })
    .optional()
    .describe("For a spectrum: the band to keep, in Hz."),
});

export function cropConflict(options: z.output<typeof cropSchema>): string | undefined {
  const { start, stop, skip, duration, frequency: { min, max } = {} } = options;
  const [timed, banded] = [(start ?? stop ?? skip ?? duration) !== undefined, (min ?? max) !== undefined];
  if (timed === banded) return "give either times (start or skip, stop or duration) or frequency: {min, max}";
  if (start !== undefined && skip !== undefined) return "give start or skip, not both";
  if (stop !== undefined && duration !== undefined) return "give stop or duration, not both";
  const reversed = min !== undefined && max !== undefined && toDouble(min) > toDouble(max);
  return reversed ? `frequency.min (${min}) is above frequency.max (${max})` : undefined;
}

export const scaleSchema = z.strictObject({
  factor: exact.default(1).describe("Multiplies every value and its error."),
  offset: exact.default(0).describe("Is then added to every value, or to its real part."),
  unit: z.string().min(1).max(200).optional().describe("The unit of the factor, which multiplies that of the values."),
});

const length = z.int().min(2).max(MOST_TRANSFORM_VALUES).optional();

export const spectrumSchema = z.strictObject({
  segment: positive.optional().describe("The seconds in each segment, a whole number of samples."),
  length: length.describe("Instead of segment: the samples in each segment."),
  normalization: z
    .enum(["density", "leahy", "rms"])
    .default("density")
    .describe("Power in unit²/Hz, with a noise level of 2, or in (rms/mean)²/Hz."),
  window: windowSchema.optional().describe(`${WINDOW_CHOICES}. Default: hann for density, otherwise boxcar.`),
  overlap: z
    .number()
    .min(0)
    .max(0.95)
    .optional()
    .describe("The share of a segment that the next repeats. Default: 0 with boxcar, otherwise 0.5."),
  detrend: z
    .enum(["mean", "linear", "none"])
    .optional()
    .describe("What is removed from each segment. Default: mean, or none for heterodyned data."),
  logRebin: z
    .number()
    .min(1e-6)
    .max(10)
    .optional()
    .describe("Averages into bands, each wider than the last by this fraction, such as 0.02. Gives a table."),
  dynamic: z
    .union([z.boolean(), z.int().min(1)])
    .optional()
    .describe("Gives a table against time, with a spectrum for each segment (true) or for this many segments."),
  minExposure,
});

export function spectrumConflict({ segment, length }: z.output<typeof spectrumSchema>): string | undefined {
  return (segment === undefined) === (length === undefined) ? "give either segment or length" : undefined;
}

export const fftSchema = z.strictObject({
  length: length.describe("The samples to transform; zeros make up any lack. Default: those in good time."),
  gaps: z.enum(["error", "zero", "mean"]).default("error").describe("What stands for a sample that is missing."),
  minExposure,
});

export const ifftSchema = z.strictObject({
  length: length.describe("For a spectrum that fft did not make: the samples of the result."),
  complex: z
    .boolean()
    .optional()
    .describe("For a spectrum that fft did not make: it is two-sided, in rising order. Default: one-sided, from 0 Hz."),
});

export type FilterOptions = z.input<typeof filterSchema>;
export type ResampleOptions = z.input<typeof resampleSchema>;
export type HeterodyneOptions = z.input<typeof heterodyneSchema>;
export type DifferenceOptions = z.input<typeof differenceSchema>;
export type ShiftOptions = z.input<typeof shiftSchema>;
export type CropOptions = z.input<typeof cropSchema>;
export type ScaleOptions = z.input<typeof scaleSchema>;
export type SpectrumOptions = z.input<typeof spectrumSchema>;
export type FftOptions = z.input<typeof fftSchema>;
export type IfftOptions = z.input<typeof ifftSchema>;
