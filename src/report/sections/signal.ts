import { max, min, sum } from "d3-array";
import { isTimed } from "../../model/stream.js";
import { type Curve, gatherCurve } from "../curve/gather.js";
import { broken, centersOf, gapMarks, leftOut } from "../curve/marks.js";
import { curveManipulate } from "../curve/notebooks.js";
import type { Trace } from "../curve/trace.js";
import type { Mark } from "../figure.js";
import type { Figure } from "../model.js";
import { pythonLabels, pythonLoad } from "../python.js";
import type { Section, TimedProduct } from "../section.js";
import { formatNumber, formatSeconds, formatTime } from "../text.js";
import { goodTimeAxis, type TimeAxis } from "../time-axis.js";

export const signalSection: Section = {
  title: "Signal",
  applies: (product) => isTimed(product) && product.header.sampled === true,
  gathers: [gatherCurve],
  blocks(written) {
    const [product, curve] = [written as TimedProduct, written.summary(gatherCurve)];
    const whole = curve.traces.every(({ rows }) => rows.every((count) => count <= 1));
    const x = goodTimeAxis(product.header);
    const figures = curve.traces
      .filter(({ rows }) => sum(rows) > 0)
      .map((trace) => figureOf(product, curve, trace, x, whole));
    const rebinned =
      figures[0]?.y && sum(curve.traces[0].rows) > 0
        ? curveManipulate(product, curve, 1, curve.widthS, x, figures[0].y)
        : [];
    return [...figures, ...rebinned, ...leftOut(curve, "sample")];
  },
};

function figureOf(product: TimedProduct, curve: Curve, trace: Trace, x: TimeAxis, whole: boolean): Figure {
  const { quantity, low, high, values, peak } = trace;
  const y = { name: quantity.label, unit: quantity.unit };
  const centers = centersOf(curve, x.unitS);
  // Samples with times of their own may skip cells, and that is no gap.
  const held = curve.numbers.flatMap((_, cell) =>
    product.kind === "series" || !Number.isNaN(centers[cell]) ? [cell] : [],
  );
  const along = (byCell: Float64Array): number[] =>
    held.length < centers.length ? held.map((cell) => byCell[cell]) : broken(curve, byCell);
  const marks: Mark[] = [...gapMarks(product.header, x)];
  if (!whole) marks.push({ type: "band", x: along(centers), low: along(low), high: along(high), color: 0 });
  marks.push({
    type: whole && product.kind === "bins" ? "points" : "line",
    x: along(centers),
    y: along(values),
    color: 0,
  });
  const how = whole
    ? "Every sample"
    : `The lowest to the highest sample in each ${formatSeconds(curve.widthS)}, and their mean`;
  const extent = `${formatNumber(min(low) ?? 0, 4)} to ${formatNumber(max(high) ?? 0, 4)}`;
  const python = [
    `data = ${pythonLoad(product)}`,
    `values = np.where(data.get("spoiled", False) | ~data["in_good_time"], np.nan, ${quantity.python})`,
    `plt.plot(data["time"]${x.unitS === 1 ? "" : ` / ${x.unitS}`}, values, linewidth=0.5)`,
    pythonLabels(x, y),
  ].join("\n");
  const caption = `${how}. Values run from ${extent}, with the highest at ${formatTime(peak.timeS, product.kind === "series" ? product.header.grid.step.toNumber() : 1e-3)}.`;
  return { type: "figure", caption, x, y, marks, python };
}
