import { chiSquaredTail } from "./distributions.js";
import { gammaTail } from "./gamma.js";
import { checked, checkedWeights, paired, requireThat, type Sample, sum, type TestResult } from "./samples.js";

/** The probability is that of a statistic this large or larger. */
export interface FitTest extends TestResult {
  readonly degrees: number;
}

/**
 * Pearson's chi-squared of counts against one rate. Its distribution fails at low counts, so neighbors are first
 * pooled until each expects `minExpected`. The probability is NaN if that leaves one bin.
 */
export function steadyRateTest(counts: Sample, exposures?: Sample, minExpected = 10): FitTest & { rate: number } {
  const caller = "steadyRateTest";
  const observed = checked(caller, counts);
  const exposed = checkedWeights(caller, exposures, observed.length);
  const bad = observed.findIndex((count, i) => count < 0 || (count > 0 && exposed[i] === 0));
  const found = `bin ${bad} has ${observed[bad]} counts in an exposure of ${exposed[bad]}`;
  requireThat(bad < 0, caller, found, "Leave it out first.");
  const rate = sum(observed) / sum(exposed);
  const ends = poolEnds(exposed, minExpected / rate);
  let statistic = 0;
  for (const [i, to] of ends.entries()) {
    const expected = rate * sum(exposed.subarray(ends[i - 1], to));
    if (expected > 0) statistic += (sum(observed.subarray(ends[i - 1], to)) - expected) ** 2 / expected;
  }
  const degrees = ends.length - 1;
  return { statistic, degrees, pValue: degrees > 0 ? chiSquaredTail(statistic, degrees) : Number.NaN, rate };
}

/** Where runs of neighbors end that each weigh `least`, and more than nothing. What is left over joins the last. */
export function poolEnds(weights: Sample, least: number): number[] {
  const ends: number[] = [];
  for (let i = 0, held = 0; i < weights.length; i++) {
    held += weights[i];
    // Rounding must not decide whether equal weights that just reach the limit close a run.
    if (held === 0 || !(held >= least * (1 - 1e-9))) continue;
    ends.push(i + 1);
    held = 0;
  }
  ends[Math.max(0, ends.length - 1)] = weights.length;
  return ends;
}

/** Chi-squared of values with normal errors against their weighted mean. */
export function steadyValueTest(values: Sample, errors: Sample): FitTest & { mean: number } {
  const caller = "steadyValueTest";
  const all = checked(caller, values, 2);
  const sigmas = paired(caller, errors, all.length);
  const bad = sigmas.findIndex((error) => error <= 0);
  requireThat(bad < 0, caller, `the error at index ${bad} is ${sigmas[bad]}`, "For counts, use steadyRateTest.");
  const weights = sigmas.map((error) => (sigmas[0] / error) ** 2);
  const mean = sum(all.map((value, i) => weights[i] * value)) / sum(weights);
  const statistic = sum(all.map((value, i) => ((value - mean) / sigmas[i]) ** 2));
  return { statistic, degrees: all.length - 1, pValue: chiSquaredTail(statistic, all.length - 1), mean };
}

/**
 * The variance of counts in equal bins over their mean, and its two-sided probability at any count level. Given the
 * total, the moments of Pearson's statistic are known (Haldane 1937, Biometrika 29, 133); a gamma curve matches three.
 */
export function dispersionTest(bins: number, total: number, sumOfSquares: number): TestResult {
  const chiSquared = (bins * sumOfSquares) / total - total;
  const degrees = bins - 1;
  const variance = 2 * degrees * (1 - 1 / total);
  const scale = (2 * total + bins - 6) / total;
  if (!(variance > 0 && scale > 0)) return { statistic: chiSquared / degrees, pValue: Number.NaN };
  const shape = variance / scale ** 2;
  const x = shape + (chiSquared - degrees) / scale;
  // The statistic moves in steps of 2 * bins / total, which matter when few bins hold two counts.
  const halfStep = bins / total / scale;
  const tail = Math.min(gammaTail(x - halfStep, shape), gammaTail(x + halfStep, shape, "below"));
  return { statistic: chiSquared / degrees, pValue: Math.min(1, 2 * tail) };
}
