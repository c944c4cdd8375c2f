import { extent, mean, sum } from "d3-array";
import type { CorrectionCurve } from "../../timing/correction-curve.js";
import type { Figure } from "../model.js";
import type { Section } from "../section.js";
import { formatNumber, formatSeconds } from "../text.js";
import { timeAxis } from "../time-axis.js";

const STAGES = {
  barycenter: { clock: "Uncorrected TT", name: "Barycentric correction" },
  demodulate: { clock: "TDB", name: "Binary correction" },
};

export const correctionSection: Section = {
  title: "Time correction",
  shared: true,
  applies: ({ results }) => Object.keys(STAGES).some((stage) => stage in results),
  blocks: ({ results }) =>
    Object.entries(STAGES).flatMap(([stage, { clock, name }]): Figure[] => {
      const { offsetS = 0, timeS = [], addedS = [] } = (results[stage] ?? {}) as Partial<CorrectionCurve>;
      if (timeS.length < 2) return [];
      const { unitS, range: _range, ...x } = timeAxis(clock, offsetS, [timeS[0], timeS[timeS.length - 1]]);
      const times = timeS.map((seconds) => seconds / unitS);
      const [lowS = 0, highS = 0] = extent(addedS);
      const whole: Figure = {
        type: "figure",
        caption: `What ${stage} added to each time, sampled over good time: from ${formatNumber(lowS, 9)} to ${formatNumber(highS, 9)} s, a change of ${formatSeconds(highS - lowS)}.`,
        x,
        y: { name, unit: "s" },
        marks: [{ type: "points", x: times, y: addedS }],
      };
      const { slope, restS } = withoutLine(timeS, addedS);
      const [leastS = 0, mostS = 0] = extent(restS);
      // Over hours the Earth's own motion is a straight line, which hides the observer's orbit.
      if (stage !== "barycenter" || !(mostS - leastS > 1e-6) || mostS - leastS > 0.2 * (highS - lowS)) return [whole];
      const rest: Figure = {
        type: "figure",
        caption: `The same less a straight line of slope ${formatNumber(slope, 4)}, which leaves the bend from the observer's motion.`,
        x,
        y: { name: "Less a line", unit: "ms" },
        marks: [{ type: "points", x: times, y: restS.map((seconds) => seconds * 1e3) }],
        low: true,
      };
      return [whole, rest];
    }),
};

function withoutLine(x: readonly number[], y: readonly number[]): { slope: number; restS: number[] } {
  const [meanX = 0, meanY = 0] = [mean(x), mean(y)];
  const slope = sum(x, (each, i) => (each - meanX) * (y[i] - meanY)) / sum(x, (each) => (each - meanX) ** 2);
  return { slope, restS: y.map((each, i) => each - meanY - slope * (x[i] - meanX)) };
}
