import { apart, type Complex, modulus } from "../src/numerics/complex.js";
import { analyzeSystem, type RegionChoice, type SystemAnalysis } from "../src/signal/analysis.js";
import { complexText, impulseResponseTerms, numberText, regionText } from "../src/signal/analysis-text.js";
import { type DesignOptions, edgesHz } from "../src/signal/filter-options.js";
import { type FilterRecord, frequencyResponse } from "../src/signal/filter-record.js";
import { aligned, print } from "./print.js";

interface Choices {
  readonly region?: RegionChoice;
  readonly at?: readonly number[];
  readonly json?: boolean;
}

export function printFilter(filter: FilterRecord, design: DesignOptions, { region, at, json }: Choices): void {
  const analysis = analyzeSystem(filter, region);
  const frequenciesHz = at ?? usualFrequenciesHz(filter, design);
  const response = { frequenciesHz, ...frequencyResponse(filter, frequenciesHz) };
  if (json) {
    print(JSON.stringify({ ...filter, ...analysis, response }));
    return;
  }
  const { domain, sampleRateHz, sections, taps } = filter;
  const perSample = domain === "z" && !sampleRateHz;
  const rounded = (value: number, digits: number): string =>
    Number.isNaN(value) ? "-" : String(Number(value.toPrecision(digits)));
  // On a zero, what is left of the magnitude is only rounding.
  const magnitudes = response.magnitude.map((size, i) =>
    Number.isNaN(response.groupDelayS[i]) && size < 1e-9 ? 0 : size,
  );
  const rows = frequenciesHz.map((frequencyHz, i) => [
    rounded(frequencyHz, 7),
    rounded(magnitudes[i], 7),
    (20 * Math.log10(magnitudes[i]) + 1e-9).toFixed(3),
    Number.isNaN(response.groupDelayS[i]) ? "-" : ((response.phaseRad[i] * 180) / Math.PI + 1e-9).toFixed(3),
    rounded(response.groupDelayS[i], 6),
  ]);
  const titles = [
    perSample ? "cycles/sample" : "Hz",
    "magnitude",
    "dB",
    "phase (deg)",
    `group delay (${perSample ? "samples" : "s"})`,
  ];
  const blocks = [
    `${filter.description}\n${aligned(summaryOf(filter, analysis), "  ")}`,
    rootsBlock("Zeros", filter.zeros, domain),
    rootsBlock("Poles", filter.poles, domain),
    sections &&
      `Sections (b0 b1 b2 a0 a1 a2)\n${aligned(
        sections.map((section) => section.map(String)),
        "  ",
      )}`,
    `Response\n${aligned([titles, ...rows], "  ")}`,
    taps
      ? `Taps, which are the impulse response\n  ${taps.join("\n  ")}`
      : `Impulse response, ${domain === "z" ? "h[n]" : "h(t)"} =\n  ${impulseResponseTerms(analysis).join("\n  ")}`,
  ];
  print(blocks.filter(Boolean).join("\n\n"));
}

function summaryOf({ domain, sampleRateHz, gain }: FilterRecord, analysis: SystemAnalysis): string[][] {
  const { region, regions, stability } = analysis;
  const stable = regions.find((each) => each.stable);
  return [
    ["Domain", domain === "s" ? "s (analog), in rad/s" : `z (digital)${sampleRateHz ? `, at ${sampleRateHz} Hz` : ""}`],
    ["Gain", numberText(gain)],
    ["Region of convergence", `${regionText(region, domain)} (${region.causal ? "causal" : "not causal"})`],
    ["Stability", stable && stable !== region ? `${stability}; stable for ${regionText(stable, domain)}` : stability],
  ];
}

function rootsBlock(title: string, roots: readonly Complex[], domain: "z" | "s"): string | undefined {
  const rows = roots.flatMap((root, i) => {
    const isSame = (other: Complex): boolean => apart(root, other) === 0;
    if (roots.findIndex(isSame) < i) return [];
    const count = roots.filter(isSame).length;
    return [[complexText(root), `|${domain}| = ${numberText(modulus(root))}`, count > 1 ? `${count} times` : ""]];
  });
  return rows.length > 0 ? `${title}\n${aligned(rows, "  ")}` : undefined;
}

/** The design's edges, with even steps up to the Nyquist frequency, or octaves around the poles. */
function usualFrequenciesHz({ domain, sampleRateHz = 1, poles }: FilterRecord, design: DesignOptions): number[] {
  const edges = [design.cutoff, design.pass, design.stop].flatMap(edgesHz);
  const middleHz = edges[0] ?? (Math.max(0, ...poles.map(modulus)) || 1) / (2 * Math.PI);
  const steps = Array.from({ length: 9 }, (_, i) =>
    domain === "z" ? (i * sampleRateHz) / 16 : middleHz * 2 ** (i - 4),
  );
  return [...new Set([0, ...steps, ...edges])].sort((a, b) => a - b);
}
