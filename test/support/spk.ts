export const RECORD_S = 100;

/** A synthetic kernel, from NAIF's description of DAF and SPK type 2. Each record lists x, y and z's coefficients. */
export function kernel(segments, little = true) {
  const view = new DataView(new ArrayBuffer(3 * 1024 + 8 * 1000));
  const bytes = Buffer.from(view.buffer);
  bytes.write("DAF/SPK ");
  bytes.write(little ? "LTL-IEEE" : "BIG-IEEE", 88);
  bytes.write("DE-0999LE-0999", 2048);
  for (const [place, value] of [
    [8, 2],
    [12, 6],
    [76, 2],
    [80, 2],
  ])
    view.setInt32(place, value, little);
  view.setFloat64(1024 + 16, segments.length, little);
  let address = 385;
  for (const [index, { target, center, startS = 0, records }] of segments.entries()) {
    const words = records.flatMap((record, i) => [startS + (i + 0.5) * RECORD_S, RECORD_S / 2, ...record]);
    words.push(startS, RECORD_S, records[0].length + 2, records.length);
    const summary = 1024 + 24 + 40 * index;
    view.setFloat64(summary, startS, little);
    view.setFloat64(summary + 8, startS + records.length * RECORD_S, little);
    for (const [i, value] of [target, center, 1, 2, address, address + words.length - 1].entries())
      view.setInt32(summary + 16 + 4 * i, value, little);
    for (const word of words) view.setFloat64(8 * (address++ - 1), word, little);
  }
  return bytes.subarray(0, 8 * (address - 1));
}
