import * as z from "zod";
import { Account } from "../src/model/account.js";
import { tally } from "../src/model/chunks.js";
import type { Chunk, Stream } from "../src/model/stream.js";
import { parseOptions } from "../src/stages/options.js";
import type { Input } from "./options.js";

type WithoutAccount<S> = S extends Stream ? Omit<S, "account"> & { account?: Account } : never;

export interface PluginReader<Options = never> {
  /** Of `read: {options}`. Default: none. */
  readonly schema?: z.ZodType<Options>;
  /** Whether a file that starts with these bytes is in its format. Without it, a job has to name the format. */
  recognizes?(start: Uint8Array): boolean;
  /** Given no account, all that it gives is counted as read. */
  open(path: string, options: Options): WithoutAccount<Stream> | Promise<WithoutAccount<Stream>>;
}

/** By `namespace.name`. */
export const PLUGIN_READERS: Map<string, PluginReader<unknown>> = new Map();

export async function openWithPlugin(
  format: string,
  reader: PluginReader<unknown>,
  path: string,
  given: unknown,
): Promise<Input> {
  const opened = await reader.open(
    path,
    parseOptions("read.options", reader.schema ?? z.strictObject({}), given ?? {}),
  );
  const account = opened.account ?? new Account();
  async function* chunks(): AsyncGenerator<Chunk> {
    for await (const chunk of opened.chunks) {
      if (!opened.account) account.read(tally(opened.header.fields, chunk));
      if (chunk.length > 0) yield chunk;
    }
  }
  const stream = { ...opened, account, chunks: chunks() } as Stream;
  return { format: format as Input["format"], stream, originalHeader: {}, close: () => undefined };
}
