import type { Argv, CommandModule, Options } from "yargs";

export interface FlagForm {
  readonly name: string;
  /** With their dashes, the name first. */
  readonly spellings: readonly string[];
  readonly takesValue: boolean;
  readonly options: Options;
}

export interface CommandForm {
  readonly name: string;
  /** Such as `run <job>`. */
  readonly usage: string;
  readonly describe: string;
  readonly positional?: string;
  readonly flags: readonly FlagForm[];
}

/** A command's arguments and flags, as its builder declares them. */
export function formOf({ command, describe, builder }: CommandModule): CommandForm {
  const declared: Record<string, Options> = {};
  const recorder: Argv = new Proxy({} as Argv, {
    get: (_, method) => (first: string | Record<string, Options>, options: Options) => {
      if (method === "option" || method === "options")
        Object.assign(declared, typeof first === "string" ? { [first]: options } : first);
      return recorder;
    },
  });
  if (typeof builder === "function") builder(recorder);
  const flags = Object.entries(declared).map(([name, options]) => ({
    name,
    spellings: [`--${name}`, ...[options.alias ?? []].flat().map((each) => (each.length > 1 ? "--" : "-") + each)],
    takesValue: options.type !== "boolean",
    options,
  }));
  const usage = String(command);
  return {
    name: usage.split(" ")[0],
    usage,
    describe: describe || "",
    positional: /[<[](\w+)/.exec(usage)?.[1],
    flags,
  };
}
