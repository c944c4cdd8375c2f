import { countBelow } from "../../numerics/search.js";
import type { Collected } from "../../stages/stats/collectors.js";
import type { Spread } from "../../stages/stats/distribution.js";
import { normalQuantile, normalTail } from "../../stats/distributions.js";
import { gammaTail } from "../../stats/gamma.js";
import { type Ecdf, ecdf, quantileOfEcdf, quantiles } from "../../stats/quantiles.js";
import type { Axis } from "../figure.js";
import type { Figure } from "../model.js";
import { formatPercent, formatSeconds } from "../text.js";

const MOST_BARS = 40;
const MOST_STEPS = 150;
/** The histogram stops this many widths of the middle 80% beyond it, so that one spike does not flatten the rest. */
const REACH = 3;

/** A distribution, and what to compare it with. */
export interface Shape {
  readonly curve: Ecdf;
  readonly spread: Spread;
  readonly axis: Axis;
  /** What a value is multiplied by to be on the axis. */
  readonly scale: number;
  /** The spacing of the values, if they are whole numbers of something. */
  readonly step?: number;
  readonly share: string;
  readonly items: string;
  readonly model: { readonly label: string; below(value: number): number };
}

export function shapeOf({ whole, countsPerSum, quantity, rows }: Collected, spread: Spread, axis: Axis): Shape {
  const curve = ecdf(spread.values, spread.weights);
  const { mean, variance } = spread.moments;
  const share = quantity.binned || quantity.kind === "photons" ? "exposure" : "values";
  const items = quantity.kind === "photons" ? "the slices" : quantity.binned ? "the bins" : "the values";
  const common = { curve, spread, axis, scale: 1, share, items };
  const mostlyWhole = whole && whole.bins > 0.9 * rows;
  const [short, usual, long] = countsPerSum && !mostlyWhole ? quantiles(spread.weights, [0.1, 0.5, 0.9]) : [];
  const step = mostlyWhole ? 1 / whole.widthS : countsPerSum && long < 1.1 * short ? 1 / (countsPerSum * usual) : 0;
  if (step) {
    const below = (value: number): number => (value < 0 ? 0 : gammaTail(mean / step, Math.floor(value / step) + 1));
    const inBins = mostlyWhole && { axis: { name: `Counts in ${formatSeconds(whole.widthS)}` }, scale: whole.widthS };
    return { ...common, ...inBins, step, model: { label: "steady Poisson source", below } };
  }
  const below = (value: number): number => normalTail((mean - value) / Math.sqrt(variance));
  const model = { label: "normal, of the same mean and variance", below };
  return { ...common, model, step: curve.values.every(Number.isSafeInteger) ? 1 : undefined };
}

export function histogramFigure({ curve, spread, axis, scale, step, share, items, model }: Shape): Figure {
  const [least, lower, upper, greatest] = [0, 0.1, 0.9, 1].map((each) => quantileOfEcdf(curve, each));
  const reach = REACH * (Math.max(upper - lower, 2 * (step ?? 0)) || greatest - least);
  const [low, high] = [Math.max(least, lower - reach), Math.min(greatest, upper + reach)];
  const wanted = Math.min(MOST_BARS, Math.ceil(1.5 * Math.sqrt(spread.moments.count)));
  const width = step ? step * Math.ceil(((high - low) / step + 1) / wanted) : (high - low) / (wanted - 1);
  const first = step ? (Math.round(low / step) - 0.5) * step : low - width / 2;
  const edges = Array.from({ length: Math.floor((high - first) / width) + 2 }, (_, i) => first + i * width);
  const seen = edges.map((edge) => curve.fractions[countBelow(curve.values, edge) - 1] ?? 0);
  const between = (below: number[]): number[] => below.slice(1).map((each, i) => 100 * (each - below[i]));
  const beyond = 1 - seen[seen.length - 1] + seen[0];
  const rest = beyond > 0 ? ` Its ends leave out ${formatPercent(beyond, 1)} of the ${share}.` : "";
  const placed = edges.map((edge) => edge * scale);
  return {
    type: "figure",
    x: axis,
    y: { name: `Share of ${share}`, unit: "%" },
    marks: [
      { type: "bars", edges: placed, y: between(seen), color: 0 },
      { type: "steps", edges: placed, y: between(edges.map(model.below)), color: 1, label: model.label },
    ],
    caption: `Histogram of ${spread.sampled ? "a random sample of " : ""}${items}.${rest}`,
  };
}

export function ecdfFigure({ curve, axis, scale, share }: Shape): Figure {
  const { values, fractions } = curve;
  const [least, greatest] = [values[0], values[values.length - 1]];
  // Steps that are even in height follow the middle, and ones even in width follow the tails.
  const picks = Array.from({ length: MOST_STEPS + 1 }, (_, i) => i / MOST_STEPS).flatMap((part) => [
    countBelow(fractions, part),
    countBelow(values, least + part * (greatest - least)),
  ]);
  const kept = [...new Set(picks.map((at) => Math.min(at, values.length - 1)))].sort((a, b) => a - b);
  const margin = (greatest - least) / 50;
  return {
    type: "figure",
    x: axis,
    y: { name: `Share of ${share}`, unit: "%" },
    marks: [
      {
        type: "steps",
        edges: [least - margin, ...kept.map((at) => values[at]), greatest + margin].map((value) => value * scale),
        y: [0, ...kept.map((at) => 100 * fractions[at])],
      },
    ],
    caption: `ECDF: the share of the ${share} at or below each level.`,
  };
}

export function normalFigure({ curve, spread, axis }: Shape): Figure {
  const reach = -normalQuantile(0.5 / spread.values.length);
  const count = Math.min(80, spread.values.length);
  const x = Array.from({ length: count }, (_, i) => reach * ((2 * i) / (count - 1) - 1));
  const y = x.map((z) => quantileOfEcdf(curve, normalTail(-z)));
  const { mean, variance, min, max } = spread.moments;
  const ends = [1, -1].map((side) => side * normalQuantile(0.5 / spread.moments.count));
  // A sample would miss a short glitch, which the true extremes show.
  if (spread.sampled) {
    x.push(...ends);
    y.push(min, max);
  }
  return {
    type: "figure",
    x: { name: "Normal quantile", unit: "σ" },
    y: axis,
    marks: [
      { type: "points", x, y, color: 0 },
      {
        type: "line",
        x: ends,
        y: ends.map((z) => mean + z * Math.sqrt(variance)),
        dashed: true,
        color: 1,
        label: "normal",
      },
    ],
    caption: "QQ plot. Normal values follow the line, and points that leave it at the ends are heavy or light tails.",
  };
}
