import { quote } from "../../src/errors.js";
import type { Place, Scale } from "../../src/model/header.js";
import { DAY_S, gpsFromMjd, parseIsoDate, TT_MINUS_GPS_S } from "../../src/time/axis.js";
import { gpsFromUtcMjd } from "../../src/time/leap-seconds.js";
import { MissionTime } from "../../src/time/mission-time.js";
import { Rational } from "../../src/time/rational.js";
import { MAX_CLOCK_OFFSET_S } from "../../src/timing/clock.js";
import type { ReadOptions } from "../options.js";
import type { Keywords } from "./keywords.js";

const JD_MINUS_MJD = "2400000.5";
/** XRONOS counts truncated Julian days, which start at this MJD. */
const TJD_EPOCH_MJD = 40_000;
/** Files of one mission print its epoch to different numbers of digits. */
const SAME_EPOCH_S = 1e-3;
const MAX_STEP_S = 1e9;
const EPOCH_KEYS = ["MJDREF", "JDREF", "BJDREF"].flatMap((key) => [key, `${key}I`, `${key}F`]).concat("DATEREF");
export const ZERO_KEYS = ["TIMEZERO", "TIMEZERI", "TIMEZERF", "TIMEOFFS"];
const SCALE_NAMES: Readonly<Record<string, string>> = { TDT: "TT", ET: "TT", IAT: "TAI", GMT: "UTC", UT: "UTC" };
const PLACE_NAMES: readonly (readonly [RegExp, Place])[] = [
  [/^(LOCAL|TOP|SATELLITE|SPACECRAFT)/, "local"],
  [/^GEO/, "geocenter"],
  [/^HEL/, "heliocenter"],
  [/^(SOLAR|BAR|SSB)/, "barycenter"],
];
const UNITS_S: readonly (readonly [RegExp, string])[] = [
  [/^(s|secs?|seconds?)$/, "1"],
  [/^(d|days?|[bhm]?jd\b.*|.*\bdays)$/, "86400"],
  [/^(h|hr|hours?)$/, "3600"],
  [/^(min|minutes?)$/, "60"],
  [/^ks$/, "1000"],
  [/^(ms|msec)$/, "1e-3"],
  [/^(us|usec)$/, "1e-6"],
  [/^ns$/, "1e-9"],
];

/** What the time keywords of a table say. */
export interface TimeRules {
  readonly missionTime: MissionTime;
  readonly scale: Scale;
  readonly place: Place;
  /** Seconds in TIMEUNIT. */
  readonly unitS: Rational;
  readonly stepS?: Rational;
  /** TIMEPIXR. */
  readonly stampPlace: Rational;
  /** TIMEZERO is a date of its own, so the file's other tables do not share it. */
  readonly zeroIsDate: boolean;
  readonly warnings: readonly string[];
}

export type TimeOverrides = Pick<ReadOptions, "mjdref" | "scale" | "utc">;

export function unitSeconds(keywords: Keywords, key: string): Rational | undefined {
  const unit = keywords.text(key);
  if (unit === undefined) return undefined;
  const seconds = UNITS_S.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
  if (seconds) return Rational.from(seconds);
  throw keywords.fault(`${key} is ${quote(unit)}, not a unit of time`, "Set it to s or d.");
}

/** The sum of a keyword's I and F parts, which come before its single form. */
function split(keywords: Keywords, single: string, stem: string = single): Rational | undefined {
  const [whole, part] = [keywords.exact(`${stem}I`), keywords.exact(`${stem}F`)];
  if (whole && part) return whole.add(part);
  return keywords.exact(single) ?? whole ?? (part?.sign ? part : undefined);
}

function epochMjd(all: Keywords): Rational | undefined {
  const keywords = all.holding(...EPOCH_KEYS);
  if (!keywords) return undefined;
  const date = parseIsoDate(keywords.text("DATEREF") ?? "");
  const julian = split(keywords, "JDREF") ?? split(keywords, "BJDREF");
  return split(keywords, "MJDREF") ?? julian?.sub(JD_MINUS_MJD) ?? date?.secondOfDay.div(DAY_S).add(date.mjd);
}

export function hasEpoch(keywords: Keywords): boolean {
  return keywords.holding(...EPOCH_KEYS) !== undefined;
}

/**
 * The rules for a table in another file, given the data's clock. With no TIMEZERO it shares the data's, unless that
 * belongs to another mission's epoch or is the origin of a light curve.
 */
export function sharingZero(rules: TimeRules, keywords: Keywords, data: MissionTime | undefined): TimeRules {
  if (!data || keywords.holding(...ZERO_KEYS)) return rules;
  const sameEpoch = Math.abs(rules.missionTime.epochS.sub(data.epochS).toNumber()) < SAME_EPOCH_S;
  const isOffset = Math.abs(data.timeZeroS.toNumber()) < MAX_CLOCK_OFFSET_S;
  return sameEpoch && isOffset ? { ...rules, missionTime: rules.missionTime.shifted(data.timeZeroS) } : rules;
}

export function timeRules(keywords: Keywords, overrides: TimeOverrides = {}): TimeRules {
  const warnings: string[] = [];
  const unitS = unitSeconds(keywords, "TIMEUNIT") ?? Rational.of(1n);
  const zeroFrom = keywords.holding(...ZERO_KEYS);
  const zero = zeroFrom && (split(zeroFrom, "TIMEZERO", "TIMEZER") ?? zeroFrom.exact("TIMEOFFS"));
  let mjd = overrides.mjdref === undefined ? epochMjd(keywords) : Rational.from(overrides.mjdref);
  const inDays = unitS.compare(DAY_S) === 0;
  // Counted from the epoch, such a TIMEZERO would be over 20 years into a mission.
  const zeroIsDate =
    overrides.mjdref === undefined &&
    inDays &&
    zero !== undefined &&
    zero.compare(8000) > 0 &&
    zero.compare(TJD_EPOCH_MJD) < 0;
  if (zeroIsDate)
    warnings.push(
      "TIMEZERO is read as a truncated Julian day (MJD - 40000), as XRONOS writes it. Set `read: {mjdref}` if it is not.",
    );
  const scaleName = overrides.scale ?? statedScale(keywords, mjd, warnings);
  if (zeroIsDate) mjd = Rational.from(TJD_EPOCH_MJD);
  if (!mjd)
    throw keywords.fault(
      "there is no MJDREF, so the times have no epoch",
      "Give the MJD at which TIME is zero as `read: {mjdref}`.",
    );
  if (Math.abs(mjd.toNumber()) > 1e6)
    throw keywords.fault(`the epoch is MJD ${mjd.toNumber()}, which is not a date in range`);

  // A date in days is a calendar date by its nature.
  const calendar = scaleName === "UTC" && (inDays || overrides.utc !== "elapsed");
  if (scaleName === "UTC" && !inDays && !overrides.utc) {
    warnings.push(
      "The times are UTC, and are read as calendar seconds that skip leap seconds. If they count them, set `read: {utc: elapsed}`.",
    );
  }
  const plainS = gpsFromMjd(mjd);
  const epochS =
    scaleName === "TAI"
      ? plainS.add("32.184")
      : scaleName === "GPS" || calendar
        ? plainS.add(TT_MINUS_GPS_S)
        : scaleName === "UTC"
          ? gpsFromUtcMjd(mjd)
          : plainS;
  const scale = scaleName === "TDB" ? "TDB" : "TT";
  const stepS = keywords.exact("TIMEDEL")?.mul(unitS);
  if (stepS && stepS.compare(MAX_STEP_S) > 0) throw keywords.fault(`TIMEDEL is ${stepS.toNumber()} s, over 30 years`);
  const stampPlace = keywords.exact("TIMEPIXR") ?? Rational.of(1n, 2n);
  if (stampPlace.sign < 0 || stampPlace.compare(1n) > 0)
    throw keywords.fault(`TIMEPIXR is ${stampPlace.toNumber()}, not a fraction of a bin`, "Set it to 0, 0.5 or 1.");
  return {
    missionTime: new MissionTime(epochS, zero?.mul(unitS), calendar),
    scale,
    place: placeOf(keywords, scale),
    unitS,
    stepS: stepS && stepS.sign > 0 ? tidy(stepS) : undefined,
    stampPlace,
    zeroIsDate,
    warnings,
  };
}

/** A step that was printed from a double, such as 600 s in days, is the round number that it stands for. */
function tidy(stepS: Rational): Rational {
  const value = stepS.toNumber();
  const candidates = [Rational.from(value.toPrecision(7)), Rational.fromDouble(Math.fround(value))];
  return candidates.find((each) => Math.abs(each.toNumber() / value - 1) < 1e-13) ?? stepS;
}

function statedScale(keywords: Keywords, mjd: Rational | undefined, warnings: string[]): string {
  const stated = keywords.upper("TIMESYS")?.replace(/\(.*/, "");
  const name = stated && (SCALE_NAMES[stated] ?? stated);
  if (name && ["TT", "TDB", "UTC", "TAI", "GPS"].includes(name)) return name;
  if (name)
    throw keywords.fault(
      `TIMESYS is ${quote(name)}, not TT, TDB, UTC, TAI or GPS`,
      "Say which of these the times are with `read: {scale}`.",
    );
  // An MJDREFF of about a minute is TT - UTC at a mission's epoch.
  const fractionS = mjd ? mjd.sub(mjd.floor()).mul(DAY_S).toNumber() : 0;
  const barycentric = /^(SOLAR|BAR)/.test(keywords.upper("TIMEREF") ?? "");
  const guess = barycentric ? "TDB" : (fractionS > 50 && fractionS < 75) || keywords.text("TELESCOP") ? "TT" : "UTC";
  warnings.push(`There is no TIMESYS, so the times are taken as ${guess}. Set \`read: {scale}\` to say what they are.`);
  return guess;
}

function placeOf(keywords: Keywords, scale: Scale): Place {
  const stated = keywords.upper("TIMEREF") ?? keywords.upper("TREFPOS");
  if (stated === undefined) return scale === "TDB" ? "barycenter" : "local";
  const place = PLACE_NAMES.find(([pattern]) => pattern.test(stated))?.[1];
  if (!place)
    throw keywords.fault(`TIMEREF is ${quote(stated)}`, "Set it to LOCAL, GEOCENTRIC, HELIOCENTRIC or SOLARSYSTEM.");
  return place === "barycenter" && keywords.flag("DEMODUL") ? "pulsar" : place;
}
