import type { StreamKind } from "../../src/model/stream.js";
import type { AnyStage } from "./entry.js";
import { furtherStages } from "./further.js";
import { TIMING_STAGES } from "./timing.js";

const pluginStages = new Map<string, AnyStage>();

export function addPluginStage(name: string, stage: AnyStage): void {
  pluginStages.set(name, stage);
}

export function allStages(): Record<string, AnyStage> {
  return { ...TIMING_STAGES, ...furtherStages(), ...Object.fromEntries(pluginStages) };
}

/** A job that has timing stages alone never loads the others. */
export function hasStage(name: string): boolean {
  return Object.hasOwn(TIMING_STAGES, name) || Object.hasOwn(allStages(), name);
}

export function stageNamed(name: string): AnyStage {
  return TIMING_STAGES[name] ?? allStages()[name];
}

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
    found: `${name} takes ${words(stageNamed(name).takes)}, but here it would get ${words(kinds)}`,
    fix: !kinds.some((kind) => kind === "events" || kind === "bins" || kind === "series")
      ? `Move it before the stage that makes the ${kinds[0]}, or into a product of its own.`
      : stageNamed(name).takes.includes("series")
        ? "Put a bin stage before it."
        : "Put a stage before it that makes one.",
  };
}
