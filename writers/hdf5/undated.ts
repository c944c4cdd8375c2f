/**
 * Runs calls to h5wasm with its clock at zero. HDF5 stamps each dataset with the time of day, which h5wasm cannot turn
 * off, and the same data should give the same bytes. Nothing else runs meanwhile, since the calls are synchronous.
 */
export function undated<T>(calls: () => T): T {
  const { now } = Date;
  Date.now = () => 0;
  try {
    return calls();
  } finally {
    Date.now = now;
  }
}
