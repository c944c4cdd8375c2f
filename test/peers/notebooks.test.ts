import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { RecordBatchFileReader } from "apache-arrow";
import pl from "nodejs-polars";
import { describe, expect, test } from "vitest";
import { read } from "../../readers/index.js";
import { lightCurveSection } from "../../src/report/sections/light-curve.js";
import { call, symbol } from "../../src/report/wolfram/expression.js";
import { print } from "../../src/report/wolfram/print.js";
import { renderReport } from "../../writers/report/index.js";
import { figuresOf, HOSTILE, JOBS, reported, reportOn, reportSaying } from "../report/support.js";
import { fileWith } from "../support/files.js";
import { eventFile } from "../support/fits.js";
import { sample } from "../support/jobs.js";
import { CONDA_PYTHON, PYTHON, printedBy } from "./python.js";

const python = (...args) => printedBy(PYTHON, args);
const notebookCheck = (interpreter, ...args) =>
  printedBy(interpreter, [join(import.meta.dirname, "run_notebook.py"), ...args]);

/** A frame as Arrow's own JavaScript library and Polars read it, with NumPy's name for each type. */
function frameAt(path) {
  const bytes = readFileSync(path);
  const { metadata } = RecordBatchFileReader.from(bytes).open().schema;
  const columns = pl
    .readIPC(bytes)
    .getColumns()
    .map((column) => {
      const type = column.dtype.variant.toLowerCase();
      const values = type === "int64" ? [...column.cast(pl.Utf8)] : [...column];
      return [column.name, [type === "fixedsizelist" ? "float64" : type, values]];
    });
  return [Object.fromEntries(metadata), Object.fromEntries(columns)];
}

async function executed(interpreter, job, files) {
  const { folder, manifest, ipynb } = await reported(job, files);
  const paths = Object.values(manifest.products).flatMap(({ frames }) => frames.map(({ path }) => path));
  writeFileSync(
    join(folder, "frames.json"),
    JSON.stringify(Object.fromEntries(paths.map((path) => [path, frameAt(join(folder, path))]))),
  );
  return { folder, ipynb, ...notebookCheck(interpreter, join(folder, "report.ipynb"), join(folder, "frames.json")) };
}

describe.each([
  ["Debian's Matplotlib", PYTHON, false],
  ["pyarrow", CONDA_PYTHON, true],
])("with %s", (_, interpreter, needsPyarrow) => {
  const check = test.runIf(interpreter);

  check.each(Object.keys(JOBS))(
    "%s: the notebook validates and converts, and its Python draws the same light curves",
    async (name) => {
      const { folder, ipynb, html, figures, shown, pyarrowCells, usedPyarrow } = await executed(
        interpreter,
        JOBS[name],
      );
      expect(pyarrowCells).toBe(1);
      if (needsPyarrow) expect(usedPyarrow).toBe(true);
      expect(html.match(/<img alt="Figure" src="data:image\/svg/g).length).toBe(
        ipynb.match(/"image\/svg\+xml"/g).length,
      );
      expect(figures.length + shown).toBe(ipynb.match(/"image\/svg\+xml"/g).length);
      expect(figures.filter(({ x, y, drawn }) => !x || !y || drawn === 0)).toEqual([]);

      const theirs = figures.flatMap(({ lines }) => lines);
      let compared = 0;
      for (const product of Object.keys(JOBS[name].products ?? { main: null })) {
        const report = await reportOn(await read(join(folder, product)), [lightCurveSection]);
        for (const figure of figuresOf(report).filter(({ python }) => python)) {
          for (const { x, y } of figure.marks.filter(({ type }) => type === "points")) {
            const ours = [...y].flatMap((value, i) => (Number.isNaN(value) ? [] : [[x[i], value]]));
            // The two place a point differently within a bin that is partly exposed.
            const width = Math.max(...[1, 2, 3].map((i) => ours[i][0] - ours[i - 1][0]));
            const agrees = (line) =>
              line.length === ours.length &&
              ours.every(
                ([time, value], i) =>
                  Math.abs(line[i][0] - time) < width && Math.abs(line[i][1] - value) <= 1e-6 * Math.abs(value),
              );
            expect(theirs.some(agrees), `${product}: ${figure.caption}`).toBe(true);
            compared++;
          }
        }
      }
      expect(compared).toBeGreaterThan(0);
    },
  );

  check("the Python for a waveform and for a sampled signal runs", async () => {
    const surrogate = {
      table: sample("surrogate.h5"),
      parameters: { mass1Msun: 30, mass2Msun: 25, spin1x: 0.4, distanceMpc: 400 },
      give: ["polarizations", "modes", "dynamics"],
    };
    for (const job of [{ surrogate }, { input: sample("tone.txt") }]) {
      const { ipynb, figures, shown } = await executed(interpreter, job);
      expect(figures.length + shown).toBe(ipynb.match(/"image\/svg\+xml"/g).length);
      expect(figures[0].lines[0].length).toBeGreaterThan(100);
    }
  });

  check("a column's unit stays text in Python", async () => {
    const unit = '"); exit(3) # \\[ $\\x$ `';
    const times = Array.from({ length: 100 }, (_, i) => i + 0.5);
    const file = eventFile({ times, gti: [[0, 100]], columns: { ENERGY: ["E", times, { TUNIT: unit }] } });
    const { figures } = await executed(interpreter, { input: "a.evt" }, { "a.evt": file });
    expect(figures.map(({ x }) => x)).toContain(`ENERGY (${unit})`);
  });
});

test("after nbconvert, text has added no element and is whole", () => {
  const [plain, hostile] = ["x", HOSTILE].map(
    (text) => notebookCheck(PYTHON, fileWith(renderReport(reportSaying(text), "ipynb"), "report.ipynb")).html,
  );
  const tagsOf = (html) => html.match(/<\w+/g).filter((tag) => tag !== "<span" && tag !== "<br");
  expect(tagsOf(hostile)).toEqual(tagsOf(plain));
  const textOf =
    "import bs4, json, sys\nh = bs4.BeautifulSoup(open(sys.argv[1]).read().replace('<br />', '\\n'), 'html.parser').h1\nh.a.extract()\nprint(json.dumps(h.get_text()))";
  expect(python("-c", textOf, fileWith(hostile, "page.html"))).toBe(HOSTILE);
});

test("sympy's Wolfram reader gives printed arithmetic the value of its tree", () => {
  const APPLY = {
    Plus: (a, b) => a + b,
    Subtract: (a, b) => a - b,
    Times: (a, b) => a * b,
    Divide: (a, b) => a / b,
    Power: (a, b) => a ** b,
  };
  const cases = Object.entries(APPLY).flatMap(([outer, f]) =>
    Object.entries(APPLY).flatMap(([inner, g]) => [
      [call(outer, call(inner, symbol("x"), -2), 3), f(g(5, -2), 3)],
      [call(outer, 3, call(inner, -2, symbol("x"))), f(3, g(-2, 5))],
    ]),
  );
  const script =
    "import json, sys\nfrom sympy.parsing.mathematica import parse_mathematica as p\nprint(json.dumps([float(p(t).subs('x', 5)) for t in sys.argv[1:]]))";
  const values = python("-c", script, ...cases.map(([tree]) => print(tree)));
  const wrong = cases.filter(([, value], i) => !(Math.abs(values[i] - value) <= 1e-12 * Math.abs(value)));
  expect(wrong.map(([tree]) => print(tree))).toEqual([]);
});
