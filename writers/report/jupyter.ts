import type { Block, Figure, Pairs, Report, ReportSection, Table } from "../../src/report/model.js";
import { printable } from "../../src/report/text.js";
import { draw, drawPairs } from "./drawing.js";
import { setupCells } from "./jupyter-setup.js";
import { svgFile } from "./svg-file.js";
import { cellsOf } from "./tables.js";

type Cell = { readonly markdown: string } | { readonly code: string; readonly figure?: Figure | Pairs };

const SETUP =
  "The figures are already drawn. To draw them again from the frames, run this notebook in its own folder, with NumPy, Matplotlib and pyarrow.";

/** A notebook in nbformat 4.5. */
export function jupyterReport({ title, subtitle, sections, data }: Report): string {
  const parts = sections.map((section) => cellsOfSection(section, 2));
  const first = parts.findIndex((cells) => cells.some((cell) => "code" in cell));
  if (first >= 0)
    parts.splice(first, 0, [
      { markdown: `## Loading the frames\n\n${SETUP}` },
      ...setupCells(data).map((code) => ({ code })),
    ]);
  const heading = { markdown: `# ${escaped(title)}${subtitle ? `\n\n${escaped(subtitle)}` : ""}` };
  const notebook = {
    cells: [heading, ...parts.flat()].map((cell, i) => ({ id: `cell-${i + 1}`, ...stored(cell) })),
    metadata: {
      kernelspec: { display_name: "Python 3", language: "python", name: "python3" },
      language_info: { name: "python" },
    },
    nbformat: 4,
    nbformat_minor: 5,
  };
  return `${JSON.stringify(notebook, undefined, 1)}\n`;
}

function stored(cell: Cell): object {
  const lines = (text: string): string[] => text.split(/(?<=\n)/);
  if ("markdown" in cell) return { cell_type: "markdown", metadata: {}, source: lines(cell.markdown) };
  const { code, figure } = cell;
  const data = figure && {
    "image/svg+xml": svgFile(figure.type === "figure" ? [draw(figure)] : drawPairs(figure), figure.caption),
    "text/plain": "<Figure>",
  };
  const outputs = data ? [{ output_type: "display_data", metadata: {}, data }] : [];
  return { cell_type: "code", execution_count: null, metadata: {}, source: lines(code), outputs };
}

function cellsOfSection({ title, blocks, sections = [] }: ReportSection, level: number): Cell[] {
  return [
    { markdown: `${"#".repeat(level)} ${escaped(title)}` },
    ...blocks.flatMap(cellsOfBlock),
    ...sections.flatMap((section) => cellsOfSection(section, Math.min(6, level + 1))),
  ];
}

function cellsOfBlock(block: Block): Cell[] {
  switch (block.type) {
    case "text":
      return [{ markdown: `${block.warning ? "> **Warning.** " : ""}${escaped(block.text)}` }];
    case "table":
      return [{ markdown: tableOf(block) }];
    case "code": {
      const fence = "`".repeat(
        (block.text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), 3),
      );
      return [{ markdown: `${fence}\n${printable(block.text)}\n${fence}` }];
    }
    case "python":
      return [{ code: block.code }];
    case "wolfram":
      return [];
    default:
      return [
        { code: block.python ?? "# Drawn by baryframe. Running this cell clears the figure.", figure: block },
        { markdown: `*${escaped(block.caption)}*` },
      ];
  }
}

function tableOf(table: Table): string {
  const { cells, numeric } = cellsOf(table);
  const row = (texts: readonly string[]): string => `| ${texts.join(" | ")} |`;
  return [
    row(numeric.map((_, i) => escaped(table.columns?.[i] ?? ""))),
    row(numeric.map((right) => (right ? "--:" : ":--"))),
    ...cells.map((texts) => row(texts.map(escaped))),
  ].join("\n");
}

/**
 * Text that Markdown leaves as it is. Entities are used since a backslash would start TeX, and `$` and `\` go into
 * elements of their own because MathJax reads the page after the entities are resolved.
 */
function escaped(text: string): string {
  return printable(text)
    .trim()
    .replace(/[\\`*_[\]<>&#|~$@{}\n]|^[-+=]|(?<=^\d+)[.)]|:(?=\/\/)|(?<=www)\./gi, (character) => {
      const entity = `&#${character.charCodeAt(0)};`;
      return character === "\n" ? "<br>" : "$\\".includes(character) ? `<span>${entity}</span>` : entity;
    });
}
