import type { Vector3 } from "../../numerics/vector.js";

export interface Binary {
  readonly model: string;
}

/** Emission time = barycentric arrival time - this delay. */
export function binaryDelayS(binary: Binary, _arrivalNs: bigint, _earthPositionM?: Vector3): number {
  throw new Error(`${binary.model} is not implemented`);
}

export function needsEarthPosition(binary: Binary): boolean {
  throw new Error(`${binary.model} is not implemented`);
}

export function shortestPeriodS(binary: Binary): number {
  throw new Error(`${binary.model} is not implemented`);
}
