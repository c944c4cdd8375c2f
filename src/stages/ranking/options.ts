import * as z from "zod";
import { analyticModelSchema, instrumentName, settingsSchema, signalModelSchema } from "../../ranking/settings.js";

const { minInstruments, deltaT, constants } = settingsSchema.shape;

export const trainSchema = z.strictObject({
  minInstruments,
  deltaT,
  noiseEvents: z.number().min(0).default(1).describe("The weight of the power-law noise model, in triggers."),
  signalModel: signalModelSchema.optional().describe("The distribution of chi-squared in signals. Default: gstlal's."),
  analyticModel: z
    .record(instrumentName, analyticModelSchema)
    .optional()
    .describe("By instrument, sums over the templates' autocorrelation, for a model in place of signalModel."),
  zeroLag: z
    .string()
    .optional()
    .describe("A column that marks triggers of candidates, which are kept out of the noise."),
  constants,
});

export const rankSchema = z.strictObject({
  duration: z
    .number()
    .positive()
    .optional()
    .describe("The length of every signal in seconds, in place of template_duration."),
  onInvalid: z
    .enum(["error", "keep"])
    .default("error")
    .describe("For a candidate that cannot be ranked. With `keep`, it gets a null and there is a warning."),
});
