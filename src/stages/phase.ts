import * as z from "zod";
import { InputError } from "../errors.js";
import { findNamed } from "../model/columns.js";
import { withStep } from "../model/header.js";
import { asRows } from "../model/series.js";
import { originNs, type RowStream, type TimedChunk, type TimedStream } from "../model/stream.js";
import { parseOptions } from "./options.js";
import type { Retimed } from "./retime.js";
import { checkSpinOptions, rotationFor, type SpinValues, spinSchema } from "./spin-options.js";

export const phaseSchema = spinSchema.extend({
  column: z
    .string()
    .regex(/^[A-Za-z]\w*$/)
    .default("phase")
    .describe("The name of the new column."),
});

export type PhaseOptions = z.input<typeof phaseSchema> & SpinValues;

/** Adds each row's pulse phase, in turns from 0 up to 1. */
export function phase(given: PhaseOptions): <S extends TimedStream>(input: S) => Retimed<S> {
  const { par, ephemeris, ...rest } = given;
  const options = parseOptions("phase", phaseSchema, rest);
  checkSpinOptions("phase", { ...options, par });
  return <S extends TimedStream>(input: S): Retimed<S> => {
    const rows = { ...asRows(input), account: input.account.branch() };
    const name = options.column;
    if (findNamed(rows.header.fields, name) || /^time(_ns)?$/i.test(name)) {
      throw new InputError(`there is already a column "${name}"`, { fix: "Give phase another `column`." });
    }
    const [rotation, resolved] = rotationFor(rows, { ...options, par, ephemeris });
    async function* chunks(): AsyncGenerator<TimedChunk> {
      for await (const chunk of rows.chunks) {
        yield {
          ...chunk,
          columns: { ...chunk.columns, [name]: { values: rotation.phases(originNs(chunk), chunk.timeNs) } },
        };
      }
    }
    const fields = [...rows.header.fields, { name, type: "float64" as const }];
    const result: RowStream = {
      ...rows,
      header: withStep({ ...rows.header, fields }, "phase", { ...options, ...resolved }),
      chunks: chunks(),
    };
    return result as Retimed<S>;
  };
}
