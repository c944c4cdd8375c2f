import { type Call, call, type Expression, headOf, isCall, isSymbol, options, symbol } from "./expression.js";
import { print } from "./print.js";

type Options = Readonly<Record<string, Expression | undefined>>;

const BOXES: Readonly<Record<string, readonly [flat: string, solid?: string]>> = {
  Graphics: ["GraphicsBox"],
  Graphics3D: ["Graphics3DBox"],
  GraphicsComplex: ["GraphicsComplexBox", "GraphicsComplex3DBox"],
  Point: ["PointBox", "Point3DBox"],
  Line: ["LineBox", "Line3DBox"],
  Polygon: ["PolygonBox", "Polygon3DBox"],
  Rectangle: ["RectangleBox"],
  Circle: ["CircleBox"],
  Disk: ["DiskBox"],
  Raster: ["RasterBox"],
  Sphere: ["SphereBox"],
  Cuboid: ["CuboidBox"],
  Grid: ["GridBox"],
};
const LABELS = new Set(["AxesLabel", "FrameLabel", "PlotLabel", "FrameTicks", "Ticks"]);

/** A cell of plain text in a style such as Title, Section or Text. */
export function cell(text: string, style: string, settings: Options = {}): Call {
  return call("Cell", text, style, ...options(settings));
}

/** An input cell with a statement on each line. */
export function inputCell(statements: readonly Expression[], settings: Options = {}): Call {
  return cell(statements.map(print).join("\n"), "Input", settings);
}

/** An output cell that shows `Graphics` or `Graphics3D` of plain primitives, or a `Grid` of them, with no kernel. */
export function graphicsCell(graphics: Expression): Call {
  return call("Cell", call("BoxData", boxesOf(graphics, false)), "Output");
}

/** Cells that fold away under the first. */
export function cellGroup(cells: readonly Expression[], state: "Open" | "Closed" = "Open"): Call {
  return call("Cell", call("CellGroupData", cells, symbol(state)));
}

/** The text of a `.nb` file. */
export function notebook(cells: readonly Expression[], settings: Options = {}): string {
  return `(* Content-type: application/vnd.wolfram.mathematica *)\n\n${print(call("Notebook", cells, ...options(settings)))}\n`;
}

/** In a box, a bare string is code, and text is a string inside a string. */
export function textBox(text: string): string {
  return print(text);
}

function boxesOf(expression: Expression, solid: boolean): Expression {
  if (Array.isArray(expression)) return expression.map((item) => boxesOf(item, solid));
  if (!isCall(expression)) return expression;
  const [head, { args }] = [headOf(expression) ?? "", expression];
  if (head === "Rule" && isSymbol(args[0]) && LABELS.has(args[0].symbol)) return call(head, args[0], labelsOf(args[1]));
  if (head === "Text") return call(solid ? "Text3DBox" : "InsetBox", labelsOf(args[0]), args[1]);
  if (!Object.hasOwn(BOXES, head)) return expression;
  const inside = args.map((arg) => boxesOf(arg, solid || head === "Graphics3D"));
  return call((solid && BOXES[head][1]) || BOXES[head][0], ...inside);
}

function labelsOf(expression: Expression): Expression {
  if (typeof expression === "string") return call("FormBox", textBox(expression), symbol("TraditionalForm"));
  return Array.isArray(expression) ? expression.map(labelsOf) : expression;
}
