import { join } from "node:path";
import { gtiTable, seconds, writeTables } from "./fits.js";
import { SPACECRAFT, START_S } from "./pulsar-samples.js";
import { Random } from "./random.js";

const TRANSIT = { periodDays: 1.25, lengthDays: 0.1, depth: 0.01 };

/** An OGIP light curve of a flare, and transits in the layout of TESS and Kepler. */
export async function writeCurveSamples(folder: string): Promise<void> {
  const random = new Random(3);
  const [stepS, bins] = [4, 1500];
  const timesS = new Float64Array(bins).map((_, i) => START_S + (i + 0.5) * stepS);
  const fractions = new Float32Array(bins).map((_, i) => (i % 100 === 99 ? 0.5 : 1));
  const counts = timesS.map((metS, i) => {
    const flare = 20 * Math.exp(-(((metS - START_S - 2500) / 300) ** 2));
    return random.poisson((10 + flare) * stepS * fractions[i]);
  });
  const perSecond = (value: number, i: number): number => value / (stepS * fractions[i]);
  const target = { OBJECT: "SYNTH_D", RA_OBJ: 83.625, DEC_OBJ: 22.0125 };
  await writeTables(join(folder, "flare.lc"), [
    {
      cards: { EXTNAME: "RATE", HDUCLAS1: "LIGHTCURVE", ...SPACECRAFT.cards, ...target, TIMEDEL: stepS, TIMEPIXR: 0.5 },
      fields: [
        seconds("TIME"),
        ...["RATE", "ERROR"].map((name) => ({ name, type: "float32" as const, unit: "count/s" })),
        { name: "FRACEXP", type: "float32" },
      ],
      blocks: [
        [timesS, Float32Array.from(counts, perSecond), Float32Array.from(counts.map(Math.sqrt), perSecond), fractions],
      ],
    },
    gtiTable([[START_S, START_S + bins * stepS]], SPACECRAFT.cards),
  ]);

  const days = new Float64Array(2880).map((_, i) => 2300 + (i + 0.5) / 144);
  const quality = Int32Array.from(days, () => (random.uniform() < 0.01 ? 32 : 0));
  const flux = Float32Array.from(days, (day, i) => {
    const dimming = day % TRANSIT.periodDays < TRANSIT.lengthDays ? TRANSIT.depth : 0;
    return quality[i] ? Number.NaN : 20_000 * (1 - dimming) + 30 * random.normal();
  });
  const cards = { TELESCOP: "TESS", OBJECT: "SYNTH_E", TIMESYS: "TDB", TIMEREF: "SOLARSYSTEM", TIMEUNIT: "d" };
  await writeTables(join(folder, "transit.fits"), [
    {
      cards: { EXTNAME: "LIGHTCURVE", ...cards, BJDREFI: 2_457_000, BJDREFF: 0, TIMEDEL: 1 / 144, TIMEPIXR: 0.5 },
      fields: [
        { name: "TIME", type: "float64", unit: "BJD - 2457000, days" },
        ...["PDCSAP_FLUX", "PDCSAP_FLUX_ERR"].map((name) => ({ name, type: "float32" as const, unit: "e-/s" })),
        { name: "QUALITY", type: "int32" },
      ],
      blocks: [[days, flux, flux.map((value) => (Number.isNaN(value) ? value : 30)), quality]],
    },
  ]);
}
