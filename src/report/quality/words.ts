import type { StatsFigure, StatsResult } from "../../stages/stats/figures.js";
import { type Block, paragraph } from "../model.js";
import { formatCount, formatNumber } from "../text.js";

type Figures = StatsResult["columns"][string];

const TESTS: Readonly<Record<string, string>> = {
  steady: "Chi-squared",
  scatter: "Scatter",
  cumulative: "Kolmogorov-Smirnov",
  normality: "Kolmogorov-Smirnov",
  intervals: "Kruskal-Wallis",
  welch: "Welch t",
  rankSum: "Rank sum",
  trend: "Kendall tau",
  neighbors: "Permutation",
};
const FIGURES: Readonly<Record<string, string>> = {
  mean: "Mean",
  bootstrapMean: "Mean, by bootstrap",
  standardDeviation: "Standard deviation",
  skewness: "Skewness",
  kurtosis: "Excess kurtosis",
  min: "Least",
  max: "Greatest",
  "q0.5": "Median",
  slope: "Slope of the line",
};

export function percent(share: number): string {
  return `${formatNumber(100 * share, 4)}%`;
}

export function verdict({ tests, falseAlarm, columns }: StatsResult): Block {
  if (tests === 0) return paragraph("There is too little data, or too little spread in it, for any test.");
  const flagged = Object.values(columns).flatMap((figures) => Object.values(figures).filter((each) => each.flagged));
  const count = flagged.length;
  const found =
    tests === 1 ? (count ? "it finds" : "it does not find") : count > 1 ? `${count} find` : `${count || "none"} finds`;
  return paragraph(
    `${formatCount(tests, "test")} made; ${found} more than noise. A finding is marked ● if its chance is ` +
      `${percent(falseAlarm)} or less after allowing for the number of tests.`,
  );
}

/** The findings, marked ones first. */
export function findingsTable(figures: Figures): Block[] {
  const rows = Object.entries(TESTS)
    .filter(([name]) => figures[name])
    .sort(([a], [b]) => Number(figures[b].flagged) - Number(figures[a].flagged))
    .map(([name, title]) => {
      const { flagged, meaning, pAdjusted = 1 } = figures[name];
      const chance = pAdjusted < 1e-12 ? "<10⁻¹²" : formatNumber(pAdjusted, 2);
      return [`${flagged ? "● " : ""}${meaning}`, title, chance];
    });
  return rows.length > 0 ? [{ type: "table", columns: ["Finding", "Test", "Chance"], rows }] : [];
}

export function figuresTable(figures: Figures, level: number): Block[] {
  const quantiles = Object.keys(figures).filter((name) => /^q\d/.test(name));
  const names = [
    "mean",
    "bootstrapMean",
    "slope",
    "standardDeviation",
    "skewness",
    "kurtosis",
    "min",
    ...quantiles,
    "max",
  ];
  const rows = names
    .filter((name) => figures[name])
    .map((name) => {
      const { value, unit, low, high, basis } = figures[name];
      const shown = (each: number): string =>
        formatNumber(
          each,
          /^(skewness|kurtosis)$/.test(name) ? 3 : digitsFor(figures[name], figures.standardDeviation),
        );
      return [
        FIGURES[name] ?? `${percent(Number(name.slice(1)))} quantile`,
        `${shown(value)}${unit ? ` ${unit}` : ""}`,
        low === undefined || high === undefined ? "" : `${shown(low)} to ${shown(high)}`,
        basis,
      ];
    });
  return rows.length > 0
    ? [{ type: "table", columns: ["Figure", "Value", `${percent(level)} interval`, "Basis"], rows }]
    : [];
}

/** Down to about a tenth of the interval, or a hundredth of the spread. */
function digitsFor({ value, low, high }: StatsFigure, spread: StatsFigure | undefined): number {
  const ranged = low !== undefined && high !== undefined;
  const fine = ranged ? (high - low) / 10 : (spread?.value ?? 0) / 100;
  const digits = fine > 0 ? Math.ceil(Math.log10(Math.abs(value) / fine + 1)) + 1 : 0;
  return Math.max(3, Math.min(15, digits));
}

/** A row for each column of a table. */
export function columnsTable({ columns }: StatsResult): Block {
  const names = ["rows", "missing", "mean", "standardDeviation", "min", "q0.5", "max"];
  return {
    type: "table",
    columns: ["Column", "Values", "Missing", ...names.slice(2).map((name) => FIGURES[name])],
    rows: Object.entries(columns).map(([column, figures]) => [
      figures.mean?.unit ? `${column} (${figures.mean.unit})` : column,
      ...names.map((name) => figures[name]?.value ?? Number.NaN),
    ]),
  };
}
