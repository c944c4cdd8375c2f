import type { Field } from "./columns.js";
import type { SpectrumHeader } from "./header.js";
import type { Chunk, SpectrumStream, TableStream } from "./stream.js";

export const FREQUENCY_FIELD: Field = { name: "frequency", type: "float64", unit: "Hz" };

/** The frequencies of `count` samples from sample `first` on. */
export function frequenciesHz({ startHz, stepHz }: SpectrumHeader, first: number, count: number): Float64Array {
  const [start, step] = [startHz.toNumber(), stepHz.toNumber()];
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = start + (first + i) * step;
  return values;
}

/** The samples of a spectrum as rows, each with its frequency. */
export function spectrumToTable(input: SpectrumStream): TableStream {
  async function* chunks(): AsyncGenerator<Chunk> {
    let first = 0;
    for await (const { length, columns } of input.chunks) {
      yield { length, columns: { ...columns, frequency: { values: frequenciesHz(input.header, first, length) } } };
      first += length;
    }
  }
  const header = { ...input.header, fields: [FREQUENCY_FIELD, ...input.header.fields] };
  return { kind: "table", header, account: input.account, chunks: chunks() };
}
