/** The highest power of each variable: the mass ratio, then the three components of each spin. */
export const MOST_ORDERS: readonly number[] = [3, 2, 2, 2, 2, 2, 2];
export const VARIABLES = MOST_ORDERS.length;

/** A polynomial in seven variables. */
export interface Fit {
  readonly coefficients: Float64Array;
  /** Seven powers for each term. */
  readonly orders: Uint8Array;
  /** For each term, where its two factors are in a FitPoint's tables. */
  readonly factors: Uint8Array;
}

export function makeFit(coefficients: Float64Array, orders: Uint8Array): Fit {
  const factors = new Uint8Array(2 * coefficients.length);
  for (let term = 0, at = 0; term < coefficients.length; term++, at += VARIABLES) {
    factors[2 * term] = orders[at] + 4 * (orders[at + 1] + 3 * orders[at + 2]);
    factors[2 * term + 1] = orders[at + 3] + 3 * (orders[at + 4] + 3 * (orders[at + 5] + 3 * orders[at + 6]));
  }
  return { coefficients, orders, factors };
}

/** Extends the `count` monomials in a table by the first and second powers of one more variable. */
function extend(monomials: Float64Array, count: number, variable: number): void {
  for (let i = 0; i < 2 * count; i++) monomials[count + i] = monomials[i] * variable;
}

/**
 * A binary at which fits are evaluated. Every monomial of the first three variables and of the last four is worked out
 * once, so that a term costs two products.
 */
export class FitPoint {
  private readonly first = new Float64Array(4 * 3 * 3);
  private readonly last = new Float64Array(3 ** 4).fill(1);

  /** NRSur7dq4 is `effective`: it takes ln q, and a weighted sum and a difference of the spins' z components. */
  constructor(
    private readonly effective: boolean,
    private readonly q: number,
  ) {
    const scaled = effective
      ? 1.4298059216576398 * Math.log(q) - 0.9857019407834238
      : 1.9607843137254901 * q - 2.9411764705882355;
    this.first.set([1, scaled, scaled * scaled, scaled * scaled * scaled]);
  }

  /** Moves to the spins in `values[at]` to `values[at + 5]`, as seen from a frame turned about z by an angle. */
  setSpins(values: Float64Array, at: number, cos: number, sin: number): void {
    const { first, last, q } = this;
    let az = values[at + 2];
    let bz = values[at + 5];
    if (this.effective) {
      const eta = q / ((1 + q) * (1 + q));
      const sum = ((q * az + bz) / (1 + q) - (38 / 113) * eta * (az + bz)) / (1 - (76 / 113) * eta);
      bz = (az - bz) / 2;
      az = sum;
    }
    extend(first, 4, values[at] * cos + values[at + 1] * sin);
    extend(first, 12, values[at + 1] * cos - values[at] * sin);
    extend(last, 1, az);
    extend(last, 3, values[at + 3] * cos + values[at + 4] * sin);
    extend(last, 9, values[at + 4] * cos - values[at + 3] * sin);
    extend(last, 27, bz);
  }

  value({ coefficients, factors }: Fit): number {
    const { first, last } = this;
    let sum = 0;
    for (let i = 0; i < coefficients.length; i++) {
      sum += coefficients[i] * first[factors[2 * i]] * last[factors[2 * i + 1]];
    }
    return sum;
  }
}
