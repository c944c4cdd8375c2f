import type { AnyStage } from "./entry.js";

export const STATS_STAGES: Readonly<Record<string, AnyStage>> = {};
