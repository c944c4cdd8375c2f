import { extent } from "d3-array";
import { isTimed } from "../../model/stream.js";
import { secondsBetween } from "../../time/axis.js";
import { goodStretches } from "../curve/marks.js";
import { paragraph } from "../model.js";
import type { Section, TimedProduct } from "../section.js";
import { formatCount, formatPercent, formatSeconds } from "../text.js";
import { goodTimeAxis } from "../time-axis.js";

export const goodTimeSection: Section = {
  title: "Good time",
  shared: true,
  applies: isTimed,
  blocks(product) {
    const { header } = product as TimedProduct;
    const { span, count, durationNs } = header.goodTime;
    if (!span) return [paragraph("No good time is left.")];
    const x = goodTimeAxis(header);
    const stretches = goodStretches(header, x);
    const [goodS, spanS] = [Number(durationNs) / 1e9, secondsBetween(...span)];
    const [shortestS = 0, longestS = 0] = extent(header.goodTime, (interval) => secondsBetween(...interval));
    const hidden = count - stretches.from.length;
    const caption = [
      `${formatSeconds(goodS, 6)} in ${formatCount(count, "interval")}`,
      count > 1 ? `, or ${formatPercent(goodS, spanS)} of the ${formatSeconds(spanS, 6)} from start to stop.` : ".",
      count > 1 ? ` The shortest lasts ${formatSeconds(shortestS)} and the longest ${formatSeconds(longestS)}.` : "",
      hidden > 0 ? ` Too narrow to draw: ${formatCount(hidden, "gap")}.` : "",
      header.goodTimeAssumed ? " The input states no good time, so this is the span of its data." : "",
    ].join("");
    return [{ type: "figure", caption, x, marks: [{ type: "intervals", ...stretches, color: 2 }] }];
  },
};
