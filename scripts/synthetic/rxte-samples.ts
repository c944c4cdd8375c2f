import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Ephemeris } from "../../src/timing/ephemeris.js";
import { arrivals } from "./events.js";
import { gtiTable, type Span, seconds, writeTables } from "./fits.js";
import { brightness, PEAK_BRIGHTNESS, type Pulsar, parText, targetCards } from "./pulsar.js";
import { Random } from "./random.js";
import { Spacecraft } from "./spacecraft.js";

const RXTE = new Spacecraft("XTE", "PCA", 49_353, "0.000696574074");
const CLOCK_DAY = 3000;
const START_S = CLOCK_DAY * 86_400 + 4000;
const TIME_ZERO_S = 3.378431;
const PULSAR: Pulsar = {
  name: "SYNTH_C",
  raDeg: 228.48,
  decDeg: -59.135,
  frequencyHz: 1.6327,
  frequencyDotHzPerS: -6.7e-11,
  epochS: START_S,
};
const [ROW_S, STEP_S, ROWS] = [16, 1 / 32, 48];
const GOOD: Span[] = [
  [START_S, START_S + 320],
  [START_S + 400, START_S + ROW_S * ROWS],
];

/** One source in the layouts of RXTE's binned and event modes, with an orbit and a clock table. */
export async function writeRxteSamples(folder: string, ephemeris: Ephemeris): Promise<void> {
  const random = new Random(2);
  const clockCards = { ...RXTE.cards, TIMEZERO: TIME_ZERO_S };
  const cards = { ...clockCards, ...targetCards(PULSAR), TIMEPIXR: 0, TIERABSO: 1e-4, HDUCLASS: "OGIP" };
  const barycentricS = (metS: number): number =>
    metS + TIME_ZERO_S + RXTE.delayS(metS + TIME_ZERO_S, PULSAR, ephemeris);

  const samples = ROW_S / STEP_S;
  const rowsS = new Float64Array(ROWS).map((_, row) => START_S + row * ROW_S);
  const counts = new Uint8Array(ROWS * 2 * samples).map((_, cell) => {
    const centerS = rowsS[Math.floor(cell / (2 * samples))] + ((cell % samples) + 0.5) * STEP_S;
    const ratePerS = Math.floor(cell / samples) % 2 === 0 ? 60 : 25;
    return random.poisson(ratePerS * STEP_S * brightness(PULSAR, barycentricS(centerS)));
  });
  const descriptor = `D[0~4] & E[X1L^X1R^X2L^X2R^X3L^X3R] & C[0~13,14~35] & T[0.0;${STEP_S};${samples}]`;
  await writeTables(join(folder, "rxte-array.fits"), [
    {
      cards: { EXTNAME: "XTE_SA", ...cards, HDUCLAS1: "ARRAY", DATAMODE: "B_32ms_2M_0_35_H", TIMEDEL: ROW_S },
      fields: [
        seconds("Time"),
        { name: "XeCnt", type: "uint8", unit: "count", shape: [samples, 2], keywords: { TDDES: descriptor } },
        seconds("BARYTIME"),
      ],
      blocks: [[rowsS, counts, rowsS.map((metS) => barycentricS(metS) - TIME_ZERO_S)]],
    },
    gtiTable(GOOD, clockCards),
  ]);

  const keep = (metS: number): boolean => random.uniform() * PEAK_BRIGHTNESS < brightness(PULSAR, barycentricS(metS));
  const [timesS] = arrivals(random, GOOD, 25, keep);
  // One row in 100 is a marker. The rest are a set bit, three bits of PCU and four of channel.
  const words = Uint8Array.from(timesS, () =>
    random.uniform() < 0.01
      ? 0
      : 0x80 | (Math.floor(5 * random.uniform()) << 4) | Math.floor(16 * random.uniform() ** 2),
  );
  await writeTables(join(folder, "rxte-events.fits"), [
    {
      cards: { EXTNAME: "XTE_SE", ...cards, HDUCLAS1: "EVENT", DATAMODE: "E_125us_16M_0_1s", TIMEDEL: 2 ** -13 },
      fields: [
        seconds("Time"),
        { name: "Event", type: "uint8", bits: 8, keywords: { TEVTB: "(M[1]{1},D[0:4]{3},C[0~3:60~63]{4})" } },
      ],
      blocks: [[timesS.map((metS) => Math.floor(metS * 2 ** 13) / 2 ** 13), words]],
    },
    gtiTable(GOOD, clockCards),
  ]);

  await writeTables(join(folder, "rxte.orb"), [RXTE.orbitTable([START_S - 100, START_S + 900])]);
  await writeFile(join(folder, "rxte.par"), parText(PULSAR, RXTE.mjdref));
  await writeFile(join(folder, "rxte-tdc.dat"), `${CLOCK_DAY} ${TIME_ZERO_S} -1 -1\n42.5 -8.25 0.125 7\n-1 -1 -1 -1\n`);
}
