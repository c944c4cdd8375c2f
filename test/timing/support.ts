import { readOrbit } from "../../readers/fits/orbit.js";
import { fileWith } from "../support/files.js";
import { fits, TIME_CARDS, table } from "../support/fits.js";

export const CRAB = { ra: 83.633218, dec: 22.014464 };
const EARTH_GM = 3.986004418e14;

/** A synthetic circular orbit, inclined by 0.4 rad, in closed form. */
export function circle(radiusM = 6.9e6) {
  const rate = Math.sqrt(EARTH_GM / radiusM ** 3);
  const at = (size, angle) =>
    [Math.cos(angle), Math.sin(angle) * Math.cos(0.4), Math.sin(angle) * Math.sin(0.4)].map((part) => size * part);
  return {
    positionM: (timeS) => at(radiusM, rate * timeS),
    velocityMPerS: (timeS) => at(radiusM * rate, rate * timeS + Math.PI / 2),
  };
}

export const steps = (from, to, step) =>
  Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);

/** X, Y, Z, Vx, Vy and Vz in meters, as RXTE, NICER and Chandra have them. */
export function scalarColumns(times, path = circle()) {
  const axes = (names, of, TUNIT) =>
    names.map((name, axis) => [name, ["D", times.map((time) => of(time)[axis]), { TUNIT }]]);
  return Object.fromEntries([
    ["Time", ["D", times]],
    ...axes(["X", "Y", "Z"], path.positionM, "m"),
    ...axes(["Vx", "Vy", "Vz"], path.velocityMPerS, "m/s"),
  ]);
}

export const orbitFile = (columns, cards = {}) =>
  fileWith(fits([table("ORBIT", columns, { ...TIME_CARDS, ...cards })]), "orbit.fits");

/** The circular orbit, from one file for each list of times. */
export const orbitAt = (...lists) => readOrbit(lists.map((times) => orbitFile(scalarColumns(times))));
