import { sum } from "d3-array";
import type { TimeHeader } from "../../model/header.js";
import type { Intervals, Numbers } from "../figure.js";
import { type Block, paragraph } from "../model.js";
import { formatCount } from "../text.js";
import { offsetOf, secondsAfter, type TimeAxis } from "../time-axis.js";
import type { Curve } from "./gather.js";

/** Detail finer than this part of an axis is under a pixel. */
const FINEST = 1 / 1000;

/** Good time along an axis, with gaps that are too narrow to see closed. */
export function goodStretches(header: TimeHeader, { unitS, range = [0, 1] }: TimeAxis): Pick<Intervals, "from" | "to"> {
  const offsetS = offsetOf(header);
  const [from, to]: number[][] = [[], []];
  for (const interval of header.goodTime) {
    const [start, stop] = interval.map((edgeNs) => secondsAfter(offsetS, edgeNs) / unitS);
    if (start - to[to.length - 1] < FINEST * (range[1] - range[0])) to.pop();
    else from.push(start);
    to.push(stop);
  }
  return { from, to };
}

export function gapMarks(header: TimeHeader, axis: TimeAxis): Intervals[] {
  const { from, to } = goodStretches(header, axis);
  if (from.length < 2) return [];
  return [{ type: "intervals", from: Array.from(to).slice(0, -1), to: Array.from(from).slice(1), color: "muted" }];
}

/** The middle of the data in each cell. */
export function centersOf({ firstS, lastS }: Curve, unitS: number): Float64Array {
  return firstS.map((first, cell) => (first + lastS[cell]) / 2 / unitS);
}

/** Values by cell, with NaN put in at each gap so that no line crosses it. */
export function broken({ numbers }: Curve, values: Numbers): number[] {
  return numbers.flatMap((number, cell) =>
    number - numbers[cell - 1] > 1 ? [Number.NaN, values[cell]] : [values[cell]],
  );
}

/** Says what a curve's figures do not show. */
export function leftOut({ outside, omitted, spoiled }: Curve, rowName: string): Block[] {
  const names = `${omitted.slice(0, 8).join(", ")}${omitted.length > 8 ? ` and ${omitted.length - 8} more` : ""}`;
  const parts = [
    outside > 0 && `${formatCount(outside, rowName)} outside good time`,
    sum(spoiled) > 0 && `${formatCount(sum(spoiled), rowName)} spoiled by a filter's start-up`,
    omitted.length > 0 && names,
  ].filter(Boolean);
  return parts.length > 0 ? [paragraph(`In the product but not drawn: ${parts.join("; ")}.`)] : [];
}
