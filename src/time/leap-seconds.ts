import table from "../../data/leap-seconds.json" with { type: "json" };
import { InputError } from "../errors.js";
import { DAY_S, GPS_EPOCH_MJD } from "./axis.js";
import type { Rational } from "./rational.js";

const TAI_MINUS_GPS_S = 19;

/** No leap second is known, or known not to come, after this day. */
export const LEAP_SECONDS_VALID_UNTIL_MJD: number = table.validUntilMjd;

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
