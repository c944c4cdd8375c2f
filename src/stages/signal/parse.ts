import type * as z from "zod";
import { UsageError } from "../../errors.js";
import { parseOptions } from "../options.js";

/** The options with their defaults, checked one by one and then as a whole. */
export function parseSignalOptions<S extends z.ZodType>(
  stage: string,
  schema: S,
  given: unknown,
  conflictIn: (options: z.output<S>) => string | undefined,
): z.output<S> {
  const options = parseOptions(stage, schema, given);
  const conflict = conflictIn(options);
  if (conflict) throw new UsageError(conflict, { place: stage });
  return options;
}
