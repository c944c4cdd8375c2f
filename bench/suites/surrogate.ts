import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { buildSync } from "esbuild";
import { type Findings, here, inScratch } from "../race.js";

/** LALSimulation's C on the same table and binary, on another machine. They stand in where LAL is not installed. */
const QUOTED = { waveformMs: 11.9, loadS: 0.21 };
const REFERENCE = resolve(process.env.BARYFRAME_REFERENCE ?? here("../../shared/reference"));
const TABLE = join(REFERENCE, "surrogate/tables/NRSur7dq4_v1.0.h5");

interface Figures {
  readonly load: { readonly wallS: number; readonly cpuS: number };
  readonly polarizationsMs: number;
  readonly modesMs: number;
  readonly peaksMb: readonly number[];
}

async function benchmark(quick: boolean, waveforms: number): Promise<Figures> {
  const check = spawnSync(process.execPath, [here("../scripts/test-reference.js"), "surrogate"], { encoding: "utf8" });
  if (check.status !== 0) throw new Error(`The waveforms are not LAL's, so their times mean nothing.\n${check.stdout}`);
  return inScratch(async (folder) => {
    // Bundled as the product is: under tsx, h5wasm would be transpiled as it loads.
    const outfile = join(folder, "waveforms.mjs");
    symlinkSync(here("../node_modules"), join(folder, "node_modules"), "junction");
    const entryPoints = [here("waveforms.ts")];
    buildSync({ entryPoints, outfile, bundle: true, format: "esm", platform: "node", packages: "external" });
    const task = (...args: (string | number)[]) =>
      JSON.parse(execFileSync(process.execPath, [outfile, TABLE, ...args.map(String)], { encoding: "utf8" }));
    const loads = Array.from({ length: quick ? 3 : 7 }, () => task("load")).sort((a, b) => a.wallS - b.wallS);
    const [polarizationsMs, modesMs] = task("speed", quick ? 100 : 300);
    return { load: loads[loads.length >> 1], polarizationsMs, modesMs, peaksMb: task("memory", waveforms) };
  });
}

function timeLal(quick: boolean): typeof QUOTED | undefined {
  const python = process.env.CONDA_PYTHON;
  if (!python) return undefined;
  const env = { ...process.env, LAL_DATA_PATH: dirname(TABLE) };
  return JSON.parse(
    execFileSync(python, [here("surrogate-peer.py"), quick ? "100" : "300"], { env, encoding: "utf8" }),
  );
}

export async function run(quick: boolean): Promise<Findings> {
  const waveforms = quick ? 2000 : 10_000;
  if (!existsSync(TABLE)) console.error(`There is no ${TABLE}. Set BARYFRAME_REFERENCE to the reference folder.`);
  const figures = existsSync(TABLE) ? await benchmark(quick, waveforms) : undefined;
  const timed = figures && timeLal(quick);
  const lal = timed ?? QUOTED;
  const { load, polarizationsMs, modesMs, peaksMb = [] } = figures ?? {};
  const shown = (value: number | undefined, unit: string): string => (value ? `${value.toPrecision(3)} ${unit}` : "");
  return {
    table: [
      ["NRSur7dq4, synthetic table", "baryframe", timed ? "LAL" : "LAL (quoted, not run)"],
      ["CPU time, polarizations from all modes", shown(polarizationsMs, "ms"), shown(lal.waveformMs, "ms")],
      ["CPU time, the 21 modes themselves", shown(modesMs, "ms"), ""],
      ["Loading, with h5wasm's start: wall time", shown(load?.wallS, "s"), shown(lal.loadS, "s")],
      ["Loading: CPU time of all threads", shown(load?.cpuS, "s"), ""],
      [`Peak memory after ${waveforms / 10} waveforms`, shown(peaksMb[0], "MB"), ""],
      [`Peak memory after ${waveforms} waveforms`, shown(peaksMb[9], "MB"), ""],
    ],
    targets: [
      ["CPU time a waveform over LAL's", polarizationsMs && polarizationsMs / lal.waveformMs, 0.5],
      ["loading, s", load?.wallS, 1],
      [
        "peak memory at 10,000 waveforms over that at 1,000",
        figures && !quick ? peaksMb[9] / peaksMb[0] : undefined,
        1.1,
      ],
    ],
  };
}
