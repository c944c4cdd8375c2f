// Small synthetic inputs for the detector stages.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { antennaPattern, delayFromGeocenterS } from "../../src/detectors/antenna.js";
import { detectorOf } from "../../src/stages/detectors/source.js";
import { formatNs, NS_PER_S } from "../../src/time/axis.js";
import { Random } from "./random.js";

const START_GPS_S = 1_296_000_000;
const CRAB = { raDeg: 83.633218, decDeg: 22.014464 };
const PULSAR = { h0: 1e-24, cosIota: 0.3, phaseRad: 1.1, psiRad: 0.25 };

function lines(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
}

/** Ten minutes of a 10 Hz wave that spins down and fades. */
function wave(): string {
  const row = (t: number): string => {
    const [amplitude, phaseRad] = [1e-21 * Math.exp(-t / 400), 2 * Math.PI * (10 * t - 0.5e-6 * t * t)];
    return `${START_GPS_S + t},${amplitude.toExponential(6)},${(0.6 * amplitude).toExponential(6)},${phaseRad.toFixed(6)}`;
  };
  return `gps,a1 (strain),a2 (strain),phase (rad)\n${lines(121, (i) => row(5 * i))}`;
}

/** One second of a 30 Hz burst, on the grid of tone.txt. */
function burst(): string {
  const at = (t: number): number => 4e-21 * Math.exp(-((t / 0.1) ** 2)) * Math.cos(2 * Math.PI * 30 * t);
  return `gps,burst (strain)\n${lines(128, (i) => `${START_GPS_S + 1.5 + i / 128},${at(i / 128 - 0.5).toExponential(5)}`)}`;
}

/** A day of a pulsar's heterodyned signal at H1, in noise whose level varies. */
function heterodyned(random: Random): string {
  const { h0, cosIota, phaseRad, psiRad } = PULSAR;
  const row = (i: number): string => {
    const gpsS = START_GPS_S + 300 * i;
    const { plus, cross } = antennaPattern(detectorOf("H1"), CRAB, psiRad, BigInt(gpsS) * NS_PER_S);
    const [a, b] = [(h0 / 4) * (1 + cosIota ** 2) * plus, (-h0 / 2) * cosIota * cross];
    const [cos, sin] = [Math.cos(2 * phaseRad), Math.sin(2 * phaseRad)];
    const sigma = 1.5e-25 * (1 + 0.3 * Math.sin(i / 20));
    const cells = [
      a * cos - b * sin + sigma * random.normal(),
      a * sin + b * cos + sigma * random.normal(),
      sigma ** 2,
    ];
    return [gpsS, ...cells.map((cell) => cell.toExponential(4))].join();
  };
  return `gps,re (strain),im (strain),variance\n${lines(288, row)}`;
}

/** Twelve bursts with timing errors of 0.1 ms, seen at two to four sites. */
function arrivals(random: Random): string {
  const sites = ["H1", "L1", "V1", "K1"];
  const row = (i: number): string => {
    const gpsNs = 1_400_000_000n * NS_PER_S + BigInt(Math.round(1e13 * (i + random.uniform())));
    const position = { raDeg: Math.floor(360 * random.uniform()), decDeg: Math.round(140 * random.uniform() - 70) };
    const times = sites.map((site, k) => {
      const delayS = delayFromGeocenterS(detectorOf(site), position, gpsNs) + 1e-4 * random.normal();
      return k < (i === 5 ? 2 : i % 3 === 1 ? 3 : 4) ? formatNs(gpsNs + BigInt(Math.round(1e9 * delayS))) : "";
    });
    return [`burst-${i + 1}`, ...times, position.raDeg, position.decDeg].join();
  };
  return `name,${sites},true_ra (deg),true_dec (deg)\n${lines(12, row)}`;
}

export async function writeDetectorSamples(folder: string): Promise<void> {
  const random = new Random(53);
  await writeFile(join(folder, "wave.csv"), wave());
  await writeFile(join(folder, "burst.csv"), burst());
  await writeFile(join(folder, "heterodyned.csv"), heterodyned(random));
  await writeFile(join(folder, "arrivals.csv"), arrivals(random));
}
