/** A value that is not finite is not drawn, and breaks a line. */
export type Numbers = ArrayLike<number>;

export interface Axis {
  readonly name: string;
  readonly unit?: string;
  /** What has been taken from every value, as exact text, such as "GPS 1187008882". */
  readonly offset?: string;
  /** Values of zero or less are then not drawn. */
  readonly log?: boolean;
  /** Default: the extent of the marks. */
  readonly range?: readonly [low: number, high: number];
  /** Names for the values 0, 1, 2 and so on, in place of numbers. */
  readonly categories?: readonly string[];
}

interface Styled {
  /** Its entry in the legend. */
  readonly label?: string;
  /** A place in the palette, or gray. Default: its place among the marks. */
  readonly color?: number | "muted";
}

export interface Line extends Styled {
  readonly type: "line";
  readonly x: Numbers;
  readonly y: Numbers;
  readonly dashed?: boolean;
}

/** Level `y[i]` from `edges[i]` to `edges[i + 1]`: an outline as `steps`, and filled from zero as `bars`. */
export interface Steps extends Styled {
  readonly type: "steps" | "bars";
  readonly edges: Numbers;
  readonly y: Numbers;
}

export interface Points extends Styled {
  readonly type: "points";
  readonly x: Numbers;
  readonly y: Numbers;
  /** Half the length of each error bar. */
  readonly error?: Numbers;
  /** Default: dot. */
  readonly symbol?: "dot" | "circle" | "cross";
}

export interface Band extends Styled {
  readonly type: "band";
  readonly x: Numbers;
  readonly low: Numbers;
  readonly high: Numbers;
}

/** Box plots: whiskers from `low` to `high`, and a box over the quartiles. */
export interface Boxes extends Styled {
  readonly type: "boxes";
  readonly x: Numbers;
  readonly low: Numbers;
  readonly q1: Numbers;
  readonly median: Numbers;
  readonly q3: Numbers;
  readonly high: Numbers;
}

/** Cells of equal size on the page. `values` runs along x first, from the lowest y. */
export interface Heat extends Styled {
  readonly type: "heat";
  readonly x: readonly [low: number, high: number];
  readonly y: readonly [low: number, high: number];
  readonly columns: number;
  readonly values: Numbers;
  readonly scale: Axis;
}

/** Stretches of x, shaded over the whole height. */
export interface Intervals extends Styled {
  readonly type: "intervals";
  readonly from: Numbers;
  readonly to: Numbers;
}

/** A dashed line across the whole plot, where one axis has the value `at`. */
export interface Rule extends Styled {
  readonly type: "rule";
  readonly axis: "x" | "y";
  readonly at: number;
}

export type Mark = Line | Steps | Points | Band | Boxes | Heat | Intervals | Rule;

/** Data and not a drawing, so that each format draws it natively. Keep a mark to about 2,000 values. */
export interface Plot {
  readonly x: Axis;
  /** A plot with none is a low strip, for intervals. */
  readonly y?: Axis;
  /** From back to front. */
  readonly marks: readonly Mark[];
  /** A unit is as long on one axis as on the other. */
  readonly equalAspect?: boolean;
  /** Half as high, for a plot that only supports the one before it. */
  readonly low?: boolean;
}

/** One coordinate of a set of points. */
export interface Dimension extends Axis {
  readonly values: Numbers;
}

export function axisLabel({ name, unit, offset }: Axis): string {
  return `${name}${offset ? ` ${offset.startsWith("GPS") ? "since" : "−"} ${offset}` : ""}${unit ? ` (${unit})` : ""}`;
}
