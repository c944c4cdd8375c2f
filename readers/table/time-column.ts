// Finds the time column of a table, and what its values mean.
import { InputError, quote } from "../../src/errors.js";
import { type Field, requireField } from "../../src/model/columns.js";
import { GPS_EPOCH_MJD, gpsFromMjd, TT_MINUS_GPS_S } from "../../src/time/axis.js";
import { MissionTime } from "../../src/time/mission-time.js";
import { Rational } from "../../src/time/rational.js";
import type { ResolvedReadOptions } from "../options.js";
import type { Table } from "./table.js";

type TimeFormat = NonNullable<ResolvedReadOptions["timeFormat"]>;
type Scale = NonNullable<ResolvedReadOptions["scale"]>;

export interface TimeColumn {
  readonly field: Field;
  readonly format: TimeFormat;
  readonly scale: Scale;
  /** What the values mean once they are in seconds. A date counts from MJD 0. */
  readonly clock: MissionTime;
  /** The unit of the values: a day, a second, or one part in `perSecond` of it. */
  readonly unitS: number;
  readonly perSecond: number;
  readonly barycentric: boolean;
}

const TT_MINUS_SCALE_S = { TT: 0, TDB: 0, TAI: "32.184", GPS: TT_MINUS_GPS_S, UTC: TT_MINUS_GPS_S };
const ZERO_MJD = { gps: GPS_EPOCH_MJD, mjd: 0, jd: "-2400000.5", iso: 0, unix: 40_587 };
const FORMAT_WORDS = new Map(
  Object.entries({
    gps: "gps",
    mjd: "mjd",
    bmjd: "mjd",
    jd: "jd",
    bjd: "jd",
    iso: "iso",
    isot: "iso",
    fits: "iso",
    datetime64: "iso",
    unix: "unix",
  } as const),
);
const PER_SECOND = new Map(Object.entries({ ms: 1e3, us: 1e6, ns: 1e9 }));
const TIME_NAME =
  /^(t|time|times|timestamp|date|datetime|date_time|utc|((time|start|center)_?)?(gps|b?mjd|b?jd|isot?|unix)(_?time)?)(_(utc|tt|tdb|tai))?(_(s|ms|us|ns|d))?$/;

function wordsOf(text = ""): string[] {
  return text
    .toLowerCase()
    .split(/[^a-z0-9]+|(?<=.)(?=time$)|(?<=^time)(?=gps|mjd)/)
    .filter(Boolean);
}

export function findTimeField({ fields, times = [] }: Table, { timeColumn }: ResolvedReadOptions): Field | undefined {
  const name = timeColumn ?? times[0]?.column;
  if (name !== undefined) return requireField(fields, name);
  const named = fields.filter((field) => !field.shape && !field.list && TIME_NAME.test(wordsOf(field.name).join("_")));
  if (named.length <= 1) return named[0];
  throw new InputError(`the columns ${named.map((field) => quote(field.name)).join(" and ")} may each hold the times`, {
    fix: "Choose one with `read: {timeColumn}`, or set `read: {kind: table}`.",
  });
}

/** `first` is the column's first value, as text. */
export function timeColumnOf(table: Table, field: Field, first: string, options: ResolvedReadOptions): TimeColumn {
  const fault = (found: string, fix: string): InputError =>
    new InputError(`column ${quote(field.name)} ${found}`, {
      fix: `${fix}, or \`read: {kind: table}\` if it is not the time.`,
    });
  if (field.shape || field.list) throw fault("holds arrays, not times", "Set `read: {timeColumn}`");
  const stated = table.times?.find(({ column }) => column === field.name);
  const words = [...wordsOf(field.name), ...wordsOf(field.unit)];
  const named = (stated ? [stated.format] : words).map((word) => FORMAT_WORDS.get(word)).find(Boolean);
  const inDays = words.some((word) => /^(d|days?)$/.test(word));
  const perSecond = words.map((word) => PER_SECOND.get(word)).find(Boolean) ?? 1;
  const unknownUnit = wordsOf(field.unit).find(
    (word) => !/^(s|sec|seconds?|ms|us|ns|d|days?|utc|tt|tdb|tai)$/.test(word) && !FORMAT_WORDS.has(word),
  );
  const { mjdref } = options;
  if (unknownUnit && !(mjdref !== undefined && options.timeFormat)) {
    throw fault(`is in ${quote(field.unit ?? "")}`, "Set `read: {mjdref, timeFormat}`: mjd for days, gps for seconds");
  }
  let format = options.timeFormat ?? (/^\d{4}-\d\d-/.test(first) ? "iso" : named);
  if (!format) {
    const value = Number(first.replace(",", "."));
    const isDayCount = (value > 15_000 && value < 100_000) || (value > 2.4e6 && value < 2.5e6);
    if (mjdref === undefined && (stated || inDays || words.includes("date") || (isDayCount && !field.unit))) {
      throw fault(
        `starts with ${quote(first)}, and does not say how it counts time`,
        "Write dates like 2020-10-10T18:35:00, or set `read: {timeFormat}` to gps, mjd, jd, iso or unix",
      );
    }
    format = inDays ? "mjd" : "gps";
    if (mjdref === undefined)
      table.account.warn(
        `Column ${quote(field.name)} is taken as GPS seconds. Set \`read: {timeFormat}\` to confirm or change that.`,
      );
  }
  const counted = mjdref === undefined && (format === "gps" || format === "unix");
  const zoned = format === "iso" && /:.*(Z|UTC|[+-]\d\d(:?\d\d)?)$/i.test(first);
  const scaleWord =
    stated?.scale ?? words.find((word) => /^(utc|tt|tdb|tai)$/.test(word)) ?? (zoned ? "utc" : undefined);
  // Astropy converts a TDB time before it writes it as GPS or Unix seconds.
  const scale =
    options.scale ?? (counted ? (scaleWord === "tdb" && !stated ? "TDB" : "GPS") : scaleWord?.toUpperCase());
  if (!scale || !Object.hasOwn(TT_MINUS_SCALE_S, scale)) {
    throw fault(
      scale ? `is in ${scale}, a time scale that is not read` : "does not state its time scale",
      "Set `read: {scale}` to UTC, TT, TDB, TAI or GPS",
    );
  }
  // GPS seconds and Unix time are counts of their own, whatever scale the data are in.
  const counting = counted ? (format === "unix" ? "UTC" : "GPS") : (scale as Scale);
  const zeroMjd = format === "iso" ? 0 : (mjdref ?? ZERO_MJD[format]);
  let epochS = gpsFromMjd(zeroMjd).add(TT_MINUS_SCALE_S[counting]);
  const elapsed = counting === "UTC" && options.utc === "elapsed" && mjdref !== undefined;
  if (elapsed) epochS = new MissionTime(epochS, Rational.ZERO, true).instant(0);
  return {
    field,
    format,
    scale: scale as Scale,
    clock: new MissionTime(epochS, Rational.ZERO, counting === "UTC" && !elapsed),
    unitS: format === "mjd" || format === "jd" ? 86_400 : 1,
    perSecond,
    barycentric: words.some((word) => /^bm?jd$/.test(word)),
  };
}
