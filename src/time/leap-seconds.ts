import table from "../../data/leap-seconds.json" with { type: "json" };
import { InputError } from "../errors.js";
import { calendarLabel, DAY_S, GPS_EPOCH_MJD, NS_PER_S } from "./axis.js";
import type { Rational } from "./rational.js";

const TAI_MINUS_GPS_S = 19;

/** The warning for UTC times that reach `lastNs`, if the table cannot vouch for them. */
export function unknownLeapsWarning(lastNs: bigint | undefined): string | undefined {
  const validUntilNs = BigInt((table.validUntilMjd - GPS_EPOCH_MJD) * DAY_S) * NS_PER_S;
  if (lastNs === undefined || lastNs < validUntilNs) return undefined;
  return `The leap-second table ends on ${calendarLabel(validUntilNs).slice(0, 10)}, and these UTC times are later. Each leap second since then puts them off by 1 s. Update baryframe, or give the times in TT or GPS.`;
}

/** GPS - UTC in seconds during the UTC day `mjd`. */
export function gpsMinusUtcS(mjd: number): number {
  const entry = table.mjdAndTaiMinusUtcS.findLast(([fromMjd]) => fromMjd <= mjd);
  if (entry) return entry[1] - TAI_MINUS_GPS_S;
  throw new InputError(`UTC at MJD ${mjd} is before 1972, when leap seconds began`, {
    fix: "Check the epoch, or give the times in TT.",
  });
}

/** The UTC day of a count of calendar seconds (86,400 in every day) from the GPS epoch. */
export function calendarMjd(calendarS: number): number {
  return GPS_EPOCH_MJD + Math.floor(calendarS / DAY_S);
}

/** A UTC date on the project's axis, in TT. `secondOfDay` may reach into a leap second. */
export function gpsFromUtc(mjd: number, secondOfDay: Rational): Rational {
  return secondOfDay.add((mjd - GPS_EPOCH_MJD) * DAY_S + gpsMinusUtcS(mjd));
}

export function gpsFromUtcMjd(mjd: Rational): Rational {
  return gpsFromUtc(Number(mjd.floor()), mjd.sub(mjd.floor()).mul(DAY_S));
}

/** GPS - UTC at a time on the project's axis. */
export function gpsMinusUtcAtS(gpsS: number): number {
  return gpsMinusUtcS(calendarMjd(gpsS - gpsMinusUtcS(calendarMjd(gpsS))));
}
