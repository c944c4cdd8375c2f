import { cellsPerRow, doubles, type Field, type NumberArray, numbers } from "../../model/columns.js";
import type { Chunk } from "../../model/stream.js";
import { pythonText } from "../python.js";

/** With more channels than this, a light curve shows their sum. */
export const MOST_BANDS = 4;

/** One number for each row, which a figure can follow. */
export interface Quantity {
  readonly label: string;
  readonly unit?: string;
  /** Counts and sums are drawn as rates. */
  readonly role: "counts" | "sum" | "mean";
  readonly exposure: string;
  readonly error?: string;
  values(chunk: Chunk): NumberArray;
  /** The same in Python, from a dict named `data`. */
  readonly python: string;
}

export function pythonColumn(name: string): string {
  return `data[${pythonText(name)}]`;
}

/** What there is to draw among these columns, the most telling first. */
export function quantitiesOf(fields: readonly Field[]): Quantity[] {
  const plain = fields.filter(({ type, list }) => type !== "string" && type !== "bool" && !list);
  const counts = plain.filter(({ role }) => role === "counts");
  const values = plain.filter(({ role }) => role === "sum" || role === "mean");
  const others = counts.length + values.length === 0 ? plain.filter(({ role }) => !role) : [];
  const exposures = [...new Set(counts.map(({ exposure }) => exposure))];
  const summed =
    counts.length > MOST_BANDS
      ? exposures.map((name) => counts.filter(({ exposure }) => exposure === name))
      : counts.map((field) => [field]);
  return [...summed.map(sumOf), ...[...values, ...others].flatMap(partsOf)];
}

function sumOf(fields: readonly Field[]): Quantity {
  const [{ name, exposure = "exposure" }] = fields;
  const shared = { unit: "count", role: "counts", exposure } as const;
  if (fields.length === 1) {
    return {
      ...shared,
      label: name.replace(/^counts_/, ""),
      values: ({ columns }) => numbers(columns[name]),
      python: pythonColumn(name),
    };
  }
  return {
    ...shared,
    label: `sum of ${fields.length} channels`,
    values({ columns, length }) {
      const sums = new Uint32Array(length);
      for (const field of fields) {
        const counts = numbers(columns[field.name]);
        for (let i = 0; i < length; i++) sums[i] += counts[i];
      }
      return sums;
    },
    python: `sum(data[name] for name in [${fields.map((field) => pythonText(field.name)).join(", ")}])`,
  };
}

/** A vector gives each component, and a complex number its modulus. */
function partsOf(field: Field): Quantity[] {
  const { name, unit, complex, exposure = "exposure" } = field;
  const [width, step] = [cellsPerRow(field), complex ? 2 : 1];
  return Array.from({ length: Math.min(width / step, 1024) }, (_, part) => {
    const [label, at] = [width > step ? `${name}[${part}]` : name, part * step];
    const cell = (i: number): string => `${pythonColumn(name)}[:, ${i}]`;
    return {
      label: complex ? `|${label}|` : label,
      unit,
      role: field.role === "sum" ? "sum" : "mean",
      exposure,
      error: width === 1 ? field.error : undefined,
      values({ columns, length }) {
        const all = doubles(columns[name]);
        if (width === 1) return all;
        const picked = new Float64Array(length);
        for (let i = 0; i < length; i++)
          picked[i] = complex ? Math.hypot(all[i * width + at], all[i * width + at + 1]) : all[i * width + at];
        return picked;
      },
      python: complex ? `np.hypot(${cell(at)}, ${cell(at + 1)})` : field.shape ? cell(at) : pythonColumn(name),
    };
  });
}
