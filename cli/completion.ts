import type { CommandModule } from "yargs";
import type { CommonFlags } from "./flags.js";

const SHELLS = ["bash", "zsh"] as const;
type Shell = (typeof SHELLS)[number];

/** `commands` is asked for later, since this one is among them. */
export function completionCommand(
  commands: () => readonly CommandModule[],
): CommandModule<CommonFlags, CommonFlags & { shell: Shell }> {
  return {
    command: "completion <shell>",
    describe: "Print a script that completes commands, flags and file names",
    builder: (command) =>
      command
        .positional("shell", { choices: SHELLS, demandOption: true })
        .example('eval "$($0 completion bash)"', "in ~/.bashrc")
        .example('eval "$($0 completion zsh)"', "in ~/.zshrc, after compinit"),
    async handler({ shell }) {
      process.stdout.write((await import("./completion-script.js")).SCRIPTS[shell](commands()));
    },
  };
}
