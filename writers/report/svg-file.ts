import type { Drawing } from "./drawing.js";
import { type Element, element, markup } from "./markup.js";
import { CHARACTER_PX, layoutOf, plotContent, swatch } from "./svg.js";

const MOST_WIDTH_PX = 1100;
const LEGEND_ROW_PX = 18;

/** Drawings in rows, as an SVG file on white. */
export function svgFile(drawings: readonly Drawing[], title: string, mostWidthPx: number = MOST_WIDTH_PX): string {
  const parts: Element[] = [];
  let [x, y, width, height] = [0, 4, 1, 1];
  for (const drawing of drawings) {
    const layout = layoutOf(drawing);
    const outerPx = layout.left + layout.width + layout.right;
    if (x > 0 && x + outerPx > mostWidthPx) [x, y] = [0, height];
    const legend = legendOf(drawing, layout.width);
    const top = y + legend.heightPx + layout.top;
    const area = { x: x + layout.left, y: top, width: layout.width, height: layout.height, overflow: "visible" };
    parts.push(
      element("g", { transform: `translate(${area.x},${y})` }, legend.parts),
      element("svg", area, plotContent(drawing)),
    );
    x += outerPx;
    [width, height] = [Math.max(width, x), Math.max(height, top + layout.height + layout.bottom)];
  }
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    color: "#1d232b",
    "font-family": "Helvetica, Arial, sans-serif",
    "font-size": 12,
  };
  return markup(
    element("svg", root, element("title", {}, title), element("rect", { width, height, fill: "#fff" }), parts),
  );
}

function legendOf({ legend }: Drawing, widthPx: number): { parts: Element[]; heightPx: number } {
  let [x, y] = [0, 0];
  const parts = legend.flatMap((entry) => {
    const entryPx = 36 + CHARACTER_PX * entry.label.length;
    if (x > 0 && x + entryPx > widthPx) [x, y] = [0, y + LEGEND_ROW_PX];
    const label = element("text", { x: x + 24, y: y + 12, fill: "currentColor" }, entry.label);
    const sample = swatch(entry, { x, y: y + 2 });
    x += entryPx;
    return [sample, label];
  });
  return { parts, heightPx: legend.length > 0 ? y + LEGEND_ROW_PX : 0 };
}
