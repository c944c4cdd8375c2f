import type { DrawnAxis, Range } from "./axes.js";
import type { Drawing, Raster, Shape } from "./drawing.js";
import { type Attributes, type Element, element, type Markup, rendered } from "./markup.js";
import { type Color, LEVELS, LIGHT, lightColor, rampColor } from "./palette.js";

/** About the width of a character of the 12 px labels. */
export const CHARACTER_PX = 7.5;
/** The width of a plot on a phone. */
const NARROW_PX = 260;
const SCALE_PX = 200;

/** The page and the Jupyter notebook show the same drawings. */
const contents = new WeakMap<Drawing, Markup>();

/** The plot area at its natural size, and the room that its labels need around it. */
export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export function layoutOf({ y, square, low, raster }: Drawing): Layout {
  const longest = Math.max(4, ...(y?.ticks ?? []).map(({ label }) => label.length));
  const left = 32 + Math.ceil(CHARACTER_PX * Math.min(longest, 16));
  const [width, height] = square ? [260, 260] : [740 - left, y ? (low ? 140 : 250) : 28];
  return { width, height, left, right: 16, top: raster ? 56 : 8, bottom: 44 };
}

/**
 * The content of an `svg` element that is the plot area. Labels are placed in percent and hang outside it, and strokes
 * do not scale, so a page may stretch it to any width and keep its text the same size.
 */
export function plotContent(drawing: Drawing): Markup {
  const content = contents.get(drawing) ?? rendered(elementsOf(drawing, layoutOf(drawing)));
  contents.set(drawing, content);
  return content;
}

function elementsOf(drawing: Drawing, layout: Layout): Element[] {
  const { x, y, raster, shapes } = drawing;
  const { width, height, left } = layout;
  const across = (place: number): number => fraction(place, x.range);
  const up = (place: number): number => 1 - fraction(place, y?.range ?? [0, 1]);
  const isSymbol = ({ type }: Shape): boolean => type === "circle" || type === "cross";
  const stretched = shapes
    .filter((shape) => !isSymbol(shape) && shape.paths.length > 0)
    .map((shape) =>
      element("path", {
        ...styleOf(shape),
        "vector-effect": "non-scaling-stroke",
        d: pathOf(shape, x.range, y?.range ?? [0, 1], layout),
      }),
    );
  const symbols = shapes
    .filter(isSymbol)
    .flatMap((shape) =>
      shape.paths.map(([[px, py]]) => anchored(percent(across(px)), percent(up(py)), symbolOf(shape))),
    );
  const grid = (y?.ticks ?? []).filter(({ label }) => label && !raster);
  const area = { width: "100%", height: "100%" };
  return [
    element(
      "g",
      { stroke: "currentColor", opacity: 0.09 },
      grid.map(({ at }) => element("line", { x2: "100%", y1: percent(up(at)), y2: percent(up(at)) })),
    ),
    element("svg", area, raster && rasterOf(raster, across, up), symbols),
    element("svg", { ...area, viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none" }, stretched),
    element("rect", { ...area, fill: "none", stroke: "currentColor", opacity: 0.45 }),
    anchored(
      0,
      "100%",
      ...ticksAlong(x, drawing.square ? width : NARROW_PX, width),
      text(x.label, { x: "50%", y: 37 }),
    ),
    ...(y
      ? [...ticksUp(y), anchored(0, "50%", text(y.label, { transform: `translate(${14 - left}) rotate(-90)` }))]
      : []),
    ...(raster ? [colorScale(raster.scale)] : []),
  ];
}

function pathOf({ type, paths }: Shape, across: Range, up: Range, { width, height }: Layout): string {
  const end = type === "area" || type === "shade" ? "Z" : "";
  let d = "";
  for (const path of paths) {
    for (let i = 0; i < path.length; i++) {
      const x = Math.round(10 * width * fraction(path[i][0], across)) / 10;
      const y = Math.round(10 * height * (1 - fraction(path[i][1], up))) / 10;
      d += `${i === 0 ? "M" : "L"}${x},${y}`;
    }
    // A path that goes nowhere is a dot, by its round cap.
    d += path.length === 1 ? "h.01" : end;
  }
  return d;
}

function fraction(place: number, range: Range): number {
  return (place - range[0]) / (range[1] - range[0]);
}

function percent(part: number): string {
  return `${Math.round(1e4 * part) / 100}%`;
}

function anchored(x: string | number, y: string | number, ...children: Element[]): Element {
  return element("svg", { x, y, overflow: "visible" }, children);
}

function text(content: string, attributes: Attributes): Element {
  return element("text", { fill: "currentColor", "text-anchor": "middle", ...attributes }, content);
}

function tick(attributes: Attributes): Element {
  return element("line", { ...attributes, stroke: "currentColor", opacity: 0.45 });
}

/** Labels that would touch are thinned: for good at `widePx`, and by the class `wide` at `narrowPx`. */
function ticksAlong({ ticks, range }: DrawnAxis, narrowPx: number, widePx: number): Element[] {
  const named = ticks.filter(({ label }) => label);
  const apart = Math.min(1, ...named.slice(1).map(({ at }, i) => fraction(at, range) - fraction(named[i].at, range)));
  const neededPx = 6 + CHARACTER_PX * Math.max(0, ...named.map(({ label }) => label.length));
  const wide = Math.ceil(neededPx / (apart * widePx));
  const narrow = wide * Math.ceil(neededPx / (apart * narrowPx * wide));
  return ticks.flatMap((each) => {
    const [x, i] = [percent(fraction(each.at, range)), named.indexOf(each)];
    const label =
      i >= 0 && i % wide === 0 ? [text(each.label, { x, y: 18, class: i % narrow ? "wide" : undefined })] : [];
    return [tick({ x1: x, x2: x, y2: i >= 0 ? 5 : 3 }), ...label];
  });
}

function ticksUp({ ticks, range }: DrawnAxis): Element[] {
  return ticks.flatMap(({ at, label }) => {
    const y = percent(1 - fraction(at, range));
    return [
      tick({ x2: label ? -5 : -3, y1: y, y2: y }),
      ...(label ? [text(label, { x: -8, y, dy: 4, "text-anchor": "end" })] : []),
    ];
  });
}

function colorOf(color: Color): Attributes {
  return { color: lightColor(color), class: color === "muted" ? undefined : `c${color % LIGHT.length}` };
}

function styleOf({ type, color, paths }: Shape): Attributes {
  const stroke = { ...colorOf(color), fill: "none", stroke: "currentColor", "stroke-linejoin": "round" };
  if (type === "area")
    return { ...stroke, fill: "currentColor", "fill-opacity": 0.3, "stroke-opacity": 0.75, "stroke-width": 0.8 };
  if (type === "shade") return { ...colorOf(color), fill: "currentColor", "fill-opacity": 0.2 };
  if (type === "hairline") return { ...stroke, "stroke-opacity": paths.length > 150 ? 0.4 : 0.8 };
  if (type === "dot") return { ...stroke, "stroke-linecap": "round", "stroke-width": paths.length > 150 ? 2.5 : 4 };
  return {
    ...stroke,
    "stroke-width": 1.4,
    "stroke-linecap": "round",
    "stroke-dasharray": type === "dashed" ? "5 5" : undefined,
  };
}

function symbolOf(shape: Shape): Element {
  return shape.type === "circle"
    ? element("circle", { ...styleOf(shape), r: 4.5 })
    : element("path", { ...styleOf(shape), d: "M-4,-4l8,8m0,-8l-8,8" });
}

/** A legend's sample of a mark, 20 px wide and 12 high. */
export function swatch({ type, color }: Drawing["legend"][number], place: Attributes = {}): Element {
  const shape = { type, color, paths: [] };
  const d = type === "dot" ? "M0,0h.01" : type === "area" || type === "shade" ? "M-8,-5h16v10h-16z" : "M-9,0h18";
  const sample = type === "circle" || type === "cross" ? symbolOf(shape) : element("path", { ...styleOf(shape), d });
  return element("svg", { ...place, width: 20, height: 12, viewBox: "-10 -6 20 12" }, sample);
}

/** One path for each color, of runs of cells. Unlike an embedded image, it passes every notebook viewer's filter. */
function rasterOf({ x, y, rows }: Raster, across: (place: number) => number, up: (place: number) => number): Element {
  const runs = Array.from({ length: LEVELS }, () => "");
  rows.forEach((row, i) => {
    for (let from = 0, to = 1; from < row.length; from = to++) {
      while (row[to] === row[from]) to++;
      if (row[from] >= 0) runs[row[from]] += `M${from},${rows.length - 1 - i}.5h${to - from}`;
    }
  });
  return element(
    "svg",
    {
      x: percent(across(x[0])),
      y: percent(up(y[1])),
      width: percent(across(x[1]) - across(x[0]) || 0),
      height: percent(up(y[0]) - up(y[1]) || 0),
      viewBox: `0 0 ${rows[0]?.length ?? 1} ${rows.length || 1}`,
      preserveAspectRatio: "none",
      "shape-rendering": "crispEdges",
    },
    runs.map((d, level) => d !== "" && element("path", { stroke: rampColor(level), d })),
  );
}

function colorScale(scale: DrawnAxis): Element {
  const cells = Array.from({ length: LEVELS }, (_, level) =>
    element("rect", {
      x: percent(level / LEVELS),
      y: -8,
      width: percent(1 / LEVELS + 0.001),
      height: 8,
      fill: rampColor(level),
    }),
  );
  return element(
    "svg",
    { y: -27, width: SCALE_PX, height: 1, overflow: "visible" },
    element("g", { "shape-rendering": "crispEdges" }, cells),
    ticksAlong(scale, SCALE_PX, SCALE_PX),
    text(scale.label, { y: -14, "text-anchor": "start" }),
  );
}
