import type { AnyStage } from "./entry.js";

export const DETECTOR_STAGES: Readonly<Record<string, AnyStage>> = {};
