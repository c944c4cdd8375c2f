import type { Axis } from "../figure.js";
import type { Block } from "../model.js";
import { pythonLabels, pythonLoad, pythonText } from "../python.js";
import type { Product } from "../section.js";
import type { TimeAxis } from "../time-axis.js";
import { assign, call, type Expression, options, rule, symbol } from "../wolfram/expression.js";
import { labelOptions, rounded } from "../wolfram/plots.js";
import { type Curve, coarsenTo } from "./gather.js";
import { centersOf } from "./marks.js";
import { pythonColumn } from "./quantities.js";
import type { Trace } from "./trace.js";

const MOST_EMBEDDED_ROWS = 2048;

/** Python that bins the frames as the curve is binned, and draws these traces. */
export function curvePython(product: Product, curve: Curve, traces: readonly Trace[], x: TimeAxis, y: Axis): string {
  const grid = `width=${curve.widthS}, start=${curve.startS}`;
  const lines = traces.flatMap(({ quantity: { role, python, exposure, error, label } }) => {
    const settings = [
      exposure !== "exposure" && `exposure=${pythonText(exposure)}`,
      role !== "counts" && `errors=${error ? pythonColumn(error) : 0}`,
      role === "mean" && "mean=True",
    ];
    const binned =
      product.kind === "events"
        ? `event_rate(data, ${grid})`
        : `rebin(${["data", python, grid, ...settings.filter(Boolean)].join(", ")})`;
    const named = traces.length > 1 ? `, label=${pythonText(label)}` : "";
    return [
      `time, value, error = ${binned}`,
      `plt.errorbar(time${x.unitS === 1 ? "" : ` / ${x.unitS}`}, value, error, fmt=".", linewidth=0.5${named})`,
    ];
  });
  return [
    `data = ${pythonLoad(product)}`,
    ...lines,
    ...(traces.length > 1 ? ["plt.legend()"] : []),
    pythonLabels(x, y),
  ].join("\n");
}

/** The first `count` traces as embedded data, and a Manipulate that bins them again. */
export function curveManipulate(
  { name }: Product,
  whole: Curve,
  count: number,
  shownWidthS: number,
  x: TimeAxis,
  y: Axis,
): Block[] {
  const curve = coarsenTo(whole, MOST_EMBEDDED_ROWS / count);
  const centers = centersOf(curve, x.unitS);
  const traces = curve.traces.slice(0, count);
  const tables = traces.map(({ sum, weight, variance }) =>
    curve.numbers.flatMap((number, i) =>
      weight[i] > 0
        ? [[number, ...[centers[i], sum[i], weight[i], variance[i]].map((value) => rounded(value, 9))]]
        : [],
    ),
  );
  const [data, factor, table, row, rows, total] = [
    call("lightCurve", name),
    ...["factor", "table", "row", "rows", "total"].map(symbol),
  ];
  const part = (i: number): Expression => call("Part", total, i);
  const point = [
    call("Divide", part(2), call("Length", rows)),
    call("Around", call("Divide", part(3), part(4)), call("Divide", call("Sqrt", part(5)), part(4))),
  ];
  const merged = call("With", [call("Set", total, call("N", call("Total", rows)))], point);
  const groups = call("GatherBy", table, call("Function", row, call("Quotient", call("First", row), factor)));
  const plot = call(
    "ListPlot",
    call("Table", call("Map", call("Function", rows, merged), groups), [table, data]),
    ...labelOptions(x, y),
    ...options({ PlotLegends: count > 1 ? traces.map(({ quantity }) => quantity.label) : undefined }),
  );
  const first = Math.max(1, Math.round(shownWidthS / curve.widthS));
  const factors = Array.from({ length: Math.log2(first) + 6 }, (_, power) =>
    rule(2 ** power, rounded(curve.widthS * 2 ** power, 6)),
  );
  const control = [[factor, first, "Bin width (s)"], factors];
  const text = `In lightCurve[${JSON.stringify(name)}], each row holds a bin's number, time, sum, exposure and variance. Evaluate the input to choose the bin width.`;
  return [
    { type: "text", text, only: ["nb"] },
    { type: "wolfram", data: true, input: [assign(data, tables)] },
    { type: "wolfram", input: [call("Manipulate", plot, control, ...options({ SaveDefinitions: true }))] },
  ];
}
