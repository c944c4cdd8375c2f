import { axisLabel } from "../figure.js";
import { type Block, paragraph } from "../model.js";
import { formatNumber } from "../text.js";
import { assign, type Call, call, type Expression, options, quietly, rule, symbol } from "../wolfram/expression.js";
import { type Bank, type BankPoint, type Extent, someOf } from "./points.js";

/** Over all the plots that show before anything is evaluated. */
const MOST_PREVIEWED = 16_000;
const STILL_PIXELS = 600;

export interface Scene {
  readonly labels: readonly string[];
  readonly pointSize: number;
  /** Each is a gray level, then the coordinates as they are drawn. */
  rowsOf(points: readonly BankPoint[]): number[][];
  /** Every three axes i < j < k, counted from 1. */
  readonly triples: readonly (readonly number[])[];
}

function sceneOf({ settings, extents, points }: Bank): Scene {
  const sizes = extents.map(({ min, max }) => Math.max(-min, max));
  const powers = sizes.map((size) => (settings.scale && size > 0 ? Math.trunc(Math.log10(size)) + 0 : 0));
  // Enough to tell apart points that differ by a millionth of their axis.
  const digits = extents.map(({ min, max }, i) =>
    Math.min(16, 7 + Math.round(Math.log10(sizes[i] / (max - min) || 1))),
  );
  const rounded = (value: number, places: number): number => Number(value.toPrecision(places));
  const labelOf = ({ name, unit }: Extent, i: number): string =>
    axisLabel({ name: settings.scale ? `${name} / 1e${powers[i]}` : name, unit });
  const axes = extents.map((_, i) => i + 1);
  return {
    labels: extents.map(labelOf),
    pointSize: typeof settings.pointSize === "number" ? settings.pointSize : rounded(0.5 / Math.cbrt(points.length), 6),
    rowsOf: (some) =>
      some.map(({ gray, coordinates }) => [
        Number(gray.toFixed(6)),
        ...coordinates.map((value, i) => rounded(value / 10 ** powers[i], digits[i])),
      ]),
    triples: axes.flatMap((i) => axes.slice(i).flatMap((j) => axes.slice(j).map((k) => [i, j, k]))),
  };
}

function graphics3D(primitives: Expression, size: Expression, labels: Expression, pixels: Expression): Call {
  return call(
    "Graphics3D",
    [call("PointSize", size), primitives],
    ...options({
      Axes: true,
      AxesLabel: labels,
      Background: call("RGBColor", 0.93, 0.91, 0.89),
      BoxRatios: [1, 1, 1],
      ImageSize: pixels,
      PlotRange: symbol("All"),
      ViewPoint: [1, 1.3, 2.4],
    }),
  );
}

/** Points of one gray share a primitive, which keeps the file small. */
function preview({ labels, pointSize }: Scene, rows: readonly number[][], axes: readonly number[]): Call {
  const byGray = new Map<number, number[][]>();
  for (const row of rows) {
    const gray = Number(row[0].toFixed(2));
    if (!byGray.has(gray)) byGray.set(gray, []);
    byGray.get(gray)?.push(axes.map((axis) => row[axis]));
  }
  const primitives = [...byGray].map(([gray, points]) => [call("GrayLevel", gray), call("Point", points)]);
  const named = axes.map((axis) => labels[axis - 1]);
  return graphics3D(primitives, pointSize, named, [STILL_PIXELS, STILL_PIXELS]);
}

/** The Mathematica cells: data, settings, and for each projection a plot, its sweep and their export. */
export function notebookBlocks(bank: Bank, product: string): Block[] {
  const scene = sceneOf(bank);
  if (scene.triples.length === 0) return [];
  // Two banks in one notebook share a context.
  const suffix = product === "main" ? "" : `$${product.replace(/[^A-Za-z0-9]/g, (each) => `$${each.charCodeAt(0)}`)}`;
  const own = (name: string): Expression => symbol(`bank${name}${suffix}`);
  const [row, axes, step, angle, ending] = ["row", "axes", "step", "angle", "ending"].map(symbol);

  const point = [call("GrayLevel", call("First", row)), call("Point", call("Part", call("Rest", row), axes))];
  const primitives = call("Map", call("Function", row, point), own("Points"));
  const plot = graphics3D(primitives, own("PointSize"), call("Part", own("Labels"), axes), own("StillSize"));
  const [cos, sin] = [call("Cos", angle), call("Sin", angle)];
  const view = options({
    ViewPoint: call("Times", 3, [cos, 0, sin]),
    // Square to the line of sight, since z cannot be up when the view is from the z axis.
    ViewVertical: [call("Times", -1, sin), 0, cos],
    SphericalRegion: true,
    ImageSize: own("AnimationSize"),
  });
  const share = call("Subtract", 1, call("Divide", call("Abs", step), own("Steps")));
  const angles = call("Table", call("N", call("Times", call("Divide", symbol("Pi"), 2), share)), [
    step,
    call("Times", -1, own("Steps")),
    own("Steps"),
  ]);
  const sweep = call("Map", call("Function", angle, call("Show", call(own("Plot"), axes), ...view)), angles);
  const file = call("FileNameJoin", [call("NotebookDirectory"), call("StringJoin", own("ExportName"), ending)]);
  const data = [
    assign(own("Points"), scene.rowsOf(someOf(bank, bank.points.length))),
    assign(own("Plot"), call("Function", axes, plot)),
    assign(own("Sweep"), call("Function", axes, sweep)),
    assign(own("File"), call("Function", ending, file)),
  ];
  const settings = Object.entries({
    Animate: bank.settings.animate ?? false,
    StillSize: [STILL_PIXELS, STILL_PIXELS],
    AnimationSize: [400, 400],
    PointSize: scene.pointSize,
    ExportName: product === "main" ? "bank" : `bank-${product}`,
    StillFormat: "eps",
    Steps: 30,
    FrameSeconds: 0.2,
    Labels: scene.labels,
  }).map(([name, value]) => assign(own(name), value));

  const shown = scene.rowsOf(someOf(bank, MOST_PREVIEWED / scene.triples.length));
  const projections = scene.triples.flatMap((triple): Block[] => {
    const [still, frames] = [call(own("Plot"), triple), call(own("Sweep"), triple)];
    const tag = scene.triples.length > 1 ? `-${triple.join("-")}` : "";
    const timing = [rule("DisplayDurations", own("FrameSeconds")), rule("AnimationRepetitions", symbol("Infinity"))];
    const exports = [
      call("Export", call(own("File"), call("StringJoin", `${tag}.`, own("StillFormat"))), still),
      quietly(call("If", own("Animate"), call("Export", call(own("File"), `${tag}.gif`), frames, ...timing))),
    ];
    const playing = call("ListAnimate", frames, call("Divide", 1, own("FrameSeconds")));
    return [
      paragraph(
        `${triple.map((axis) => bank.extents[axis - 1].name).join(", ")}: the plot, its sweep, and their export.`,
      ),
      { type: "wolfram", input: [still], output: preview(scene, shown, triple) },
      { type: "wolfram", input: [call("If", own("Animate"), playing)] },
      { type: "wolfram", input: exports },
    ];
  });
  const embedded = bank.points.length < bank.count ? `a random ${formatNumber(bank.points.length)}` : "all";
  const fewer =
    shown.length < bank.points.length ? ` Until then, each shows ${formatNumber(shown.length)} points.` : "";
  const blocks: Block[] = [
    paragraph(
      `This notebook holds ${embedded} of the points. Evaluate the settings below, then the cells of a plot.${fewer} ` +
        "The sweep swings the view from the x axis to the z axis and back. Exports go beside the notebook.",
    ),
    { type: "wolfram", input: data, data: true },
    { type: "wolfram", input: settings },
    ...projections,
  ];
  return blocks.map((block) => ({ ...block, only: ["nb"] }));
}
