import { type Binning, rankOf } from "./binning.js";

/** The finite ends and centers of an axis, each with its bin, or -1 for an end. */
function knotsOf({ edges, centers, length }: Binning): { knots: Float64Array; bins: Int32Array } {
  const all = [edges[0], ...centers, edges[length]].map((at, i) => ({ at, bin: i > length ? -1 : i - 1 }));
  const kept = all.filter(({ at }, i) => Number.isFinite(at) && at !== all[i - 1]?.at);
  return { knots: Float64Array.from(kept, ({ at }) => at), bins: Int32Array.from(kept, ({ bin }) => bin) };
}

/**
 * Values at the centers of bins, the last axis fastest. One axis is interpolated linearly and two on triangles, falling
 * to 0 at the ends. With more, each bin is flat.
 */
export class Surface {
  private readonly knots: Float64Array[];
  private readonly bins: Int32Array[];

  constructor(
    private readonly axes: readonly Binning[],
    private readonly values: Float64Array,
  ) {
    const all = axes.map(knotsOf);
    this.knots = all.map(({ knots }) => knots);
    this.bins = all.map(({ bins }) => bins);
  }

  at(point: ArrayLike<number>): number {
    const { axes, values } = this;
    if (axes.length === 2) return this.onTriangle(point[0], point[1]);
    if (axes.length === 1) return this.onLine(point[0]);
    let place = 0;
    for (let k = 0; k < axes.length; k++) place = place * axes[k].length + axes[k].indexOf(point[k]);
    return values[place];
  }

  onTriangle(x: number, y: number): number {
    const xs = this.knots[0];
    const ys = this.knots[1];
    if (!(x > xs[0] && x < xs[xs.length - 1] && y > ys[0] && y < ys[ys.length - 1])) return 0;
    const i = rankOf(xs, x) - 1;
    const j = rankOf(ys, y) - 1;
    const u = (x - xs[i]) / (xs[i + 1] - xs[i]);
    const v = (y - ys[j]) / (ys[j + 1] - ys[j]);
    const isNear = u + v <= 1;
    const corner = isNear ? this.node(i, j) : this.node(i + 1, j + 1);
    if (corner === Infinity || corner === -Infinity) return corner;
    const alongX = this.node(i + 1, j) - corner;
    const alongY = this.node(i, j + 1) - corner;
    return isNear ? corner + u * alongX + v * alongY : corner + (1 - u) * alongY + (1 - v) * alongX;
  }

  private onLine(x: number): number {
    const knots = this.knots[0];
    if (!(x > knots[0] && x < knots[knots.length - 1])) return 0;
    const i = rankOf(knots, x) - 1;
    const left = this.bins[0][i] < 0 ? 0 : this.values[this.bins[0][i]];
    const right = this.bins[0][i + 1] < 0 ? 0 : this.values[this.bins[0][i + 1]];
    return left + ((x - knots[i]) / (knots[i + 1] - knots[i])) * (right - left);
  }

  private node(i: number, j: number): number {
    const row = this.bins[0][i];
    const column = this.bins[1][j];
    return row < 0 || column < 0 ? 0 : this.values[row * this.axes[1].length + column];
  }
}
