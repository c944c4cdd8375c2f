const LEAF_ROWS = 12;

/** A k-d tree over some columns of a table. Each node is a range of the rows, split at its middle. */
export class NearestRows {
  /** Of the last search. */
  distanceSquared = 0;
  private readonly rows: Uint32Array;
  private readonly points: Float32Array;
  private readonly axes: number[] = [];
  private readonly cuts: number[] = [];
  private readonly dimensions: number;
  private readonly offsets: Float64Array;
  private best = -1;

  constructor(table: Float32Array, width: number, columns: readonly number[]) {
    const dimensions = columns.length;
    this.dimensions = dimensions;
    this.offsets = new Float64Array(dimensions);
    this.rows = new Uint32Array(table.length / width).map((_, row) => row);
    this.points = new Float32Array(this.rows.length * dimensions);
    for (let row = 0; row < this.rows.length; row++) {
      for (let k = 0; k < dimensions; k++) this.points[row * dimensions + k] = table[row * width + columns[k]];
    }
    this.build(0, 0, this.rows.length);
  }

  /** The nearest row, or -1 if none is within the square root of `mostSquared`. */
  find(point: Float64Array, mostSquared: number = Infinity): number {
    this.best = -1;
    this.distanceSquared = mostSquared;
    this.search(point, 0, 0, this.rows.length, 0);
    return this.best;
  }

  private search(point: Float64Array, node: number, from: number, to: number, bound: number): void {
    const { points, dimensions, offsets } = this;
    if (to - from <= LEAF_ROWS) {
      for (let i = from; i < to; i++) {
        let squared = 0;
        for (let k = 0, at = i * dimensions; k < dimensions; k++, at++) {
          const difference = points[at] - point[k];
          squared += difference * difference;
        }
        if (squared >= this.distanceSquared) continue;
        this.distanceSquared = squared;
        this.best = this.rows[i];
      }
      return;
    }
    const middle = (from + to) >>> 1;
    const axis = this.axes[node];
    const offset = point[axis] - this.cuts[node];
    const before = offsets[axis];
    if (offset < 0) this.search(point, 2 * node + 1, from, middle, bound);
    else this.search(point, 2 * node + 2, middle, to, bound);
    // No row beyond the cut is nearer than this (Arya and Mount 1993).
    const beyond = bound - before * before + offset * offset;
    if (beyond >= this.distanceSquared) return;
    offsets[axis] = offset;
    if (offset < 0) this.search(point, 2 * node + 2, middle, to, beyond);
    else this.search(point, 2 * node + 1, from, middle, beyond);
    offsets[axis] = before;
  }

  private build(node: number, from: number, to: number): void {
    if (to - from <= LEAF_ROWS) return;
    const { points, dimensions } = this;
    const stride = Math.ceil((to - from) / 64);
    let [axis, widest] = [0, -1];
    for (let k = 0; k < dimensions; k++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = from; i < to; i += stride) {
        low = Math.min(low, points[i * dimensions + k]);
        high = Math.max(high, points[i * dimensions + k]);
      }
      if (high - low > widest) [axis, widest] = [k, high - low];
    }
    const middle = (from + to) >>> 1;
    this.select(axis, from, to - 1, middle);
    while (this.axes.length <= node) {
      this.axes.push(0);
      this.cuts.push(0);
    }
    this.axes[node] = axis;
    this.cuts[node] = points[middle * dimensions + axis];
    this.build(2 * node + 1, from, middle);
    this.build(2 * node + 2, middle, to);
  }

  /** Hoare's selection: puts the row that belongs at `place` there, with no larger one before it. */
  private select(axis: number, first: number, last: number, place: number): void {
    const { points, dimensions } = this;
    for (let low = first, high = last; low < high; ) {
      const pivot = points[place * dimensions + axis];
      let i = low;
      let j = high;
      while (i <= j) {
        while (points[i * dimensions + axis] < pivot) i++;
        while (points[j * dimensions + axis] > pivot) j--;
        if (i <= j) this.swap(i++, j--);
      }
      if (j < place) low = i;
      if (place < i) high = j;
    }
  }

  private swap(i: number, j: number): void {
    const { points, dimensions, rows } = this;
    const row = rows[i];
    rows[i] = rows[j];
    rows[j] = row;
    for (let k = 0; k < dimensions; k++) {
      const value = points[i * dimensions + k];
      points[i * dimensions + k] = points[j * dimensions + k];
      points[j * dimensions + k] = value;
    }
  }
}
