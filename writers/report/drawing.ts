import type { Axis, Heat, Mark, Numbers, Plot } from "../../src/report/figure.js";
import type { Pairs } from "../../src/report/model.js";
import { type DrawnAxis, drawAxis, placer, type Range, rangeOf } from "./axes.js";
import { type Color, LEVELS } from "./palette.js";

export type Point = readonly [x: number, y: number];
type Path = Point[];

/** What marks come down to. A coordinate of ±Infinity is the edge of the plot. */
export interface Shape {
  readonly type: "line" | "dashed" | "hairline" | "area" | "shade" | "dot" | "circle" | "cross";
  readonly color: Color;
  readonly paths: readonly Path[];
}

export interface Raster {
  readonly x: Range;
  readonly y: Range;
  /** From the lowest y up: a level of the color ramp for each cell, or -1 where there is no value. */
  readonly rows: readonly (readonly number[])[];
  readonly scale: DrawnAxis;
}

/** A plot in the places of its axes, ready for any format. */
export interface Drawing {
  readonly x: DrawnAxis;
  readonly y?: DrawnAxis;
  readonly square: boolean;
  readonly low?: boolean;
  readonly raster?: Raster;
  readonly shapes: readonly Shape[];
  readonly legend: readonly (Pick<Shape, "type" | "color"> & { readonly label: string })[];
}

const drawings = new WeakMap<Plot, Drawing>();

export function draw(plot: Plot): Drawing {
  const drawing = drawings.get(plot) ?? drawAnew(plot);
  drawings.set(plot, drawing);
  return drawing;
}

/** A square scatter plot for each pair of dimensions. */
export function drawPairs({ dimensions }: Pairs): Drawing[] {
  return dimensions.flatMap((x, i) =>
    dimensions.slice(i + 1).map((y) => ({
      ...drawAnew({ x, y, marks: [{ type: "points", x: x.values, y: y.values }] }),
      square: true,
    })),
  );
}

function drawAnew({ x, y, marks, equalAspect = false, low }: Plot): Drawing {
  const [placeX, placeY] = [placer(x), placer(y ?? {})];
  const heat = marks.find((mark) => mark.type === "heat");
  const raster = heat && rasterOf(heat, heat.x.map(placeX), heat.y.map(placeY));
  const byMark = marks.map((mark, i) => shapesOf(mark, mark.color ?? i, placeX, placeY));
  const shapes = byMark.flat();
  const ranges = [x, y ?? { name: "" }].map((axis: Axis, side) =>
    raster ? rangeOf(axis, side ? raster.y : raster.x, 0) : rangeOf(axis, extentOf(shapes, side), side ? 0.06 : 0.02),
  );
  const half = Math.max(...ranges.map(([low, high]) => high - low)) / 2;
  const [across, up] = ranges.map(
    ([low, high]): Range =>
      equalAspect && !x.log && !y?.log ? [(low + high) / 2 - half, (low + high) / 2 + half] : [low, high],
  );
  return {
    x: drawAxis(x, across),
    y: y && drawAxis(y, up, low ? 4 : undefined),
    square: equalAspect,
    low,
    raster,
    shapes: shapes.map((shape) => ({
      ...shape,
      paths: shape.paths.map((path) => path.map((point): Point => [within(point[0], across), within(point[1], up)])),
    })),
    legend: marks.flatMap(({ label }, i) => {
      const shape = byMark[i].at(-1);
      return label && shape ? [{ label, type: shape.type, color: shape.color }] : [];
    }),
  };
}

/** Infinity is the edge. Other places far outside are pulled in, since renderers fail on huge coordinates. */
function within(place: number, range: Range): number {
  const reach = Number.isFinite(place) ? 100 * (range[1] - range[0]) : 0;
  return Math.max(range[0] - reach, Math.min(range[1] + reach, place));
}

function extentOf(shapes: readonly Shape[], side: number): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const { paths } of shapes) {
    for (const path of paths) {
      for (const point of path) {
        if (!Number.isFinite(point[side])) continue;
        low = Math.min(low, point[side]);
        high = Math.max(high, point[side]);
      }
    }
  }
  return [low, high];
}

type Placer = (value: number) => number;

function shapesOf(mark: Mark, color: Color, placeX: Placer, placeY: Placer): Shape[] {
  const at = (x: number, y: number): Point => [placeX(x), placeY(y)];
  /** What reaches below a log axis ends at its edge. */
  const floored = (x: number, y: number): Point => [
    placeX(x),
    y <= 0 && Number.isNaN(placeY(y)) ? -Infinity : placeY(y),
  ];
  const each = (values: Numbers, make: (i: number) => Path): Path[] =>
    Array.from({ length: values.length }, (_, i) => make(i));
  const shape = (type: Shape["type"], paths: Path[]): Shape => ({ type, color, paths: paths.filter(isDrawable) });
  const box = ([left, low]: Point, [right, high]: Point): Path => [
    [left, low],
    [left, high],
    [right, high],
    [right, low],
  ];
  switch (mark.type) {
    case "line":
      return [
        shape(
          mark.dashed ? "dashed" : "line",
          runsOf(each(mark.x, (i) => [at(mark.x[i], mark.y[i])])).map((run) => run.flat()),
        ),
      ];
    case "steps": {
      const treads = each(mark.y, (i) => [at(mark.edges[i], mark.y[i]), at(mark.edges[i + 1], mark.y[i])]);
      return [
        shape(
          "line",
          runsOf(treads).map((run) => run.flat()),
        ),
      ];
    }
    case "bars":
      return [
        shape(
          "area",
          each(mark.y, (i) => box(floored(mark.edges[i], 0), at(mark.edges[i + 1], mark.y[i]))),
        ),
      ];
    case "points": {
      const { x, y, error } = mark;
      const bars = error
        ? [
            shape(
              "hairline",
              each(x, (i) => [floored(x[i], y[i] - error[i]), at(x[i], y[i] + error[i])]),
            ),
          ]
        : [];
      return [
        ...bars,
        shape(
          mark.symbol ?? "dot",
          each(x, (i) => [at(x[i], y[i])]),
        ),
      ];
    }
    case "band": {
      const runs = runsOf(each(mark.x, (i) => [floored(mark.x[i], mark.low[i]), at(mark.x[i], mark.high[i])]));
      return [
        shape(
          "area",
          runs.map((run) => [...run.map(([low]) => low), ...run.map(([, high]) => high).reverse()]),
        ),
      ];
    }
    case "boxes": {
      const { x, low, q1, median, q3, high } = mark;
      const half =
        0.3 * (x.length > 1 ? Math.min(...Array.from(x, (value, i) => Math.abs(value - x[i - 1]) || Infinity)) : 1);
      return [
        shape("hairline", [
          ...each(x, (i) => [at(x[i], low[i]), at(x[i], q1[i])]),
          ...each(x, (i) => [at(x[i], q3[i]), at(x[i], high[i])]),
        ]),
        shape(
          "line",
          each(x, (i) => [at(x[i] - half, median[i]), at(x[i] + half, median[i])]),
        ),
        shape(
          "area",
          each(x, (i) => box(at(x[i] - half, q1[i]), at(x[i] + half, q3[i]))),
        ),
      ];
    }
    case "intervals": {
      const paths = each(mark.from, (i) => box([placeX(mark.from[i]), -Infinity], [placeX(mark.to[i]), Infinity]));
      return [shape(color === "muted" ? "shade" : "area", paths)];
    }
    case "rule": {
      const ends = [-Infinity, Infinity].map(
        (end): Point => (mark.axis === "x" ? [placeX(mark.at), end] : [end, placeY(mark.at)]),
      );
      return [shape("dashed", [ends])];
    }
    case "heat":
      return [];
  }
}

function isDrawable(path: Path): boolean {
  return path.every((point) => !Number.isNaN(point[0]) && !Number.isNaN(point[1]));
}

/** The stretches of consecutive pieces that can be drawn. */
function runsOf(pieces: readonly Path[]): Path[][] {
  const runs: Path[][] = [[]];
  for (const piece of pieces) {
    if (isDrawable(piece)) runs[runs.length - 1].push(piece);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

function rasterOf({ columns, values, scale }: Heat, x: number[], y: number[]): Raster {
  const places = Array.from(values, placer(scale));
  const known = places.filter((place) => !Number.isNaN(place));
  const extent = [
    known.reduce((a, b) => Math.min(a, b), Infinity),
    known.reduce((a, b) => Math.max(a, b), -Infinity),
  ] as const;
  const [low, high] = rangeOf(scale, extent, 0);
  const levels = places.map((place) =>
    Number.isNaN(place) ? -1 : Math.max(0, Math.min(LEVELS - 1, Math.floor((LEVELS * (place - low)) / (high - low)))),
  );
  const rows = Array.from({ length: Math.floor(levels.length / columns) || 0 }, (_, row) =>
    levels.slice(row * columns, (row + 1) * columns),
  );
  return { x: [x[0], x[1]], y: [y[0], y[1]], rows, scale: drawAxis(scale, [low, high]) };
}
