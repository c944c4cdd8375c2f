import fc from "fast-check";
import { describe, test } from "vitest";
import { readClock } from "../../readers/auxiliary.js";
import { readOrbit } from "../../readers/fits/orbit.js";
import { readTimed } from "../../readers/index.js";
import { readEphemeris } from "../../readers/spk/index.js";
import { asRows } from "../../src/model/series.js";
import { barycenter } from "../../src/stages/barycenter.js";
import { fileWith } from "../support/files.js";
import { asciiTable, eventFile, fits, gtiTable, TIME_CARDS, table } from "../support/fits.js";
import { CRAB, scalarColumns } from "../timing/support.js";
import { mutated, resultOrInputError, run } from "./support.js";

const CARDS = {
  ...TIME_CARDS,
  TELESCOP: "XTE",
  TIMEZERO: 3,
  TIMEDEL: 0.5,
  TIMEPIXR: 0,
  TIMEUNIT: "s",
  RA_OBJ: 1,
  DEC_OBJ: 2,
};
const TIME = ["D", [1, 2], { TSCAL: 1, TZERO: 0 }];
const BARYTIME = ["D", [5, 6]];
const list = Buffer.from("0000000100000000", "hex");
const bits = Buffer.from("8123", "hex");

const TABLES = {
  events: table(
    "XTE_SE",
    {
      TIME,
      Event: ["16X", [bits, bits], { TEVTB: "(M[1]{1},D[0:4]{3},C[0:63]{6})" }],
      PI: ["K", [1n, 2n], { TZERO: 5, TNULL: 1 }],
      NAME: ["4A", ["ab", "cd"], { TDIM: "(2,2)" }],
      LIST: ["PI", [list, list]],
      BARYTIME,
    },
    CARDS,
    { heap: bits },
  ),
  array: table(
    "XTE_SA",
    {
      TIME,
      XeCnt: [
        "4B",
        [
          [1, 2, 3, 4],
          [5, 6, 7, 8],
        ],
        { TDDES: "D[0,1] & T[0;0.5;2]", TNULL: 3, TDIM: "(2,2)" },
      ],
      BARYTIME,
    },
    CARDS,
  ),
  "light curve": table(
    "RATE",
    { TIME, RATE: ["E", [1, 2]], ERROR: ["E", [1, 2]], FRACEXP: ["E", [1, 1]], TIMEDEL: ["D", [1, 1]] },
    CARDS,
  ),
  "ASCII table": asciiTable(
    "EVENTS",
    { TIME: ["F8.2", ["1.5", "2.5"]], N: ["I12", ["1", "2"], { TZERO: 1 }], S: ["A2", ["a", "b"]] },
    CARDS,
  ),
};

const HOSTILE = [
  "0",
  "-1",
  "0.5",
  "1E300",
  "-1E300",
  "1E-300",
  "9E9",
  "T",
  "",
  "'d'",
  "'0D'",
  "'PD'",
  "'1QM'",
  "'8A'",
  "'64X'",
  "'K'",
  "'2E'",
  "'C'",
];
const DESCRIPTORS = ["'T[1E300;1;4]'", "'T[0;1E300;4]'", "'T[0;1E-300;4]'", "'T[-9E9;1;4]'", "'C[0:9999]'", "'(0,0)'"];

async function readData(path) {
  for await (const _ of asRows(await readTimed(path)).chunks);
}

const ephemeris = await readEphemeris();
const PHOTON = eventFile({ times: [15], gti: [[10, 20]], cards: { TELESCOP: "NuSTAR" } });
const correct = (options) => run(PHOTON, [barycenter({ ephemeris, ...CRAB, ...options })]);
const pair = (first, second) => ["D", [first, second]];
const CLOCK = {
  TSTART: pair(0, 50),
  TSTOP: pair(50, 99),
  TOFFSET: pair(1, 1),
  C0: pair(1, 2),
  C1: pair(3, 4),
  C2: pair(5, 6),
};

const CASES = [
  ...Object.entries(TABLES).map(([name, hdu]) => [name, hdu, readData]),
  [
    "orbit",
    table("ORBIT", scalarColumns([0, 10, 20]), CARDS),
    async (path) => correct({ orbit: await readOrbit(path) }),
  ],
  [
    "clock",
    table("CLOCK_CORRECT", CLOCK),
    async (path) => correct({ site: "geocenter", clock: await readClock(path) }),
  ],
];

describe.each(CASES)("a damaged %s gives a result or a worded error", (_, hdu, read) => {
  const readAll = (content) => read(fileWith(content));
  const file = fits([hdu, gtiTable([[0, 9]], CARDS)]);
  const runs = { numRuns: Number(process.env.BARYFRAME_MUTATIONS ?? 100) };

  test("with bytes changed", () =>
    fc.assert(
      fc.asyncProperty(mutated(file), (content) => resultOrInputError(() => readAll(content))),
      runs,
    ));

  test("with any value in any card", () => {
    const cards = Array.from({ length: file.length / 80 }, (_, i) => 80 * i).filter((at) => file[at + 8] === 61);
    const edits = fc.array(fc.tuple(fc.constantFrom(...cards), fc.constantFrom(...HOSTILE, ...DESCRIPTORS)), {
      minLength: 1,
      maxLength: 2,
    });
    return fc.assert(
      fc.asyncProperty(edits, (changes) => {
        const content = Buffer.from(file);
        for (const [at, value] of changes) content.write(value.padEnd(70), at + 10, "latin1");
        return resultOrInputError(() => readAll(content));
      }),
      runs,
    );
  });
});
