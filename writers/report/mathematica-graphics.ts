import { type Call, call, type Expression, options, symbol } from "../../src/report/wolfram/expression.js";
import type { DrawnAxis, Range } from "./axes.js";
import type { Drawing, Point, Raster, Shape } from "./drawing.js";
import { LEVELS, lightColor, rampColor } from "./palette.js";

const NONE = symbol("None");
const WIDTH_PT = 620;

export function rgbColor(hex: string): Call {
  return call("RGBColor", ...bytesOf(hex).map((part) => Number((part / 255).toFixed(3))));
}

function bytesOf(hex: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
}

/** A drawing as `Graphics`, in the coordinates of its data. */
export function graphicsOf(
  { x, y, square, low, raster, shapes }: Drawing,
  widthPt: number = square ? 320 : WIDTH_PT,
): Call {
  const up: Range = y?.range ?? [0, 1];
  const [roundX, roundY] = [rounder(x.range), rounder(up)];
  const place = (point: Point): Point => [roundX(point[0]), roundY(point[1])];
  const primitives = shapes.filter(({ paths }) => paths.length > 0).map((shape) => primitivesOf(shape, place));
  return call(
    "Graphics",
    [...(raster?.rows.length ? [rasterOf(raster)] : []), ...primitives],
    ...options({
      Frame: true,
      FrameLabel: [
        [y?.label ?? NONE, NONE],
        [x.label, NONE],
      ],
      FrameTicks: [
        [y ? ticksOf(y) : NONE, NONE],
        [ticksOf(x), NONE],
      ],
      PlotRange: [x.range, up],
      PlotRangeClipping: true,
      AspectRatio: square ? 1 : y ? (low ? 0.22 : 0.38) : 0.05,
      ImageSize: widthPt,
    }),
  );
}

/** The key to a heat map's colors. */
export function colorScaleOf({ scale }: Raster): Call {
  const rows = [Array.from({ length: LEVELS }, (_, level) => level)];
  return graphicsOf(
    { x: scale, square: false, raster: { x: scale.range, y: [0, 1], rows, scale }, shapes: [], legend: [] },
    300,
  );
}

/** Rounds to a hundred-thousandth of the range, which keeps the file small. */
function rounder([low, high]: Range): (value: number) => number {
  const digits = 6 + Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  return (value) => Number(value.toPrecision(Math.min(17, digits)));
}

function ticksOf({ ticks }: DrawnAxis): Expression {
  return ticks.map(({ at, label }) => [at, label]);
}

function primitivesOf({ type, color, paths: exact }: Shape, place: (point: Point) => Point): Expression {
  const paths = exact.map((path) => path.map(place));
  const ink = rgbColor(lightColor(color));
  const offset = (dx: number, dy: number, point: Point): Call => call("Offset", [dx, dy], point);
  const lines = paths.map((path) => (path.length > 1 ? path : [path[0], path[0]]));
  switch (type) {
    case "dot":
      return [ink, call("AbsolutePointSize", paths.length > 150 ? 2.5 : 4), call("Point", paths.flat())];
    case "circle":
      return [ink, ...paths.map(([point]) => call("Circle", point, call("Offset", [4, 4])))];
    case "cross":
      return [
        ink,
        ...paths.flatMap(([point]) =>
          [4, -4].map((dy) => call("Line", [offset(-4, -dy, point), offset(4, dy, point)])),
        ),
      ];
    case "area":
      return [ink, call("Opacity", 0.3), call("EdgeForm", ink), call("Polygon", paths)];
    case "shade":
      return [ink, call("Opacity", 0.2), call("Polygon", paths)];
    case "hairline":
      return [ink, call("Opacity", 0.5), call("AbsoluteThickness", 0.7), call("Line", lines)];
    default:
      return [
        ink,
        call("AbsoluteThickness", 1.4),
        call("AbsoluteDashing", type === "dashed" ? [5, 5] : []),
        call("Line", lines),
      ];
  }
}

function rasterOf({ x, y, rows }: Raster): Call {
  const colors = Array.from({ length: LEVELS }, (_, level) => bytesOf(rampColor(level)));
  const cells = rows.map((row) => row.map((level) => colors[level] ?? [255, 255, 255]));
  return call(
    "Raster",
    cells,
    [
      [x[0], y[0]],
      [x[1], y[1]],
    ],
    [0, 255],
    ...options({ ColorFunction: symbol("RGBColor") }),
  );
}
