import { quote } from "../../src/errors.js";
import { baseName } from "../../src/names.js";
import { type Fit, MOST_ORDERS, makeFit, VARIABLES } from "../../src/waves/fit.js";
import {
  MODELS,
  type ModelName,
  PIECE_NAMES,
  type Piece,
  type PieceName,
  RATE_NAMES,
  type SurrogateTable,
} from "../../src/waves/table.js";
import { type Hdf5File, openHdf5 } from "../hdf5/file.js";
import { readIndices, readReals, tableFault } from "./datasets.js";
import { findSurrogate } from "./find.js";

/** A start at node 2 takes three steps forward, so there are at least six nodes, and the three half nodes. */
const LEAST_DYNAMICS_TIMES = 9;
/** How far times that should agree may differ, in units of the total mass. */
const SLACK_M = 0.01;

/** Reads and checks a table, given its path, or a model's name to look up in LAL_DATA_PATH. */
export async function readSurrogate(pathOrModel: string): Promise<SurrogateTable> {
  const file = await openHdf5(findSurrogate(pathOrModel) ?? pathOrModel);
  try {
    return surrogateIn(file);
  } finally {
    file.close();
  }
}

/** Whether an HDF5 file is meant as a surrogate table, whole or not. */
export function isSurrogate(file: Hdf5File): boolean {
  return ["t_ds", "t_coorb", "ds_node_0"].filter((name) => file.find(name)).length >= 2;
}

export function surrogateIn(file: Hdf5File): SurrogateTable {
  const dynamicsTimesM = readTimes(file, "t_ds", LEAST_DYNAMICS_TIMES);
  const waveformTimesM = readTimes(file, "t_coorb", 3);
  // NRSur7dq2 keeps the components of a vector in one fit.
  const joined = file.children("ds_node_0").some((name) => name.endsWith("_bVecIndices"));
  const model = joined ? "NRSur7dq2" : "NRSur7dq4";
  checkTimes(file, model, dynamicsTimesM, waveformTimesM);

  const attributes = file.guard("/", () => file.root.attrs);
  const canonical = file.guard("/", () => attributes.CANONICAL_FILE_BASENAME?.value);
  if (!joined && canonical !== undefined && !MODELS[model].files.includes(String(canonical))) {
    const found = `the file calls itself ${quote(String(canonical))}, not "${MODELS[model].files[0]}"`;
    throw tableFault(file, "CANONICAL_FILE_BASENAME", found);
  }
  return {
    model,
    file: baseName(file.path),
    synthetic: "SYNTHETIC" in attributes,
    dynamicsTimesM,
    dynamicsFits: Array.from(dynamicsTimesM, (_, entry) => readNode(file, `ds_node_${entry}`, joined)),
    waveformTimesM,
    pieces: PIECE_NAMES.map((piece) => readPiece(file, piece, waveformTimesM.length)),
  };
}

function readTimes(file: Hdf5File, name: string, least: number): Float64Array {
  const times = readReals(file, name, [undefined]);
  if (times.length < least) throw tableFault(file, name, `it has ${times.length} times, and ${least} are needed`);
  const back = times.findIndex((time, i) => i > 0 && time <= times[i - 1]);
  if (back > 0) throw tableFault(file, name, `time ${back} is ${times[back]}, not after ${times[back - 1]}`);
  return times;
}

function checkTimes(file: Hdf5File, model: ModelName, dynamicsM: Float64Array, waveformM: Float64Array): void {
  const { startM } = MODELS[model];
  if (Math.abs(dynamicsM[0] - startM) > 1) {
    throw tableFault(file, "t_ds", `it starts at ${dynamicsM[0]}, and ${model} starts at ${Math.round(startM)}`);
  }
  for (const half of [1, 3, 5]) {
    if (Math.abs(dynamicsM[half] - (dynamicsM[half - 1] + dynamicsM[half + 1]) / 2) <= SLACK_M) continue;
    throw tableFault(file, "t_ds", `time ${half} is ${dynamicsM[half]}, not midway between its neighbors`);
  }
  const [dynamicsEnd, waveformEnd] = [dynamicsM[dynamicsM.length - 1], waveformM[waveformM.length - 1]];
  if (Math.abs(waveformM[0] - dynamicsM[0]) > 1 || waveformEnd > dynamicsEnd + SLACK_M) {
    const found = `it runs from ${waveformM[0]} to ${waveformEnd}, and t_ds from ${dynamicsM[0]} to ${dynamicsEnd}`;
    throw tableFault(file, "t_coorb", found);
  }
}

/** The companions of an empty list of coefficients have no known shape or type, so they are not read. */
function readFit(file: Hdf5File, coefficientsName: string, ordersName: string): Fit {
  const coefficients = readReals(file, coefficientsName, [undefined]);
  const { length } = coefficients;
  const orders = length === 0 ? [] : readIndices(file, ordersName, [length, VARIABLES], MOST_ORDERS);
  return makeFit(coefficients, new Uint8Array(orders));
}

function readNode(file: Hdf5File, group: string, joined: boolean): Fit[] {
  const fitOf = (name: string): Fit => readFit(file, `${group}/${name}_coefs`, `${group}/${name}_bfOrders`);
  if (!joined) return RATE_NAMES.map(fitOf);
  function componentsOf(name: string, count: number): Fit[] {
    const { coefficients, orders } = fitOf(name);
    const { length } = coefficients;
    const owners = length === 0 ? [] : readIndices(file, `${group}/${name}_bVecIndices`, [length], [count - 1]);
    return Array.from({ length: count }, (_, component) =>
      makeFit(
        coefficients.filter((_, term) => owners[term] === component),
        orders.filter((_, i) => owners[Math.floor(i / VARIABLES)] === component),
      ),
    );
  }
  return [fitOf("omega"), ...componentsOf("omega_orb", 2), ...componentsOf("chiA", 3), ...componentsOf("chiB", 3)];
}

function readPiece(file: Hdf5File, piece: PieceName, times: number): Piece {
  const { name } = piece;
  const indices = readIndices(file, `${name}/nodeIndices`, [undefined], [times - 1]);
  const bases = readReals(file, `${name}/EIBasis`, [indices.length, times]);
  const nodes = Array.from(indices, (timeIndex, node) => ({
    timeIndex,
    fit: readFit(file, `${name}/nodeModelers/coefs_${node}`, `${name}/nodeModelers/bfOrders_${node}`),
    basis: bases.subarray(node * times, (node + 1) * times),
  }));
  return { ...piece, nodes };
}
