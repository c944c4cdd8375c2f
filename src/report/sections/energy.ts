import { cumsum, sum } from "d3-array";
import { doubles, type Field, findNamed, isScalar, numbers } from "../../model/columns.js";
import { MOST_BANDS, pythonColumn } from "../curve/quantities.js";
import type { Axis } from "../figure.js";
import type { Figure } from "../model.js";
import { pythonLabels, pythonLoad } from "../python.js";
import type { Gatherer, Product, Section } from "../section.js";
import { formatCount, formatNumber } from "../text.js";

const CHANNELS = 2 ** 16;
/** A float's leading bits sort it into one of 16 bins an octave, with no logarithm to take. */
const FLOAT_SHIFT = 19;

/** Channels come first: energies that are made from them would beat against any other bins. */
function energyField({ kind, header }: Product): Field | undefined {
  const scalars = kind === "events" ? header.fields.filter(isScalar) : [];
  return ["PI", "ENERGY", "PHA"].map((name) => findNamed(scalars, name)).find(Boolean);
}

function channelFields({ kind, header }: Product): Field[] {
  const fields = kind === "series" || kind === "bins" ? header.fields.filter(({ role }) => role === "counts") : [];
  return fields.length > MOST_BANDS ? fields : [];
}

function isFloat({ type }: Field): boolean {
  return type.startsWith("float");
}

/** Counts by channel or by bin of energy, and last the events that fit none. */
function gatherEnergies(product: Product): Gatherer<Float64Array> {
  const [field, channels] = [energyField(product), channelFields(product)];
  const counts = new Float64Array((field ? CHANNELS : channels.length) + 1);
  return {
    see({ columns, length }) {
      channels.forEach(({ name }, channel) => {
        const values = numbers(columns[name]);
        for (let i = 0; i < length; i++) counts[channel] += values[i];
      });
      if (!field) return;
      const values = doubles(columns[field.name]);
      if (!isFloat(field))
        for (let i = 0; i < length; i++) counts[values[i] >= 0 && values[i] < CHANNELS ? values[i] : CHANNELS]++;
      else {
        const bits = new Uint32Array(new Float32Array(values).buffer);
        for (let i = 0; i < length; i++)
          counts[values[i] > 1e-30 && values[i] < 1e30 ? bits[i] >>> FLOAT_SHIFT : CHANNELS]++;
      }
    },
    finish: () => counts,
  };
}

export const energySection: Section = {
  title: "Energy spectrum",
  applies: (product) => energyField(product) !== undefined || channelFields(product).length > 0,
  gathers: [gatherEnergies],
  blocks(product) {
    const [all, field] = [product.summary(gatherEnergies), energyField(product)];
    const counts = all.subarray(0, -1);
    if (sum(counts) === 0) return [];
    if (field) return [ofEvents(product, field, counts, all[all.length - 1])];
    const edges = Array.from({ length: counts.length + 1 }, (_, i) => i + 0.5);
    const y = { name: "Counts", log: true };
    const caption = `All the counts in each of the product's ${counts.length} channels, in the order of their columns.`;
    return [{ type: "figure", caption, x: { name: "Column" }, y, marks: [{ type: "steps", edges, y: counts }] }];
  },
};

function ofEvents(product: Product, field: Field, counts: Float64Array, unplaced: number): Figure {
  const held = [...counts.keys()].filter((bin) => counts[bin] > 0);
  const [first, end] = [held[0], held[held.length - 1] + 1];
  const mostBins = Math.max(24, Math.min(256, sum(counts) / 50));
  const group = 2 ** Math.max(0, Math.ceil(Math.log2((end - first) / mostBins)));
  const bounds = Array.from({ length: Math.ceil((end - first) / group) + 1 }, (_, i) =>
    Math.min(end, first + i * group),
  );
  const edges = isFloat(field)
    ? [...new Float32Array(Uint32Array.from(bounds, (bin) => bin << FLOAT_SHIFT).buffer)]
    : bounds.map((bin) => bin - 0.5);
  const below = cumsum([0, ...counts.subarray(first, end)]);
  const density = bounds
    .slice(1)
    .map((bound, i) => (below[bound - first] - below[bounds[i] - first]) / (edges[i + 1] - edges[i]));
  const x: Axis = { name: field.name, unit: field.unit, log: isFloat(field) };
  const y: Axis = { name: `Counts per ${isFloat(field) ? field.unit || "unit" : "channel"}`, log: true };
  const python = [
    `data = ${pythonLoad(product)}`,
    `counts, edges = np.histogram(${pythonColumn(field.name)}, np.${x.log ? "geomspace" : "linspace"}(${edges[0]}, ${x.log ? edges[edges.length - 1] : edges[0] + group * density.length}, ${edges.length}))`,
    "plt.stairs(counts / np.diff(edges), edges)",
    pythonLabels(x, y),
  ].join("\n");
  const rest =
    unplaced > 0 ? ` Not drawn: ${formatCount(unplaced, "event")} with a value that is null or off the scale.` : "";
  const caption = `${formatNumber(sum(counts))} events by ${field.name}, as detected: no response or background is taken out.${rest}`;
  return { type: "figure", caption, x, y, marks: [{ type: "steps", edges, y: density }], python };
}
