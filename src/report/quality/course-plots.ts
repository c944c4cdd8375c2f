import { type Course, runsOf } from "../../stages/stats/course.js";
import type { Slicing } from "../../stages/stats/slices.js";
import { groupName } from "../../stages/stats/tests.js";
import { qqPlot } from "../../stats/confidence.js";
import { type Line, lowess } from "../../stats/fit.js";
import { boxPlot } from "../../stats/quantiles.js";
import { sum } from "../../stats/samples.js";
import type { Axis, Mark } from "../figure.js";
import type { Figure } from "../model.js";
import type { TimeAxis } from "../time-axis.js";

const MOST_POINTS = 128;
const LOWESS_SPAN = 0.2;
const PARTS_OF_ONE_INTERVAL = 8;

/** The entries [from, to) of each group that has any. */
function groupsOf({ groups }: Course): [from: number, to: number][] {
  return [...new Set(groups)].map((group) => [groups.indexOf(group), groups.lastIndexOf(group) + 1]);
}

export function trendFigure(course: Course, line: Line, time: TimeAxis, y: Axis): Figure {
  const perPoint = Math.ceil(course.values.length / MOST_POINTS);
  const runs = groupsOf(course).flatMap(([from, to]) =>
    runsOf(to - from, Math.ceil((to - from) / perPoint)).map((run) => run.map((at) => from + at)),
  );
  const over = (of: (weight: number, i: number) => number): Float64Array =>
    Float64Array.from(runs, ([from, to]) =>
      sum(course.weights.slice(from, to).map((weight, i) => of(weight, from + i))),
    );
  const weights = over((weight) => weight);
  const [x, values] = [course.timesS.map((timeS) => timeS / time.unitS), course.values].map((all) =>
    over((weight, i) => weight * all[i]).map((total, i) => total / weights[i]),
  );
  const error = over((weight, i) => (weight * course.errors[i]) ** 2).map((total, i) => Math.sqrt(total) / weights[i]);
  const ends = [x[0], x[x.length - 1]];
  const marks: Mark[] = [
    { type: "points", x, y: values, error, color: "muted" },
    {
      type: "line",
      x: ends,
      y: ends.map((at) => line.intercept + line.slope * at * time.unitS),
      dashed: true,
      color: 1,
      label: "least-squares line",
    },
  ];
  if (x.length >= 12) {
    // Robust passes would set a flare aside as outliers.
    const smooth = lowess(x, values, { span: Math.max(LOWESS_SPAN, 8 / x.length), iterations: 0, weights });
    const gap = (ends[1] - ends[0]) / 25;
    const broken = [...x.keys()].flatMap((i) =>
      course.groups[runs[i][0]] !== course.groups[runs[i][0] - 1] && x[i] - x[i - 1] > gap ? [-1, i] : [i],
    );
    const along = (all: Float64Array): number[] => broken.map((i) => all[i] ?? Number.NaN);
    marks.push({ type: "line", x: along(x), y: along(smooth), color: 0, label: "lowess curve" });
  }
  const caption =
    "Means over stretches of good time, with the errors that a steady source would have. Both fits are weighted.";
  return { type: "figure", x: time, y, marks, caption };
}

export function boxFigure(course: Course, { groups }: Slicing, y: Axis): Figure[] {
  const several = groupsOf(course).length > 1;
  const parts = several ? groupsOf(course) : runsOf(course.values.length, PARTS_OF_ONE_INTERVAL);
  if (course.values.length < 3 * parts.length) return [];
  const boxes = parts.map(([from, to]) => boxPlot(course.values.subarray(from, to)));
  const [low, q1, median, q3, high] = (["low", "q1", "median", "q3", "high"] as const).map((key) =>
    boxes.map((box) => box[key]),
  );
  const categories = parts.map(([from], i) => (several ? groupName(groups[course.groups[from]]) : String(i + 1)));
  const outliers = boxes.flatMap((box, i) => box.outliers.map((value) => [i, value]));
  return [
    {
      type: "figure",
      x: { name: several ? "Good interval" : "Eighth of the data", categories },
      y,
      marks: [
        { type: "boxes", x: boxes.map((_, i) => i), low, q1, median, q3, high, color: 0 },
        {
          type: "points",
          x: outliers.map(([at]) => at),
          y: outliers.map(([, value]) => value),
          symbol: "circle",
          color: 0,
        },
      ],
      caption: "The slices' medians and quartiles. Circles lie more than 1.5 box lengths from the box.",
    },
  ];
}

export function scoresFigure({ scores, counts }: Course): Figure[] {
  if (scores.length < 5 || !scores.every(Number.isFinite)) return [];
  const { expected, observed } = qqPlot(scores);
  const ends = [expected[0], expected[expected.length - 1]];
  // The middle is crowded, so only the tails keep every point.
  const kept = (_: number, i: number): boolean => i % 4 === 0 || Math.min(i, scores.length - 1 - i) < 40;
  return [
    {
      type: "figure",
      x: { name: "Normal quantile", unit: "σ" },
      y: { name: "Slice − mean", unit: "σ" },
      marks: [
        { type: "points", x: expected.filter(kept), y: observed.filter(kept), color: 0 },
        {
          type: "line",
          x: ends,
          y: ends,
          dashed: true,
          color: 1,
          label: counts ? "Poisson noise alone" : "the stated errors alone",
        },
      ],
      caption:
        "QQ plot of the slices. A steeper slope means variability, and points that leave at one end are flares or dips.",
    },
  ];
}
