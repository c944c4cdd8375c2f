import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PYTHON: string = process.env.PYTHON ?? "/usr/bin/python3";

export interface Measure {
  readonly wallS: number;
  /** Of all its threads. */
  readonly cpuS: number;
  readonly peakMb: number;
}

/** A figure that was not measured is undefined. */
export type Target = readonly [name: string, value: number | undefined, most: number];

/** What a suite measured. Each file in suites/ exports `run(quick)`, which gives one. */
export interface Findings {
  /** Titles, then rows. */
  readonly table: string[][];
  readonly targets: readonly Target[];
}

/** A path from bench/. */
export function here(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

export function measure(command: readonly string[], folder: string): Measure {
  // With this set, Node.js spends 60 ms on certificates before it runs any program.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const { status, stdout, stderr } = spawnSync(PYTHON, [here("measure.py"), ...command], { cwd: folder, env });
  if (status === 0) return JSON.parse(String(stdout));
  throw new Error(`${command.join(" ")} failed:\n${stderr}`);
}

/** The median time and the highest peak of each command. They take turns, after a round that warms the file cache.
 * A command writes into the folder of its own name, which is emptied before each run. */
export function race(commands: Record<string, string[]>, rounds: number, folder: string): Record<string, Measure> {
  const names = Object.keys(commands);
  const [, ...runs] = Array.from({ length: rounds + 1 }, () =>
    names.map((name) => {
      rmSync(join(folder, name), { recursive: true, force: true });
      return measure(commands[name], folder);
    }),
  );
  return Object.fromEntries(
    names.map((name, i) => {
      const median = (key: keyof Measure): number => runs.map((run) => run[i][key]).sort((a, b) => a - b)[rounds >> 1];
      return [
        name,
        { wallS: median("wallS"), cpuS: median("cpuS"), peakMb: Math.max(...runs.map((run) => run[i].peakMb)) },
      ];
    }),
  );
}

export function baryframe(...args: string[]): string[] {
  return [process.execPath, here("../dist/baryframe.cjs"), ...args];
}

export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "baryframe-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
