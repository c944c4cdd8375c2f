/** A cubic spline: its values at the knots, and a sixth of its second derivatives there. */
export interface Spline {
  readonly values: Float64Array;
  readonly bends: Float64Array;
}

/** Increasing times, with the tridiagonal system that all natural splines on them share, eliminated once. */
export class Knots {
  private readonly inverseSteps: Float64Array;
  private readonly inversePivots: Float64Array;
  /** Each step over the pivot of the knot that starts it. */
  private readonly ratios: Float64Array;

  constructor(readonly times: Float64Array) {
    const steps = times.slice(1).map((time, i) => time - times[i]);
    this.inverseSteps = steps.map((step) => 1 / step);
    this.inversePivots = new Float64Array(steps.length);
    this.ratios = new Float64Array(steps.length);
    for (let i = 1; i < steps.length; i++) {
      this.inversePivots[i] = 1 / (2 * (steps[i - 1] + steps[i]) - steps[i - 1] * this.ratios[i - 1]);
      this.ratios[i] = steps[i] * this.inversePivots[i];
    }
  }

  /** The spline through the values whose second derivative is zero at both ends. */
  spline(values: Float64Array): Spline {
    const { inverseSteps, inversePivots, ratios } = this;
    const bends = new Float64Array(values.length);
    let slope = (values[1] - values[0]) * inverseSteps[0];
    let carried = 0;
    for (let i = 1; i < values.length - 1; i++) {
      const next = (values[i + 1] - values[i]) * inverseSteps[i];
      carried = next - slope - ratios[i - 1] * carried;
      bends[i] = carried * inversePivots[i];
      slope = next;
    }
    carried = 0;
    for (let i = values.length - 2; i > 0; i--) {
      carried = bends[i] - ratios[i] * carried;
      bends[i] = carried;
    }
    return { values, bends };
  }
}

/** Increasing times, placed among the knots once for any number of splines. The end cubics serve beyond the ends. */
export class Sampler {
  private readonly cells: Int32Array;
  /** For each time, the weights of the rise across its cell and of the bends at both ends. */
  private readonly weights: Float64Array;

  constructor({ times: knots }: Knots, times: Float64Array) {
    const cells = new Int32Array(times.length);
    const weights = new Float64Array(3 * times.length);
    for (let i = 0, cell = 0; i < times.length; i++) {
      while (cell < knots.length - 2 && knots[cell + 1] <= times[i]) cell++;
      const step = knots[cell + 1] - knots[cell];
      const part = (times[i] - knots[cell]) / step;
      const bow = step * step * part * (part - 1);
      cells[i] = cell;
      weights[3 * i] = part;
      weights[3 * i + 1] = bow * (2 - part);
      weights[3 * i + 2] = bow * (1 + part);
    }
    this.cells = cells;
    this.weights = weights;
  }

  sample({ values, bends }: Spline, result: Float64Array = new Float64Array(this.cells.length)): Float64Array {
    const { cells, weights } = this;
    for (let i = 0; i < cells.length; i++) {
      const k = cells[i];
      const line = values[k] + weights[3 * i] * (values[k + 1] - values[k]);
      result[i] = line + weights[3 * i + 1] * bends[k] + weights[3 * i + 2] * bends[k + 1];
    }
    return result;
  }

  /** Two splines in turn, as the parts of complex numbers are kept. */
  samplePairs(real: Spline, imaginary: Spline): Float64Array {
    const { cells, weights } = this;
    const { values: x, bends: xBends } = real;
    const { values: y, bends: yBends } = imaginary;
    const result = new Float64Array(2 * cells.length);
    for (let i = 0; i < cells.length; i++) {
      const k = cells[i];
      const part = weights[3 * i];
      const left = weights[3 * i + 1];
      const right = weights[3 * i + 2];
      result[2 * i] = x[k] + part * (x[k + 1] - x[k]) + left * xBends[k] + right * xBends[k + 1];
      result[2 * i + 1] = y[k] + part * (y[k + 1] - y[k]) + left * yBends[k] + right * yBends[k + 1];
    }
    return result;
  }
}
