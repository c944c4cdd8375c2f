const LEAF_ROWS = 16;

/** A k-d tree over some columns of a table. Each node is a range of the rows, split at its middle. */
export class NearestRows {
  /** Of the last search. */
  distanceSquared = 0;
  private readonly rows: Uint32Array;
  private readonly points: Float32Array;
  /** For each node and column, the least and the greatest value. The rows lie near a surface, so boxes are mostly apart. */
  private readonly boxes: Float32Array;
  private readonly dimensions: number;
  private best = -1;

  constructor(table: Float32Array, width: number, columns: readonly number[]) {
    const dimensions = columns.length;
    this.dimensions = dimensions;
    this.rows = new Uint32Array(table.length / width).map((_, row) => row);
    this.points = new Float32Array(this.rows.length * dimensions);
    for (let row = 0; row < this.rows.length; row++) {
      for (let k = 0; k < dimensions; k++) this.points[row * dimensions + k] = table[row * width + columns[k]];
    }
    const leaves = 2 ** Math.ceil(Math.log2(Math.max(1, this.rows.length / LEAF_ROWS)));
    this.boxes = new Float32Array(4 * leaves * dimensions);
    this.build(0, 0, this.rows.length);
  }

  /** The nearest row, or -1 if none is within the square root of `mostSquared`. */
  find(point: Float64Array, mostSquared: number = Infinity): number {
    this.best = -1;
    this.distanceSquared = mostSquared;
    if (this.toBox(point, 0) < mostSquared) this.search(point, 0, 0, this.rows.length);
    return this.best;
  }

  /** No row of the node is nearer than the square root of this. */
  private toBox(point: Float64Array, node: number): number {
    const { boxes, dimensions } = this;
    let squared = 0;
    for (let k = 0, at = 2 * node * dimensions; k < dimensions; k++, at += 2) {
      const below = boxes[at] - point[k];
      const above = point[k] - boxes[at + 1];
      // Twice whichever is positive, without a branch to mispredict.
      const outside = below + Math.abs(below) + (above + Math.abs(above));
      squared += outside * outside;
    }
    return squared / 4;
  }

  private search(point: Float64Array, node: number, from: number, to: number): void {
    const { points, dimensions } = this;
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
    const left = this.toBox(point, 2 * node + 1);
    const right = this.toBox(point, 2 * node + 2);
    if (left <= right && left < this.distanceSquared) this.search(point, 2 * node + 1, from, middle);
    if (right < this.distanceSquared) this.search(point, 2 * node + 2, middle, to);
    if (left > right && left < this.distanceSquared) this.search(point, 2 * node + 1, from, middle);
  }

  private build(node: number, from: number, to: number): void {
    const { points, dimensions, boxes } = this;
    let axis = 0;
    let widest = -1;
    for (let k = 0; k < dimensions; k++) {
      let low = Infinity;
      let high = -Infinity;
      for (let at = from * dimensions + k; at < to * dimensions; at += dimensions) {
        if (points[at] < low) low = points[at];
        if (points[at] > high) high = points[at];
      }
      boxes[2 * (node * dimensions + k)] = low;
      boxes[2 * (node * dimensions + k) + 1] = high;
      if (high - low <= widest) continue;
      axis = k;
      widest = high - low;
    }
    if (to - from <= LEAF_ROWS) return;
    const middle = (from + to) >>> 1;
    this.select(axis, from, to - 1, middle);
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
