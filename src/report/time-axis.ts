import type { TimeHeader } from "../model/header.js";
import { DAY_S, NS_PER_S, secondsBetween } from "../time/axis.js";
import { floorDiv } from "../time/rational.js";
import type { Axis } from "./figure.js";

/** An axis of time, and the seconds in one of its units. */
export interface TimeAxis extends Axis {
  readonly unitS: number;
}

/** The whole GPS second that a product's times are counted from, in figures and in notebooks. */
export function offsetOf({ goodTime }: Pick<TimeHeader, "goodTime">): number {
  return Number(floorDiv(goodTime.span?.[0] ?? 0n, NS_PER_S));
}

export function secondsAfter(offsetS: number, timeNs: bigint): number {
  return secondsBetween(BigInt(offsetS) * NS_PER_S, timeNs);
}

export function timeAxis(name: string, offsetS: number, [fromS, toS]: readonly [number, number]): TimeAxis {
  const [unit, unitS] = toS > 3 * DAY_S ? ["d", DAY_S] : ["s", 1];
  const offset = offsetS === 0 ? undefined : `GPS ${offsetS}`;
  return { name, unit, unitS, offset, range: [fromS / unitS, toS / unitS] };
}

/** The axis over all of a product's good time. */
export function goodTimeAxis(header: TimeHeader): TimeAxis {
  const offsetS = offsetOf(header);
  const [fromS, toS] = header.goodTime.span?.map((edgeNs) => secondsAfter(offsetS, edgeNs)) ?? [0, 1];
  // The margin keeps a spike in the first or the last bin clear of the frame.
  const marginS = (toS - fromS) / 80;
  return timeAxis(header.scale, offsetS, [fromS - marginS, toS + marginS]);
}
