// A tiny table in the layout of the precessing surrogates. Its numbers are a toy: a leading-order chirp that levels off
// and rings down, spins that circle the orbital axis, and a frame that they tilt.
import { createHash } from "node:crypto";
import { join, resolve } from "node:path";
import type { File, Group } from "h5wasm/node";
import { loadHdf5 } from "../../readers/hdf5/library.js";
import { VARIABLES } from "../../src/waves/fit.js";
import { MODELS, type ModelName, PIECE_NAMES, type PieceName, RATE_NAMES } from "../../src/waves/table.js";

const NODES = 36;
const TIMES = 640;
const END_M = 100;
const [Q, AX, AY, AZ, BX, BY] = [0, 1, 2, 3, 4, 5];

/** A coefficient, then the variables that it multiplies. */
export type Term = readonly [coefficient: number, ...variables: number[]];

export interface Stored {
  readonly data: Float64Array | Float32Array | BigInt64Array | Int32Array;
  readonly shape: readonly number[];
}

/** A table's datasets by path, and its root attributes. */
export interface TableContent {
  readonly datasets: Map<string, Stored>;
  readonly attributes: Record<string, string>;
}

/** The orbital frequency of equal masses at leading order, with the time to merger kept above zero. */
function omegaAt(timeM: number): number {
  const leftM = (Math.hypot(timeM, 60) - timeM) / 2;
  return (leftM / 20) ** (-3 / 8) / 8 + 0.1 / (1 + Math.exp(-timeM / 20));
}

/** The terms of each of RATE_NAMES at a time. */
function toyRates(timeM: number): Term[][] {
  const omega = omegaAt(timeM);
  const fading = 0.9 / (1 + Math.exp((timeM + 100) / 50));
  const tilt = fading * omega ** 2;
  const turn = fading * omega ** (5 / 3);
  return [
    [[1.03 * omega], [0.04 * omega, Q], [-0.03 * omega, AZ]],
    [
      [tilt, AX],
      [0.5 * tilt, BX],
    ],
    [
      [tilt, AY],
      [0.5 * tilt, BY],
    ],
    ...[
      [AX, AY],
      [BX, BY],
    ].flatMap(([x, y]): Term[][] => [[[-turn, y]], [[turn, x]], []]),
  ];
}

/** Times from the model's start to the end, closer together as the orbit speeds up. */
function timesFrom(startM: number, count: number): number[] {
  const [far, near] = [Math.sqrt(END_M + 40 - startM), Math.sqrt(40)];
  return Array.from({ length: count }, (_, i) => {
    const root = far + ((near - far) * i) / (count - 1);
    return Math.round(64 * (END_M + 40 - root * root)) / 64;
  });
}

/** The size of a piece beside the dominant one. Odd modes vanish for equal masses, where Q is about -1. */
function toyPiece({ l, m, part }: PieceName): Term[] {
  const size = 0.25 ** (l - 2) * 0.3 ** (l - m);
  if (m === 0) return part === "real" ? [[0.1 * size]] : [];
  if (part.endsWith("-")) return l === 2 && m === 2 ? [[0.05, part === "Re-" ? AX : AY]] : [];
  if (m % 2 === 0) return part === "Re+" ? [[-size], [0.1 * size, Q]] : [];
  return part === "Im+" ? [[0.3 * size], [0.3 * size, Q]] : [];
}

const reals = (values: readonly number[], ...shape: number[]): Stored => ({ data: Float64Array.from(values), shape });
const integers = (values: readonly number[], ...shape: number[]): Stored => ({
  data: BigInt64Array.from(values, BigInt),
  shape,
});

export function syntheticSurrogate(model: ModelName, ratesAt: (timeM: number) => Term[][] = toyRates): TableContent {
  const datasets = new Map<string, Stored>();
  function addFit(coefficientsName: string, ordersName: string, terms: readonly Term[]): void {
    const orders = terms.flatMap(([, ...variables]) =>
      Array.from({ length: VARIABLES }, (_, k) => variables.filter((variable) => variable === k).length),
    );
    datasets.set(
      coefficientsName,
      reals(
        terms.map(([coefficient]) => coefficient),
        terms.length,
      ),
    );
    datasets.set(ordersName, integers(orders, terms.length, VARIABLES));
  }

  const startM = Math.round(MODELS[model].startM);
  const nodes = timesFrom(startM, NODES);
  const dynamicsM = nodes.flatMap((timeM, i) => (i < 3 ? [timeM, (timeM + nodes[i + 1]) / 2] : [timeM]));
  datasets.set("t_ds", reals(dynamicsM, dynamicsM.length));
  for (const [entry, timeM] of dynamicsM.entries()) {
    const rates = ratesAt(timeM);
    const names = model === "NRSur7dq4" ? RATE_NAMES : ["omega", "omega_orb", "chiA", "chiB"];
    for (const name of names) {
      const components = rates.filter((_, i) => RATE_NAMES[i] === name || RATE_NAMES[i].slice(0, -2) === name);
      const stem = `ds_node_${entry}/${name}`;
      addFit(`${stem}_coefs`, `${stem}_bfOrders`, components.flat());
      const owners = components.flatMap((terms, component) => terms.map(() => component));
      if (components.length > 1) datasets.set(`${stem}_bVecIndices`, integers(owners, owners.length));
    }
  }

  const waveformM = timesFrom(startM, TIMES);
  datasets.set("t_coorb", reals(waveformM, TIMES));
  for (const piece of PIECE_NAMES) {
    const shape = (timeM: number): number => omegaAt(timeM) ** (piece.l / 3) / (1 + Math.exp((timeM - 22) / 11));
    const node = Math.floor(0.8 * TIMES);
    const height = (0.4 * shape(waveformM[node])) / shape(0);
    const terms = toyPiece(piece).map(([coefficient, ...variables]): Term => [height * coefficient, ...variables]);
    datasets.set(`${piece.name}/nodeIndices`, integers([node], 1));
    datasets.set(
      `${piece.name}/EIBasis`,
      reals(
        waveformM.map((timeM) => shape(timeM) / shape(waveformM[node])),
        1,
        TIMES,
      ),
    );
    addFit(`${piece.name}/nodeModelers/coefs_0`, `${piece.name}/nodeModelers/bfOrders_0`, terms);
  }
  const SYNTHETIC = `The layout of ${model} with invented coefficients. For trying the software; not a physical model.`;
  return { datasets, attributes: { SYNTHETIC } };
}

export type Storage = "contiguous" | "chunked" | "deflated";

export async function writeSurrogate(
  path: string,
  content: TableContent,
  storage: Storage = "contiguous",
): Promise<void> {
  const library = await loadHdf5();
  // HDF5 stamps objects with the time of day, and h5wasm has no switch for that.
  const { now } = Date;
  Date.now = () => 0;
  try {
    fillAndClose(new library.File(resolve(path), "w"), content, storage);
  } finally {
    Date.now = now;
  }
}

/** Equal datasets are stored once, under several names. */
function fillAndClose(file: File, { datasets, attributes }: TableContent, storage: Storage): void {
  const groups = new Map<string, Group>([["", file]]);
  const written = new Map<string, string>();
  function groupAt(parts: readonly string[]): Group {
    const group = groups.get(parts.join("/")) ?? groupAt(parts.slice(0, -1)).create_group(parts[parts.length - 1]);
    groups.set(parts.join("/"), group);
    return group;
  }
  try {
    for (const [name, text] of Object.entries(attributes)) file.create_attribute(name, text);
    for (const [path, { data, shape }] of datasets) {
      const parts = path.split("/");
      const [group, name] = [groupAt(parts.slice(0, -1)), parts[parts.length - 1]];
      const key = createHash("sha256").update(`${data.constructor.name} ${shape}`).update(data).digest("hex");
      const twin = written.get(key);
      if (twin) {
        group.create_hard_link(twin, name);
        continue;
      }
      const chunks =
        storage === "contiguous" || data.length === 0 ? undefined : shape.map((size) => Math.ceil(size / 3));
      const compression = chunks && storage === "deflated" ? "gzip" : undefined;
      group.create_dataset({ name, data, shape: [...shape], chunks, compression });
      written.set(key, `/${path}`);
    }
  } finally {
    file.close();
  }
}

export async function writeSurrogateSamples(folder: string): Promise<void> {
  await writeSurrogate(join(folder, "surrogate.h5"), syntheticSurrogate("NRSur7dq4"));
}
