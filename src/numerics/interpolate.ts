/**
 * The polynomial through the points, in Newton's form. With `slopes` it matches those too (Hermite), which doubles
 * its order.
 */
export function interpolant(
  xs: readonly number[],
  ys: readonly number[],
  slopes?: readonly number[],
): (x: number) => number {
  const nodes = slopes ? xs.flatMap((x) => [x, x]) : xs;
  const terms = slopes ? ys.flatMap((y) => [y, y]) : [...ys];
  for (let order = 1; order < nodes.length; order++) {
    for (let i = nodes.length - 1; i >= order; i--) {
      const repeated = slopes !== undefined && order === 1 && i % 2 === 1;
      terms[i] = repeated ? slopes[i >> 1] : (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - order]);
    }
  }
  return (x) => {
    let value = 0;
    for (let i = nodes.length - 1; i >= 0; i--) value = value * (x - nodes[i]) + terms[i];
    return value;
  };
}

/**
 * Widens `seed`, one sample or two neighbors, to at most `count` samples within [first, last], alternating sides.
 * Samples closer than `spacingNs` to the last one taken are passed over, because close nodes amplify rounding noise.
 */
export function stencil(
  timesNs: ArrayLike<bigint>,
  seed: readonly number[],
  bounds: { readonly first: number; readonly last: number; readonly count: number; readonly spacingNs: bigint },
): number[] {
  const chosen = [...seed];
  for (let grew = true; grew && chosen.length < bounds.count; ) {
    const [low, high] = [chosen[0], chosen[chosen.length - 1]];
    let [before, after] = [low - 1, high + 1];
    while (before >= bounds.first && timesNs[low] - timesNs[before] < bounds.spacingNs) before--;
    while (after <= bounds.last && timesNs[after] - timesNs[high] < bounds.spacingNs) after++;
    grew = before >= bounds.first || after <= bounds.last;
    if (before >= bounds.first) chosen.unshift(before);
    if (after <= bounds.last && chosen.length < bounds.count) chosen.push(after);
  }
  return chosen;
}
