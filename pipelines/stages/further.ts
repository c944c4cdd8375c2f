import { DETECTOR_STAGES } from "./detectors.js";
import type { AnyStage } from "./entry.js";
import { RANKING_STAGES } from "./ranking.js";
import { SIGNAL_STAGES } from "./signal.js";
import { STATS_STAGES } from "./stats.js";

/** Their schemas are slow to build, so the command loads this file at the first call (see scripts/build.js). */
export function furtherStages(): Record<string, AnyStage> {
  return { ...SIGNAL_STAGES, ...STATS_STAGES, ...DETECTOR_STAGES, ...RANKING_STAGES };
}
