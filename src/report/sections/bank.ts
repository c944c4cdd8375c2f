import { notebookBlocks } from "../bank/notebook.js";
import { type Bank, bankSettings, gatherBank, someOf } from "../bank/points.js";
import { axisLabel } from "../figure.js";
import { type Block, paragraph } from "../model.js";
import { pythonLoad, pythonText } from "../python.js";
import type { Section, WrittenProduct } from "../section.js";
import { formatCount, formatNumber } from "../text.js";

/** Points in one projection, and over all of them. */
const MOST_POINTS = { each: 4000, all: 24_000 };

export const bankSection: Section = {
  title: "Template bank",
  applies: ({ kind, header }) => kind === "table" && bankSettings(header) !== undefined,
  gathers: [gatherBank],
  blocks(product) {
    const bank = product.summary(gatherBank);
    const { count, extents, stretched } = bank;
    if (count === 0) return [paragraph("The bank has no points to draw.")];
    const grays = stretched
      ? `Gray levels run from black at ${stretched.name} = ${formatNumber(stretched.min)} to light gray at ${formatNumber(stretched.max)}.`
      : `Gray levels are the column ${bank.settings.gray}, with 0 as black.`;
    return [
      paragraph(`${formatCount(count, "point")} in ${extents.length} dimensions.`),
      {
        type: "table",
        columns: ["Coordinate", "Least", "Greatest"],
        rows: extents.map((extent) => [axisLabel(extent), extent.min, extent.max]),
      },
      pairsOf(bank, product),
      ...(bank.settings.gray !== undefined && extents.length > 2
        ? [{ ...paragraph(grays), only: ["nb"] } as const]
        : []),
      ...notebookBlocks(bank, product.name),
    ];
  },
};

function pairsOf(bank: Bank, product: WrittenProduct): Block {
  const { extents, count } = bank;
  const pairs = (extents.length * (extents.length - 1)) / 2;
  const points = someOf(bank, Math.min(MOST_POINTS.each, MOST_POINTS.all / pairs));
  const labels = extents.map((extent) => `${pythonText(extent.name)}: ${pythonText(axisLabel(extent))}`);
  const [across, down] = [Math.min(3, pairs), Math.ceil(pairs / 3)];
  return {
    type: "pairs",
    caption: `The bank, projected on each pair of coordinates${points.length < count ? `: a random ${formatNumber(points.length)} of its points` : ""}.`,
    dimensions: extents.map(({ name, unit }, i) => ({ name, unit, values: points.map((each) => each.coordinates[i]) })),
    python: `from itertools import combinations

bank = ${pythonLoad(product)}
labels = {${labels.join(", ")}}
figure = plt.figure(figsize=(${3.5 * across}, ${3.5 * down}), layout="constrained")
for place, (x, y) in enumerate(combinations(labels, 2), 1):
    axes = figure.add_subplot(${down}, ${across}, place)
    axes.plot(bank[x], bank[y], ".", markersize=2)
    axes.set_xlabel(labels[x], parse_math=False)
    axes.set_ylabel(labels[y], parse_math=False)
plt.show()`,
    only: extents.length > 2 ? ["html", "ipynb"] : undefined,
  };
}
