import type { Vector3 } from "../numerics/vector.js";
import { DAY_S, NS_PER_S } from "../time/axis.js";
import { TIME_LIMIT_NS } from "../time/intervals.js";
import { gpsMinusUtcAtS } from "../time/leap-seconds.js";
import { floorDiv } from "../time/rational.js";
import { celestialFromTerrestrial } from "./earth-rotation.js";
import type { Piece } from "./knots.js";

/** Where the detector is: meters from the geocenter on celestial axes, as a function of TT. */
export interface Observer {
  pieceAt(ttNs: bigint): Piece<Vector3>;
}

export const GEOCENTER: Observer = {
  pieceAt: () => ({ startNs: -TIME_LIMIT_NS, stopNs: TIME_LIMIT_NS, at: () => [0, 0, 0] }),
};

/** ITRF positions in meters, then each site's other names and its TEMPO codes. */
const SITES: Readonly<Record<string, readonly [itrfM: Vector3, ...aliases: string[]]>> = {
  H1: [[-2161414.92636, -3834695.17889, 4600350.22664], "ligo_hanford", "lho"],
  L1: [[-74276.0447238, -5496283.71971, 3224257.01744], "ligo_livingston", "llo"],
  V1: [[4546374.099, 842989.697626, 4378576.96241], "virgo"],
  G1: [[3856309.94926, 666598.956317, 5019641.41725], "geo600"],
  K1: [[-3777336.024, 3484898.411, 3765313.697], "kagra"],
  green_bank: [[882589.289, -4924872.368, 3943729.418], "gbt", "gb", "1"],
  arecibo: [[2390487.08, -5564731.357, 1994720.633], "ao", "3"],
  vla: [[-1601192, -5041981.4, 3554871.4], "jvla", "6"],
  parkes: [[-4554231.5, 2816759.1, -3454036.3], "pks", "7"],
  jodrell: [[3822625.769, -154105.255, 5086486.256], "jb", "jbdfb", "jbroach", "8"],
  nancay: [[4324165.81, 165927.11, 4670132.83], "ncy", "ncyobs", "f"],
  effelsberg: [[4033947.146, 486990.898, 4900431.067], "eff", "g"],
  meerkat: [[5109360.133, 2006852.586, -3238948.127], "mk", "m"],
  chime: [[-2059166.313, -3621302.972, 4814304.113], "y"],
};

export const SITE_NAMES: readonly string[] = ["geocenter", ...Object.keys(SITES)];

/** The ITRF position of a named site, in any letter case. The geocenter's is zero. */
export function sitePositionM(name: string): Vector3 | undefined {
  const wanted = name.trim().toLowerCase().replace(/[ -]/g, "_");
  if (["geocenter", "geocentre", "coe", "0"].includes(wanted)) return [0, 0, 0];
  const found = Object.entries(SITES).find(([key, site]) => key.toLowerCase() === wanted || site.includes(wanted));
  return found?.[1][0];
}

/** A point that turns with the Earth. Pieces end at UTC midnights, where a leap second may step UT1 - TT. */
export function groundObserver(itrfM: Vector3, ut1MinusUtcS: number = 0): Observer {
  return {
    pieceAt(ttNs) {
      const wholeS = Number(floorDiv(ttNs, NS_PER_S));
      const leapsS = gpsMinusUtcAtS(wholeS);
      const startS = Math.floor((wholeS - leapsS) / DAY_S) * DAY_S + leapsS;
      // The leap second itself is a piece of its own.
      const [fromS, toS] = gpsMinusUtcAtS(startS + 1) === leapsS ? [startS, startS + DAY_S] : [wholeS, wholeS + 1];
      return {
        startNs: BigInt(fromS) * NS_PER_S,
        stopNs: BigInt(toS) * NS_PER_S,
        at: (timeNs) => celestialFromTerrestrial(itrfM, timeNs, leapsS - ut1MinusUtcS),
      };
    },
  };
}
