// Finds the delimiter and the titles of a text table from its first lines.
import { InputError, quote } from "../../src/errors.js";
import type { ResolvedReadOptions } from "../options.js";
import { plainDigits } from "../text/numbers.js";
import { Cells } from "./cells.js";
import type { Layout, Title } from "./text-table.js";

/** Where two would do, the first wins: a comma may be a decimal mark, and a blank may be part of a cell. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const SAMPLE_LINES = 200;
const DATUM = /^([+-]?(\d+[.,]?\d*|[.,]\d+)([ed][+-]?\d+)?|[+-]?(nan|inf|infinity)|\d{4}-\d\d-\d\d([T ].*)?)$/i;

interface Row {
  readonly line: number;
  /** The line after it; a quoted cell may hold several. */
  readonly next: number;
  readonly cells: readonly string[];
}

function isDatum(cell: string): boolean {
  return DATUM.test(plainDigits(cell));
}

function rowsOf(lines: readonly string[], firstLine: number, delimiter: string): Row[] {
  const cells = new Cells(delimiter, "");
  cells.line = firstLine;
  try {
    cells.split(Buffer.from(`${lines.join("\n")}\n`));
  } catch (error) {
    // The rows before a stray quote still count, and reading the table will name it.
    if (!(error instanceof InputError)) throw error;
  }
  return Array.from({ length: cells.rows }, (_, row) => {
    const texts = Array.from({ length: cells.width(row) }, (_, column) => cells.text(cells.find(row, column)));
    return { line: cells.lines[row], next: cells.lines[row] + texts.join("").split("\n").length, cells: texts };
  });
}

/** The width that most rows have; in a tie, the greater. */
function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort(([a, m], [b, n]) => n - m || b - a)[0]?.[0] ?? 0;
}

function delimiterOf(lines: readonly string[]): string {
  const fitting = DELIMITERS.filter((delimiter) => usualWidth(rowsOf(lines, 1, delimiter)) > 1);
  const [best = ","] = fitting;
  // Numbers that blanks keep apart, and that tabs only line up or commas only divide.
  const isSpread = (cell: string): boolean =>
    /\s/.test(cell) && cell.split(/\s+/).every((part) => isDatum(part) && !/-\d\d-/.test(part));
  const spread = rowsOf(lines, 1, best).filter(({ cells }) => cells.some(isSpread)).length;
  return fitting.includes(" ") && (best === "\t" ? spread > 0 : 2 * spread > rowsOf(lines, 1, best).length)
    ? " "
    : best;
}

/** "flux (Jy)" and "flux [Jy]" give a unit. */
function titleOf(cell: string): Title {
  const text = cell
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/\uff08/g, " (")
    .replace(/\uff09/g, ")")
    .replace(/\s+/g, " ")
    .trim();
  const [, name, round, square] = /^(.+?)(?: \((.+)\)| ?\[(?!\d+\])(.+)\])$/.exec(text.slice(0, 200)) ?? [];
  return name ? { name, unit: round ?? square } : { name: text };
}

export function layoutOf(
  head: readonly string[],
  options: ResolvedReadOptions,
  warn: (message: string) => void,
): Layout {
  const excel = /^"?sep=(.)"?\s*$/i.exec(head[0] ?? "")?.[1];
  const skipped = options.skipLines ?? (excel ? 1 : 0);
  const isRow = (line: string, index: number): boolean => index >= skipped && /^\s*[^#\s]/.test(line);
  const top = head.findIndex(isRow);
  const lines = head.slice(skipped, Math.max(top, skipped) + SAMPLE_LINES);
  const delimiter = options.delimiter ?? excel ?? delimiterOf(lines);
  const rows = rowsOf(lines, skipped + 1, delimiter);
  if (options.names)
    return {
      delimiter,
      skipLines: (rows[0]?.line ?? skipped + 1) - 1,
      titles: options.names.map((name) => ({ name })),
    };
  if (rows.length === 0)
    throw new InputError("the file holds no rows", { fix: "Check the path, and that every quote is closed." });

  const filled = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;
  const isWords = (row: Row | undefined): boolean => row !== undefined && !row.cells.some(isDatum);
  const fits = (row: Row, below: readonly Row[]): boolean => {
    const width = usualWidth(below);
    const used = Math.max(...below.filter(({ cells }) => cells.length === width).map(filled));
    return below.length === 0 || (filled(row) <= width && filled(row) >= used);
  };
  // Lines above the titles are a caption only if they could not be titles themselves, and hold no data.
  const at = rows
    .slice(0, 20)
    .findIndex((row, i) => isWords(row) && fits(row, rows.slice(i + 1)) && (i === 0 || i + 1 < rows.length));
  const isCaption = at > 0 && rows.slice(0, at).every(({ cells }) => !isDatum(cells[0])) && !isWords(rows[at + 1]);
  if (isCaption)
    warn(`The text above line ${rows[at].line} is taken for a caption: ${quote(rows[0].cells.join(" ").trim())}.`);
  const first = rows[isCaption ? at : 0];
  const width =
    rows.length > 1 && filled(first) <= usualWidth(rows)
      ? Math.min(first.cells.length, usualWidth(rows))
      : first.cells.length;
  if (isWords(first)) return { delimiter, skipLines: first.next - 1, titles: first.cells.slice(0, width).map(titleOf) };

  const word = first.cells.find(
    (cell, column) => /\p{L}/u.test(cell) && !isDatum(cell) && isDatum(rows[1]?.cells[column] ?? ""),
  );
  if (word) {
    throw new InputError(`this line may be titles or data: it has numbers, and ${quote(word)} above a number`, {
      place: `line ${first.line}`,
      fix: "Name the columns with `read: {names: [...]}`, and add `skipLines` if the line is not data.",
    });
  }
  // numpy.savetxt writes its titles as a comment.
  const comment =
    head
      .slice(skipped, first.line - 1)
      .findLast((line) => /\w/.test(line))
      ?.replace(/^\s*#+/, "") ?? "";
  const titled = [delimiter, ",", " "]
    .map((mark) => rowsOf([comment], 1, mark)[0])
    .find((row) => isWords(row) && filled(row) === filled(first));
  const titles = Array.from({ length: width }, (_, column) => titleOf(titled?.cells[column] ?? ""));
  return { delimiter, skipLines: first.line - 1, titles };
}
