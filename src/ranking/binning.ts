import { InputError, quote, suggest } from "../errors.js";

const MOST_BINS = 100_000;

/** For each kind, the value at the fraction u of the way through the bins. */
const PLACES = {
  linbins: (low, high, u) => low + (high - low) * u,
  logbins: (low, high, u) => low * (high / low) ** u,
  atanbins: (low, high, u) => (low + high) / 2 + ((high - low) / Math.PI) * Math.tan(Math.PI * (u - 0.5)),
  atanlogbins: (low, high, u) =>
    Math.exp((Math.log(low) + Math.log(high)) / 2 + (Math.tan(Math.PI * (u - 0.5)) * Math.log(high / low)) / Math.PI),
} satisfies Record<string, (low: number, high: number, u: number) => number>;

export type BinningKind = keyof typeof PLACES;

/** How many of the sorted values are below `limit`. Unlike countBelow, it makes no closure, which ranking would feel. */
export function rankOf(sorted: ArrayLike<number>, limit: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Bins that are closed below and open above. The two atan kinds reach to infinity, and are finest from low to high. */
export class Binning {
  readonly edges: Float64Array;
  readonly centers: Float64Array;

  constructor(
    readonly kind: string,
    readonly low: number,
    readonly high: number,
    /** Before any that have no width in double precision are dropped. */
    readonly count: number,
  ) {
    if (!Object.hasOwn(PLACES, kind)) {
      throw new InputError(`${quote(kind)} is no known binning`, { fix: suggest(kind, Object.keys(PLACES)) });
    }
    const isLog = kind.endsWith("logbins");
    const isRange = Number.isFinite(high - low) && low < high && (low > 0 || !isLog);
    if (!isRange || !Number.isInteger(count) || count < 1 || count > MOST_BINS) {
      throw new InputError(`${kind} ${low},${high},${count} is no binning`, {
        fix: `Give ${isLog ? "0 < " : ""}low < high, and 1 to ${MOST_BINS} bins.`,
      });
    }
    const place = (u: number): number => PLACES[kind as BinningKind](low, high, u);
    const ends = kind.startsWith("atan") ? [isLog ? 0 : -Infinity, Infinity] : [low, high];
    const [edges, centers] = [[ends[0]], [] as number[]];
    for (let k = 1; k <= count; k++) {
      const upper = k === count ? ends[1] : place(k / count);
      if (upper === edges[edges.length - 1]) continue;
      edges.push(upper);
      centers.push(place((k - 0.5) / count));
    }
    this.edges = Float64Array.from(edges);
    this.centers = Float64Array.from(centers);
  }

  get length(): number {
    return this.centers.length;
  }

  width(index: number): number {
    return this.edges[index + 1] - this.edges[index];
  }

  /** The last edge belongs to the last bin. */
  indexOf(value: number): number {
    const { edges, length } = this;
    if (!(value >= edges[0] && value <= edges[length])) {
      throw new InputError(`${value} is outside the bins, which run from ${edges[0]} to ${edges[length]}`);
    }
    const below = rankOf(edges, value);
    return Math.min(length - 1, edges[below] === value ? below : below - 1);
  }

  toString(): string {
    return `${this.kind} ${this.low},${this.high},${this.count}`;
  }
}
