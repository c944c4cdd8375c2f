import type { RunProgress } from "../pipelines/run.js";
import { baseName } from "../src/names.js";

export interface ProgressBar {
  update(progress: RunProgress): void;
  /** Takes the bar off the screen until the next update. */
  clear(): void;
}

const STEPS = 1000;

/** A bar on standard error, if that is a terminal. */
export async function progressBar(): Promise<ProgressBar | undefined> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return undefined;
  const { SingleBar } = (await import("cli-progress")).default;
  const bar = new SingleBar({
    stream: process.stderr,
    format: "[{bar}] {percentage}% {inputs} {name}",
    barsize: 24,
    clearOnComplete: true,
    // Lines are cut to the terminal's width, which leaves its wrapping alone if the run is killed.
    linewrap: true,
  });
  return {
    update({ input, doneRows, totalRows, doneInputs, totalInputs }) {
      const value = (STEPS * (doneInputs + doneRows / Math.max(1, totalRows))) / totalInputs;
      const inputs = `${doneInputs + 1}/${totalInputs}`;
      const room = Math.max(0, (process.stderr.columns || 80) - 34 - inputs.length);
      const name = baseName(input)
        .replace(/[^ -~]/g, "?")
        .slice(0, room);
      if (bar.isActive) bar.update(value, { inputs, name });
      else bar.start(STEPS, value, { inputs, name });
    },
    clear: () => bar.stop(),
  };
}
