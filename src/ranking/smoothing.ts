/** The range of the cells in one layer, and the part of its peak below which its result is cut. */
const LAYER_RANGE = 1e4;
const LAYER_FLOOR = 1e-14;

/** A Gaussian whose standard deviation is half of `width` bins, cut to fit `mostLength` after it is scaled to sum 1. */
export function gaussianKernel(width: number, mostLength: number = Infinity): Float64Array {
  const reach = Math.floor(5 * width);
  const weight = (k: number): number => Math.exp((-2 * k * k) / (width * width));
  let total = 0;
  // A sum over so many bins equals its integral.
  if (reach > 1e5) total = width * Math.sqrt(Math.PI / 2);
  else for (let k = -reach; k <= reach; k++) total += weight(k);
  const kept = Math.min(reach, Math.floor((mostLength - 1) / 2));
  return Float64Array.from({ length: 2 * kept + 1 }, (_, i) => weight(i - kept) / total);
}

/**
 * Convolves rows of `columns` cells with the product of two kernels. Cells of like size are taken together, and each
 * such layer has a floor of its own, which decides where the density is exactly zero.
 */
export function smoothInLayers(
  counts: Float64Array,
  columns: number,
  down: Float64Array,
  across: Float64Array,
): Float64Array {
  const rows = counts.length / columns;
  const order = Uint32Array.from(counts.keys())
    .filter((cell) => counts[cell] > 0)
    .sort((a, b) => counts[a] - counts[b] || a - b);
  const [result, half, layer] = [0, 1, 2].map(() => new Float64Array(counts.length));
  const [from, to] = [new Int32Array(rows), new Int32Array(rows)];
  const [reachDown, reachAcross] = [down.length >> 1, across.length >> 1];
  for (let next = 0; next < order.length; ) {
    half.fill(0);
    layer.fill(0);
    from.fill(columns);
    to.fill(0);
    for (const most = LAYER_RANGE * counts[order[next]]; next < order.length && counts[order[next]] <= most; next++) {
      const cell = order[next];
      const row = Math.floor(cell / columns);
      const column = cell - row * columns;
      const first = Math.max(0, column - reachAcross);
      const end = Math.min(columns, column + reachAcross + 1);
      addScaled(half, row * columns + first, across, first - column + reachAcross, end - first, counts[cell]);
      from[row] = Math.min(from[row], first);
      to[row] = Math.max(to[row], end);
    }
    for (let row = 0; row < rows; row++) {
      const length = to[row] - from[row];
      for (let i = Math.max(0, row - reachDown); length > 0 && i <= Math.min(rows - 1, row + reachDown); i++) {
        addScaled(layer, i * columns + from[row], half, row * columns + from[row], length, down[i - row + reachDown]);
      }
    }
    addAboveFloor(result, layer);
  }
  return result;
}

function addScaled(
  target: Float64Array,
  at: number,
  source: Float64Array,
  from: number,
  length: number,
  factor: number,
): void {
  for (let k = 0; k < length; k++) target[at + k] += factor * source[from + k];
}

function addAboveFloor(result: Float64Array, layer: Float64Array): void {
  let peak = 0;
  for (let cell = 0; cell < layer.length; cell++) if (layer[cell] > peak) peak = layer[cell];
  const floor = LAYER_FLOOR * peak;
  for (let cell = 0; cell < layer.length; cell++) if (layer[cell] >= floor) result[cell] += layer[cell];
}
