import { InputError } from "../errors.js";
import { norm, type Vector3 } from "../numerics/vector.js";
import { FitPoint } from "./fit.js";
import { Motion, PHASE, SPIN_A, SPIN_B } from "./motion.js";
import { entryOfNode, isHalfNode, MODELS, type SurrogateTable, tableWarnings } from "./table.js";

const LEAST_RATIO = 0.999;
const TRAINED_SPIN = 0.81;
/** The highest orbital frequency that can name a time, in radians per total mass. */
const MOST_OMEGA = 0.201;

/** A binary in the model's own terms: A is the heavier body, and the total mass is the unit. */
export interface Binary {
  /** The mass of A over that of B. */
  readonly q: number;
  /** The dimensionless spins at the reference time, in the co-orbital frame. */
  readonly chiA: Vector3;
  readonly chiB: Vector3;
  /** Lifts the upper limits on the mass ratio and the spins. */
  readonly unlimitedExtrapolation?: boolean;
}

export interface DynamicsOptions extends Binary {
  /** The orbital frequency at the reference time, in radians per total mass. Default 0: the start of the model. */
  readonly omegaRef?: number;
  /** The co-precessing frame then, scalar part first. Default: no rotation. */
  readonly quaternionRef?: readonly [number, number, number, number];
  readonly phaseRefRad?: number;
}

/** The motion at the model's nodes. Vectors are lists of components, and spins are in the co-precessing frame. */
export interface Dynamics {
  readonly timesM: Float64Array;
  readonly quaternion: readonly Float64Array[];
  readonly phaseRad: Float64Array;
  readonly chiA: readonly Float64Array[];
  readonly chiB: readonly Float64Array[];
  readonly warnings: readonly string[];
}

export function shortNumber(value: number): number {
  return Number(value.toPrecision(6));
}

/** Refuses a binary beyond the model's limits, and gives the warnings for one beyond its training range. */
export function checkRange(table: SurrogateTable, binary: Binary): string[] {
  const { model } = table;
  const { q, chiA, chiB, unlimitedExtrapolation } = binary;
  if (!(q >= LEAST_RATIO)) {
    throw new InputError(`the mass ratio is ${q}, below ${LEAST_RATIO}`, { fix: "Make body A the heavier one." });
  }
  const measures = [
    ["the mass ratio", q, MODELS[model].trainedRatio, MODELS[model].mostRatio],
    ["the heavier body's spin", norm(chiA), TRAINED_SPIN, 1],
    ["the lighter body's spin", norm(chiB), TRAINED_SPIN, 1],
  ] as const;
  return measures.flatMap(([what, value, trained, most]) => {
    if (!Number.isFinite(value)) throw new InputError(`${what} is ${value}`, { fix: "Give finite numbers." });
    const above = (limit: number): string => `${what} is ${shortNumber(value) > limit ? shortNumber(value) : value}`;
    if (value > most && !unlimitedExtrapolation) {
      throw new InputError(`${above(most)}, above ${model}'s limit of ${most}`, {
        fix: "Stay within it, or set unlimitedExtrapolation to true.",
      });
    }
    return value > trained
      ? [`${above(trained)}, above ${model}'s training range (${trained}), so the result is extrapolated.`]
      : [];
  });
}

export function fitPoint(table: SurrogateTable, q: number): FitPoint {
  return new FitPoint(table.model === "NRSur7dq4", q);
}

export function nodeTimesM(table: SurrogateTable): Float64Array {
  return table.dynamicsTimesM.filter((_, entry) => !isHalfNode(entry));
}

/** Relates orbital frequency to time, with the spins held at their given values. */
export class Chirp {
  readonly startOmega: number;
  private readonly point: FitPoint;

  constructor(
    private readonly table: SurrogateTable,
    { q, chiA, chiB }: Binary,
  ) {
    this.point = fitPoint(table, q);
    this.point.setSpins(Float64Array.of(...chiA, ...chiB), 0, 1, 0);
    this.startOmega = this.point.value(table.dynamicsFits[0][0]);
  }

  /** When the frequency first passes `omega`. An error gives frequencies in the user's `unit`. */
  timeM(omega: number, name: string, unit: { name: string; omega: number }): number {
    const { dynamicsTimesM: timesM, dynamicsFits, model } = this.table;
    // A value that was copied from an earlier message differs from the limit only in later digits.
    const close = [this.startOmega, MOST_OMEGA].some((limit) => Math.abs(omega / limit - 1) < 1e-5);
    const describe = (value: number): string =>
      `${Number((value / unit.omega).toPrecision(close ? 15 : 6))}${unit.name}`;
    const refuse = (why: string, fix: string): InputError =>
      new InputError(`${name} is ${describe(omega)}, ${why}`, { fix });
    if (omega === 0) return MODELS[model].startM;
    if (omega > MOST_OMEGA) throw refuse(`above ${model}'s limit of ${describe(MOST_OMEGA)}`, "Lower it.");
    if (!(omega >= this.startOmega)) {
      throw refuse(
        `below the ${describe(this.startOmega)} at which ${model} starts for this binary`,
        "Raise it, or give 0 for the start of the model.",
      );
    }
    let before = this.startOmega;
    for (let node = 1; entryOfNode(node) < timesM.length; node++) {
      const after = this.point.value(dynamicsFits[entryOfNode(node)][0]);
      if (after > omega) {
        const [fromM, toM] = [timesM[entryOfNode(node - 1)], timesM[entryOfNode(node)]];
        return (fromM * (after - omega) + toM * (omega - before)) / (after - before);
      }
      before = after;
    }
    throw refuse("which this binary never reaches", "Lower it.");
  }
}

export function requireFinite(curves: readonly Float64Array[], { model }: SurrogateTable): void {
  for (const values of curves) {
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += values[i];
    if (Number.isFinite(sum)) continue;
    throw new InputError(`${model} gives no finite result for this binary`, {
      fix: "Bring its parameters closer to the training range.",
    });
  }
}

/** The components of the state at the nodes, from the binary's spins at `referenceM`. */
export function integrate(
  table: SurrogateTable,
  timesM: Float64Array,
  referenceM: number,
  { q, chiA, chiB, quaternionRef = [1, 0, 0, 0], phaseRefRad = 0 }: DynamicsOptions,
): Float64Array[] {
  const [cos, sin] = [Math.cos(phaseRefRad), Math.sin(phaseRefRad)];
  const turned = ([x, y, z]: Vector3): Vector3 => [x * cos - y * sin, x * sin + y * cos, z];
  const start = Float64Array.of(...quaternionRef, phaseRefRad, ...turned(chiA), ...turned(chiB));
  const components = new Motion(table, timesM, fitPoint(table, q), norm(chiA), norm(chiB)).solve(referenceM, start);
  requireFinite(components, table);
  return components;
}

/** The frame, the orbital phase and the spins at the model's nodes. The bodies are never exchanged. */
export function surrogateDynamics(table: SurrogateTable, options: DynamicsOptions): Dynamics {
  const warnings = [...tableWarnings(table), ...checkRange(table, options)];
  if (options.quaternionRef && !(options.quaternionRef.length === 4 && Math.hypot(...options.quaternionRef) > 0)) {
    throw new InputError("quaternionRef is not a rotation", { fix: "Give four numbers that are not all zero." });
  }
  const { omegaRef = 0 } = options;
  const referenceM = new Chirp(table, options).timeM(Math.abs(omegaRef) < 1e-10 ? 0 : omegaRef, "omegaRef", {
    name: "/M",
    omega: 1,
  });
  const timesM = nodeTimesM(table);
  const state = integrate(table, timesM, referenceM, options);
  return {
    timesM,
    quaternion: state.slice(0, PHASE),
    phaseRad: state[PHASE],
    chiA: state.slice(SPIN_A, SPIN_B),
    chiB: state.slice(SPIN_B),
    warnings,
  };
}
