import { Rational } from "../../src/time/rational.js";
import type { Cards } from "../../writers/fits/cards.js";

/** An invented pulsar. Its phase is zero at `epochS`, barycentric seconds on the mission's epoch. */
export interface Pulsar {
  readonly name: string;
  readonly raDeg: number;
  readonly decDeg: number;
  readonly frequencyHz: number;
  readonly frequencyDotHzPerS: number;
  readonly epochS: number;
  /** A circular orbit that passes its ascending node at the epoch. */
  readonly orbit?: { readonly periodS: number; readonly axisLightS: number };
}

/** The pulse peaks at phase 0.3, with a weaker peak half a turn later. The mean is 1. */
export function brightness(pulsar: Pulsar, barycentricS: number): number {
  const { frequencyHz, frequencyDotHzPerS, epochS, orbit } = pulsar;
  let emittedS = barycentricS - epochS;
  for (let pass = 0; orbit && pass < 4; pass++) {
    emittedS = barycentricS - epochS - orbit.axisLightS * Math.sin((2 * Math.PI * emittedS) / orbit.periodS);
  }
  const angle = 2 * Math.PI * (emittedS * (frequencyHz + (frequencyDotHzPerS * emittedS) / 2) - 0.3);
  return 1 + 0.12 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
}

export const PEAK_BRIGHTNESS = 1.2;

export function targetCards({ name, raDeg, decDeg }: Pulsar): Cards {
  return { OBJECT: name, RA_OBJ: raDeg, DEC_OBJ: decDeg };
}

export function parText(pulsar: Pulsar, mjdref: Rational): string {
  const mjd = Rational.from(pulsar.epochS).div(86_400).add(mjdref).toFixed(16);
  const { orbit } = pulsar;
  const lines = [
    "# A synthetic pulsar, from baryframe's generator.",
    `PSRJ     ${pulsar.name}`,
    `RAJ      ${sexagesimal(pulsar.raDeg / 15)}`,
    `DECJ     ${sexagesimal(pulsar.decDeg)}`,
    `F0       ${pulsar.frequencyHz}`,
    `F1       ${pulsar.frequencyDotHzPerS}`,
    `PEPOCH   ${mjd}`,
    "EPHEM    DE405",
    "UNITS    TDB",
    ...(orbit
      ? ["BINARY   ELL1", `PB       ${orbit.periodS / 86_400}`, `A1       ${orbit.axisLightS}`, `TASC     ${mjd}`]
      : []),
  ];
  return `${lines.join("\n")}\n`;
}

function sexagesimal(value: number): string {
  const totalS = Math.round(Math.abs(value) * 3600e4) / 1e4;
  const [whole, minutes] = [totalS / 3600, (totalS / 60) % 60].map((part) => String(Math.floor(part)).padStart(2, "0"));
  return `${value < 0 ? "-" : ""}${whole}:${minutes}:${(totalS % 60).toFixed(4).padStart(7, "0")}`;
}
