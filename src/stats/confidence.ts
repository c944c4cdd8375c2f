import { crossing, normalQuantile, studentTails } from "./distributions.js";
import { gammaTail } from "./gamma.js";
import { moments } from "./moments.js";
import { type ConfidenceInterval, checked, requireThat, type Sample, tailOf } from "./samples.js";

/** The exact central interval of a Poisson rate (Garwood 1936, Biometrika 28, 437). It covers at least `level`. */
export function poissonInterval(counts: number, exposure = 1, level = 0.95): ConfidenceInterval {
  const caller = "poissonInterval";
  const tail = tailOf(caller, level);
  requireThat(Number.isInteger(counts) && counts >= 0, caller, `the count is ${counts}`, "Give a whole number.");
  requireThat(exposure > 0, caller, `the exposure is ${exposure}`, "Give one above zero.");
  const low = counts === 0 ? 0 : crossing((mean) => -gammaTail(mean, counts, "below"), -tail, counts);
  const high = crossing((mean) => gammaTail(mean, counts + 1), tail, counts + 1);
  return { estimate: counts / exposure, low: low / exposure, high: high / exposure };
}

/** Around an estimate with a standard error. An error that was itself estimated has `degrees`, for Student's t. */
export function normalInterval(estimate: number, error: number, level = 0.95, degrees?: number): ConfidenceInterval {
  const caller = "normalInterval";
  const tail = tailOf(caller, level);
  requireThat(error >= 0, caller, `the error is ${error}`, "Give one that is not negative.");
  requireThat((degrees ?? 1) > 0, caller, `there are ${degrees} degrees of freedom`, "Give more than 0.");
  const errors =
    degrees === undefined || degrees === Number.POSITIVE_INFINITY
      ? -normalQuantile(tail)
      : crossing((t) => studentTails(t, degrees), 2 * tail, 4);
  return { estimate, low: estimate - errors * error, high: estimate + errors * error };
}

/** For the mean of independent normal values, whose variances are in inverse proportion to their weights. */
export function meanInterval(values: Sample, level = 0.95, weights?: Sample): ConfidenceInterval {
  const { count, mean, variance } = moments(checked("meanInterval", values, 2), weights);
  requireThat(count > 1, "meanInterval", "only one value has any weight", "Give at least 2.");
  return normalInterval(mean, Math.sqrt(variance / count), level, count - 1);
}

/** The sorted values, against the normal quantiles of Filliben 1975, Technometrics 17, 111. */
export function qqPlot(values: Sample): { expected: Float64Array; observed: Float64Array } {
  const observed = checked("qqPlot", values).sort();
  const n = observed.length;
  const top = 0.5 ** (1 / n);
  const medianOf = (i: number): number => (i === n - 1 ? top : i === 0 ? 1 - top : (i + 0.6825) / (n + 0.365));
  return { expected: observed.map((_, i) => normalQuantile(medianOf(i))), observed };
}
