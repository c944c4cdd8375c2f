import { MomentSums, type Moments } from "../../stats/moments.js";
import { Random } from "../../stats/random.js";
import { joined } from "../../stats/samples.js";

/** With this many, the rank of every quantile is within 0.9% of the truth 99 times in 100 (the DKW inequality). */
const SAMPLE_ROWS = 32_768;
const BLOCK_ROWS = 2048;

/** Exact moments, and the values or a random sample of them. */
export interface Spread {
  readonly moments: Moments;
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly sampled: boolean;
}

/** Values that came many times over, with their total weights. */
interface Repeated {
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly rows: number;
}

/** Takes values into blocks of its own, so that rounding does not depend on where chunks end. */
export class Distribution {
  private readonly sums = new MomentSums();
  private readonly block = new Float64Array(BLOCK_ROWS);
  private readonly blockWeights = new Float64Array(BLOCK_ROWS);
  private held = 0;
  private rows = 0;
  private readonly sample = new Float64Array(SAMPLE_ROWS);
  private readonly sampleWeights = new Float64Array(SAMPLE_ROWS);
  private readonly random: Random;
  /** The next row to enter the sample, and the chance that a row does (Li 1994, ACM TOMS 20, 481, algorithm L). */
  private nextRow = 0;
  private chance = 1;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  add(value: number, weight: number): void {
    this.block[this.held] = value;
    this.blockWeights[this.held] = weight;
    if (++this.held === BLOCK_ROWS) this.flush();
  }

  /** Values of weight 1. */
  addAll(values: Float64Array): void {
    for (let from = 0; from < values.length; ) {
      const part = values.subarray(from, from + BLOCK_ROWS - this.held);
      this.block.set(part, this.held);
      this.blockWeights.fill(1, this.held, this.held + part.length);
      from += part.length;
      this.held += part.length;
      if (this.held === BLOCK_ROWS) this.flush();
    }
  }

  finish(repeated?: Repeated): Spread {
    this.flush();
    if (repeated) this.sums.add(repeated.values, repeated.weights, repeated.values.length, repeated.rows);
    const kept = Math.min(this.rows, SAMPLE_ROWS);
    const weights = this.sampleWeights.subarray(0, kept);
    // Where the weights need not follow, sorting here spares every later step most of its own sort.
    if (weights.every((weight) => weight === weights[0])) this.sample.subarray(0, kept).sort();
    const standsFor = this.rows / kept;
    return {
      moments: this.sums.moments,
      values: joined([this.sample.subarray(0, kept), repeated?.values ?? []]),
      weights: repeated ? joined([weights.map((weight) => weight * standsFor), repeated.weights]) : weights,
      sampled: kept < this.rows,
    };
  }

  private flush(): void {
    const { block, blockWeights, held, rows, random } = this;
    this.sums.add(block, blockWeights, held);
    while (this.nextRow < rows + held) {
      const row = this.nextRow++;
      const place = row < SAMPLE_ROWS ? row : Math.floor(random.uniform() * SAMPLE_ROWS);
      this.sample[place] = block[row - rows];
      this.sampleWeights[place] = blockWeights[row - rows];
      if (this.nextRow < SAMPLE_ROWS) continue;
      this.chance *= Math.exp(-random.exponential() / SAMPLE_ROWS);
      this.nextRow += Math.floor(random.exponential() / -Math.log1p(-this.chance));
    }
    this.rows += held;
    this.held = 0;
  }
}
