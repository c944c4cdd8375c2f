/** The first index in [0, length) where `reached` holds, for a test that stays true once true; else `length`. */
export function firstIndex(length: number, reached: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the sorted values are below `limit`. */
export function countBelow<T extends number | bigint>(sorted: ArrayLike<T>, limit: T): number {
  return firstIndex(sorted.length, (index) => sorted[index] >= limit);
}

export function smaller<T extends number | bigint>(a: T, b: T): T {
  return a < b ? a : b;
}

export function larger<T extends number | bigint>(a: T, b: T): T {
  return a > b ? a : b;
}

/** The median spacing of sorted times, in seconds. Repeated times do not count. Zero if there is no spacing. */
export function medianStepS(timesNs: ArrayLike<bigint>): number {
  const steps = Float64Array.from({ length: Math.max(0, timesNs.length - 1) }, (_, index) =>
    Number(timesNs[index + 1] - timesNs[index]),
  )
    .filter((step) => step > 0)
    .sort();
  return (steps[(steps.length - 1) >> 1] ?? 0) / 1e9;
}
