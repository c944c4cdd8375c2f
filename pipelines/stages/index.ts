import type { StreamKind } from "../../src/model/stream.js";
import { DETECTOR_STAGES } from "./detectors.js";
import type { AnyStage } from "./entry.js";
import { RANKING_STAGES } from "./ranking.js";
import { SIGNAL_STAGES } from "./signal.js";
import { STATS_STAGES } from "./stats.js";
import { TIMING_STAGES } from "./timing.js";

/** Plug-ins add theirs. */
export const STAGES: Record<string, AnyStage> = {
  ...TIMING_STAGES,
  ...SIGNAL_STAGES,
  ...STATS_STAGES,
  ...DETECTOR_STAGES,
  ...RANKING_STAGES,
};

const KIND_WORDS: Readonly<Record<StreamKind, string>> = {
  events: "events",
  series: "an even series",
  bins: "bins off a grid",
  spectrum: "a spectrum",
  table: "a table with no times",
};

/** The words for a stage that cannot take any of the kinds that reach it. */
export function wrongKind(name: string, kinds: readonly StreamKind[]): { found: string; fix: string } {
  const words = (list: readonly StreamKind[]): string => list.map((kind) => KIND_WORDS[kind]).join(" or ");
  return {
    found: `${name} takes ${words(STAGES[name].takes)}, but here it would get ${words(kinds)}`,
    fix: !kinds.some((kind) => kind === "events" || kind === "bins" || kind === "series")
      ? `Move it before the stage that makes the ${kinds[0]}, or into a product of its own.`
      : STAGES[name].takes.includes("series")
        ? "Put a bin stage before it."
        : "Put a stage before it that makes one.",
  };
}
