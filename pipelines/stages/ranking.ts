import type { AnyStage } from "./entry.js";

export const RANKING_STAGES: Readonly<Record<string, AnyStage>> = {};
