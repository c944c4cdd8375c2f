// Each limit of docs/limits.md on a text format, through the built command.
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";
import { range } from "../support/streams.js";
import { capped, expectRefused, sparse } from "./support.js";

const LONG = "x".repeat(20 * 2 ** 20);
const LAL = "# datatype = REAL8TimeSeries\n# deltaT = 1\n";
const joined = (count, make) => range(count, make).join();
const xml = (body) => `<?xml version="1.0"?>\n<LIGO_LW>${body}</LIGO_LW>\n`;
const xmlTable = (columns, data) => {
  const titles = range(columns, (i) => `<Column Name="c${i}" Type="lstring"/>`).join("");
  return xml(`<Table Name="t:table">${titles}<Stream Name="t:table" Delimiter=",">${data}</Stream></Table>`);
};
const xmlArray = (sizes, encoding) => {
  const dims = sizes.map((size) => `<Dim>${size}</Dim>`).join("");
  return xml(`<Array Name="a:array" Type="real_8">${dims}<Stream Encoding="${encoding}">AAAA</Stream></Array>`);
};
const PAR = { name: "a.par", job: { stages: [{ fold: { par: "a.par" } }] } };
const LIST = { name: "list", job: { input: { list: "list" } } };
const JOB = { name: "job.yaml", status: 2 };

test.each(
  [
    ["a CSV line", /16 MiB, the limit/, () => `a,b\n1,2\n3,${LONG}\n`],
    ["a CSV quote that is left open", /16 MiB, the limit/, () => `a,b\n1,2\n3,"${"4,5\n".repeat(5e6)}`],
    [
      "CSV columns",
      /over 10000 columns, the limit/,
      () => `${joined(50_000, (i) => `c${i}`)}\n${joined(50_000, () => 1)}\n`,
    ],
    ["an ECSV header", /over 512 KiB/, () => `# %ECSV 1.0\n${"# - a\n".repeat(1e6)}a\n1\n`],
    [
      "ECSV nesting",
      /over 64 levels of nesting, the limit/,
      () => `# %ECSV 1.0\n# datatype: ${"[".repeat(400_000)}\na\n1\n`,
    ],
    ["a JSON string", /16 MiB, the limit/, () => `[{"a": "${LONG}"}]`],
    ["JSON columns", /over 10000 columns, the limit/, () => `[{${joined(50_000, (i) => `"c${i}": 1`)}}]`],
    ["JSON arrays as columns", /over 10000 columns, the limit/, () => `{${joined(50_000, (i) => `"c${i}": [1]`)}}`],
    ["JSON keys", /over 100000 keys outside any array, the limit/, () => `{\n${joined(1e6, (i) => `"c${i}": 1\n`)}}`],
    ["JSON nesting", /over 64 levels of nesting, the limit/, () => "[".repeat(15e6)],
    ["a LAL header", /over 100000 lines, the limit/, () => `${LAL}${"# a\n".repeat(1e6)}1\n`],
    [
      "a LAL element",
      /the limit is 4194304/,
      () => `${LAL.replace("Time", "TimeVector")}# vectorLength = 1000000000\n1\n`,
    ],
    [
      "values in a row of a signal",
      /the limit of spectrum is 65536/,
      () => `${LAL.replace("Time", "TimeVector")}# vectorLength = 1000000\n# length = 4\n1\n`,
      { job: { stages: [{ spectrum: { segment: 2 } }] } },
    ],
    ["LIGO_LW nesting", /64 levels of nesting, the limit/, () => xml("<LIGO_LW>".repeat(1e6))],
    ["LIGO_LW elements", /200000 elements and comments, the limit/, () => xml("<Comment/>".repeat(1e6))],
    ["LIGO_LW markup", /32 MiB of text outside its Streams, the limit/, () => xml(`<Comment>${LONG}${LONG}</Comment>`)],
    ["LIGO_LW columns", /4096 columns, the limit/, () => xmlTable(5000, "")],
    ["a LIGO_LW cell", /4 MiB, the limit/, () => xmlTable(1, `"${LONG}"`)],
    ["a row of an Array", /1 to 2\^20 are read/, () => xmlArray([1, 2 ** 30], "Text")],
    ["a base64 Array", /2\^25 values, the limit/, () => xmlArray([2 ** 20, 2 ** 10], "LittleEndian,base64")],
    ["a par file", /64 MiB, the limit/, () => sparse("F0 1\n", 2 ** 27), PAR],
    ["lines of a list", /over 2000000 lines, the limit/, () => "a\n".repeat(3e7), LIST],
    ["nesting in a list", /over 64 levels of nesting, the limit/, () => `[{"note": ${"[".repeat(3e7)}`, LIST],
    ["a job", /1 MiB, the limit/, () => `input: ${LONG}`, JOB],
    ["nesting in a job", /line 1: there are over 64 levels of nesting/, () => `input: ${"[".repeat(1e6)}`, JOB],
    ["indentation in a job", /line 2: there are over 64 levels of nesting/, () => `input:\n${"- ".repeat(5e5)}a`, JOB],
    [
      "aliases in a job",
      /fewer aliases/,
      () => range(30, (i) => `k${i}: &k${i} [${joined(9, () => (i ? `*k${i - 1}` : 1))}]\n`).join(""),
      JOB,
    ],
    ["stages", /over 100 stages, the limit/, () => `input: input\nstages: [${joined(1e4, () => "gti")}]`, JOB],
    ["products", /1 to 256/, () => `input: input\nproducts: {${joined(1000, (i) => `p${i}: null`)}}`, JOB],
  ].map(([name, pattern, make, how = {}]) => [name, pattern, make, how]),
)("%s", (_, pattern, make, how) => expectRefused(pattern, make(), how));

test("a table with the most columns is read under the same caps", () => {
  const rows = range(3, (row) => `${1_296_000_000 + row},${joined(9999, () => row)}\n`).join("");
  const folder = folderWith({ input: `gps,${joined(9999, (i) => `c${i}`)}\n${rows}`, "job.yaml": "input: input" });
  expect(capped(folder, "run", "job.yaml").stdout).toContain("1 done");
});
