import type { Block, Report, ReportSection, Table } from "../../src/report/model.js";
import { type Drawing, draw, drawPairs } from "./drawing.js";
import { STYLE } from "./html-style.js";
import { type Child, type Element, element, markup } from "./markup.js";
import { layoutOf, plotContent, swatch } from "./svg.js";
import { cellsOf } from "./tables.js";

/** The page has no script, and this keeps a browser from running or fetching anything for it. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export function htmlReport({ title, subtitle, sections }: Report): string {
  const head = element(
    "head",
    {},
    element("meta", { charset: "utf-8" }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
    element("link", { rel: "icon", href: "data:," }),
    element("title", {}, title),
    element("style", {}, STYLE),
  );
  const links = sections.map((section, i) => element("a", { href: `#section-${i + 1}` }, section.title));
  const body = element(
    "body",
    {},
    element("header", {}, element("h1", {}, title), subtitle && element("p", {}, subtitle), element("nav", {}, links)),
    element(
      "main",
      {},
      sections.map((section, i) => sectionOf(section, 2, `section-${i + 1}`)),
    ),
  );
  return `<!doctype html>\n${markup(element("html", { lang: "en" }, head, body))}\n`;
}

function sectionOf({ title, blocks, sections = [] }: ReportSection, level: number, id?: string): Element {
  const below = sections.map((section) => sectionOf(section, Math.min(6, level + 1)));
  return element("section", { id }, element(`h${level}`, {}, title), blocks.map(blockOf), below);
}

function blockOf(block: Block): Child {
  if (block.type === "text") return element("p", { class: block.warning ? "warning" : undefined }, block.text);
  if (block.type === "code") return element("pre", {}, element("code", {}, block.text));
  if (block.type === "table") return tableOf(block);
  if (block.type !== "figure" && block.type !== "pairs") return undefined;
  const plots =
    block.type === "figure" ? plotOf(draw(block)) : element("div", { class: "pairs" }, drawPairs(block).map(plotOf));
  return element("figure", {}, plots, element("figcaption", {}, block.caption));
}

function tableOf(table: Table): Element {
  const { cells, numeric } = cellsOf(table);
  const cell = (tag: string, text: string, i: number): Element =>
    element(tag, { class: numeric[i] ? "number" : /\S{24}/.test(text) ? "long" : undefined }, text);
  const head =
    table.columns &&
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        table.columns.map((name, i) => cell("th", name, i)),
      ),
    );
  const rows = cells.map((row) =>
    element(
      "tr",
      {},
      row.map((text, i) => cell(i === 0 && !head ? "th" : "td", text, i)),
    ),
  );
  return element("div", { class: "table" }, element("table", {}, head, element("tbody", {}, rows)));
}

function plotOf(drawing: Drawing): Element {
  const layout = layoutOf(drawing);
  const { top, right, bottom, left, height } = layout;
  const entries = drawing.legend.map((entry) => element("span", {}, swatch(entry), entry.label));
  const attributes = {
    class: drawing.square ? "plot square" : "plot",
    height: drawing.square ? undefined : height,
    role: "img",
    "aria-label": [drawing.y?.label, drawing.x.label].filter(Boolean).join(" against "),
  };
  return element(
    "div",
    { style: `padding: ${top}px ${right}px ${bottom}px ${left}px` },
    entries.length > 0 && element("div", { class: "legend" }, entries),
    element("svg", attributes, plotContent(drawing)),
  );
}
