import type { AnyStage } from "./entry.js";

export const SIGNAL_STAGES: Readonly<Record<string, AnyStage>> = {};
