import { correctionOf, type Place, type TableHeader, type TimeHeader } from "../../src/model/header.js";
import { originNs, type TimedChunk } from "../../src/model/stream.js";
import { calendarLabel, fromNs, mjdFromGps, NS_PER_S, toNs } from "../../src/time/axis.js";
import type { Interval } from "../../src/time/intervals.js";
import { floorDiv, Rational } from "../../src/time/rational.js";
import { missionOf } from "../../src/timing/missions.js";
import { VERSION } from "../../src/version.js";
import type { Cards } from "./cards.js";

const TIMEREFS: Readonly<Record<Place, string>> = {
  local: "LOCAL",
  geocenter: "GEOCENTRIC",
  heliocenter: "HELIOCENTRIC",
  barycenter: "SOLARSYSTEM",
  pulsar: "SOLARSYSTEM",
};
/** What barycorr writes for RXTE once the fine clock is in. */
const RXTE_FINE_ERROR_S = 5e-6;

/** Turns instants into the seconds of a TIME column, on the mission's own epoch where there is one. */
export class FileClock {
  private readonly epochS: Rational;
  private readonly timeZeroS: bigint;
  private readonly zeroNs: bigint;

  constructor(
    private readonly header: TimeHeader,
    relative: boolean,
  ) {
    const { missionTime, goodTime } = header;
    this.epochS = missionTime && !missionTime.utcCalendar ? missionTime.epochS : Rational.ZERO;
    this.timeZeroS = relative && goodTime.span ? floorDiv(goodTime.span[0] - toNs(this.epochS), NS_PER_S) : 0n;
    this.zeroNs = toNs(this.epochS) + this.timeZeroS * NS_PER_S;
  }

  /** Each is the double nearest to its time. */
  seconds(chunk: Pick<TimedChunk, "originS" | "timeNs">): Float64Array {
    const sinceNs = originNs(chunk) - this.zeroNs;
    const [wholeS, restNs] = [Number(sinceNs / NS_PER_S), Number(sinceNs % NS_PER_S)];
    return chunk.timeNs.map((timeNs) => {
      const carriedS = Math.floor((timeNs + restNs) / 1e9);
      return wholeS + carriedS + (timeNs + restNs - carriedS * 1e9) / 1e9;
    });
  }

  /** What to add to another column of the input's times, such as BARYTIME, for this file's TIMEZERO. */
  get inputShiftS(): number {
    const { missionTime } = this.header;
    if (!missionTime) return 0;
    return missionTime.epochS.add(missionTime.timeZeroS).sub(this.epochS).sub(this.timeZeroS).toNumber();
  }

  at(timeNs: bigint): number {
    return this.seconds({ originS: Number(timeNs / NS_PER_S), timeNs: Float64Array.of(Number(timeNs % NS_PER_S)) })[0];
  }

  cards(span: Interval | undefined): Cards {
    const { scale, place, source, goodTime } = this.header;
    const mjd = mjdFromGps(this.epochS);
    const [startNs, stopNs] = span ?? [this.zeroNs, this.zeroNs];
    const clocked = correctionOf(this.header, "clock") !== undefined;
    const fine = missionOf(source.telescope) === "RXTE" ? RXTE_FINE_ERROR_S : undefined;
    const real = (value: Rational, places: number): { digits: string } => ({
      digits: value.toFixed(places).replace(/(\.\d+?)0+$/, "$1"),
    });
    const sinceEpoch = (timeNs: bigint): { digits: string } => real(fromNs(timeNs - toNs(this.epochS)), 9);
    return {
      TIMESYS: scale,
      TIMEREF: TIMEREFS[place],
      TIMEUNIT: "s",
      MJDREFI: Number(mjd.floor()),
      MJDREFF: real(mjd.sub(mjd.floor()), 21),
      TIMEZERO: real(Rational.from(this.timeZeroS), 1),
      TSTART: sinceEpoch(startNs),
      TSTOP: sinceEpoch(stopNs),
      "DATE-OBS": calendarLabel(startNs),
      "DATE-END": calendarLabel(stopNs),
      TELAPSE: real(fromNs(stopNs - startNs), 9),
      ONTIME: real(fromNs(goodTime.durationNs), 9),
      CLOCKAPP: clocked || source.clock?.applied,
      TIERABSO: clocked ? fine : source.clock?.absoluteErrorS,
      UTCFINIT: clocked ? undefined : source.clock?.utcOffsetS,
      DEMODUL: place === "pulsar" || undefined,
    };
  }
}

/** What every HDU says about the observation. */
export function sourceCards({ source, corrections = [] }: TableHeader): Cards {
  const applied = correctionOf({ corrections }, "barycenter");
  const position = applied?.raDeg === undefined ? source.position : { ...applied, pointing: false };
  const real = (value: number | undefined): { digits: string } | undefined =>
    position?.pointing || value === undefined ? undefined : { digits: value.toFixed(12) };
  return {
    TELESCOP: source.telescope ?? "UNKNOWN",
    INSTRUME: source.instrument ?? "UNKNOWN",
    OBJECT: source.object,
    OBS_ID: source.observationId,
    DATAMODE: source.dataMode,
    ...source.keywords,
    RA_OBJ: real(position?.raDeg),
    DEC_OBJ: real(position?.decDeg),
    PLEPHEM: applied?.ephemeris && `JPL-${applied.ephemeris}`,
    CREATOR: `baryframe ${VERSION}`,
  };
}
