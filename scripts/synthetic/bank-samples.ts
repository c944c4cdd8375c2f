import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Random } from "./random.js";

const TRIALS = 20_000;
/** No two templates are closer than this in the coordinates below. It stands in for a real mismatch. */
const SPACING = 0.085;

/** A stochastic bank of aligned-spin binaries, denser at low chirp mass as real ones are. */
export async function writeBankSample(folder: string): Promise<void> {
  const random = new Random(5);
  const placed: number[][] = [];
  const lines = ["mass1,mass2,chi_eff,chirp_mass"];
  for (let trial = 0; trial < TRIALS; trial++) {
    const [mass1, mass2] = [0, 1].map(() => 5 * 10 ** random.uniform()).sort((a, b) => b - a);
    const spin = 1.6 * random.uniform() - 0.8;
    const chirpMass = (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2;
    const place = [25 * chirpMass ** (-5 / 3), (0.4 * mass2) / mass1, (2 * spin) / chirpMass];
    if (placed.some((other) => Math.hypot(...other.map((each, i) => each - place[i])) < SPACING)) continue;
    placed.push(place);
    lines.push([mass1, mass2, spin, chirpMass].map((value) => value.toFixed(4)).join(","));
  }
  await writeFile(join(folder, "bank.csv"), `${lines.join("\n")}\n`);
}
