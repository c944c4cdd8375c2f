import { type Axis, axisLabel } from "../figure.js";
import { type Call, options, symbol } from "./expression.js";

export function rounded(value: number, digits: number): number {
  return Number.isSafeInteger(value) ? value : Number(value.toPrecision(digits));
}

/** The options that make an input cell's plot look like the report's figures. */
export function labelOptions(x: Axis, y: Axis): Call[] {
  return options({
    Frame: true,
    FrameLabel: [axisLabel(x), axisLabel(y)],
    PlotRange: symbol("All"),
    AspectRatio: 0.38,
    ImageSize: 620,
  });
}
