import { positionOf } from "../../../detectors/antenna.js";
import { doubles } from "../../../model/columns.js";
import { addScaled, scaled } from "../../../numerics/vector.js";
import { formatNs } from "../../../time/axis.js";
import { RAD_PER_DEG } from "../../../timing/constants.js";
import { skyBasis } from "../../../timing/sky.js";
import type { Axis, Mark } from "../../figure.js";
import { paragraph } from "../../model.js";
import { pythonLabels, pythonLoad } from "../../python.js";
import type { Gatherer, Section } from "../../section.js";
import { formatCount } from "../../text.js";
import { hasColumns } from "../../whole-table.js";

const RA: Axis = { name: "Right ascension", unit: "deg", range: [0, 360] };
const DEC: Axis = { name: "Declination", unit: "deg", range: [-90, 90] };
const NAMES = [
  "sites",
  "ra",
  "dec",
  "mirror_ra",
  "mirror_dec",
  "chi_squared",
  "ring_ra",
  "ring_dec",
  "ring_radius",
] as const;
const [MOST_DRAWN, MOST_RINGS, MOST_LISTED] = [2000, 5, 10];

type Row = Record<(typeof NAMES)[number], number> & { readonly origin: string };

function gatherRows(): Gatherer<{ rows: Row[]; count: number }> {
  const found = { rows: [] as Row[], count: 0 };
  return {
    see({ columns, length }) {
      found.count += length;
      if (found.rows.length === MOST_DRAWN) return;
      const values = NAMES.map((name) => doubles(columns[name]));
      const { values: originsNs, valid } = columns.origin_ns;
      for (let row = 0; row < length && found.rows.length < MOST_DRAWN; row++) {
        const origin = valid?.[row] === 0 ? "" : formatNs(BigInt(originsNs[row]));
        found.rows.push({ ...Object.fromEntries(NAMES.map((name, i) => [name, values[i][row]])), origin } as Row);
      }
    },
    finish: () => found,
  };
}

/** The line is broken where it crosses 0 h. */
function ringOf({ ring_ra, ring_dec, ring_radius }: Row, index: number): Mark {
  const { toward, east, north } = skyBasis({ raDeg: ring_ra, decDeg: ring_dec });
  const [x, y]: number[][] = [[], []];
  for (let deg = 0; deg <= 360; deg += 2) {
    const aside = addScaled(scaled(east, Math.cos(deg * RAD_PER_DEG)), north, Math.sin(deg * RAD_PER_DEG));
    const radiusRad = ring_radius * RAD_PER_DEG;
    const { raDeg, decDeg } = positionOf(addScaled(scaled(toward, Math.cos(radiusRad)), aside, Math.sin(radiusRad)));
    if (Math.abs(raDeg - x[x.length - 1]) > 180) for (const each of [x, y]) each.push(Number.NaN);
    x.push(raDeg);
    y.push(decDeg);
  }
  return { type: "line", x, y, color: "muted", ...(index === 0 && { label: "Ring" }) };
}

export const skySection: Section = {
  title: "Sky positions",
  applies: (product) =>
    product.header.history.some(({ stage }) => stage === "triangulate") && hasColumns(product, ...NAMES, "origin_ns"),
  gathers: [gatherRows],
  blocks(product) {
    const { rows, count } = product.summary(gatherRows);
    if (count === 0) return [paragraph("No row has times at two sites.")];
    const rings = rows.filter((row) => !Number.isNaN(row.ring_radius)).slice(0, MOST_RINGS);
    const column = (name: (typeof NAMES)[number]): number[] => rows.map((row) => row[name]);
    const python = [
      `data = ${pythonLoad(product)}`,
      'plt.plot(data["ra"], data["dec"], ".")',
      'plt.plot(data["mirror_ra"], data["mirror_dec"], "o", fillstyle="none")',
      pythonLabels(RA, DEC),
    ].join("\n");
    const shown = (value: number): number | string => (Number.isNaN(value) ? "" : value);
    return [
      paragraph(
        `Directions were fitted to ${formatCount(count, "row")} of arrival times. Sites in a plane, as any three are, ` +
          "give two mirror images that fit equally well. Two sites give a ring.",
      ),
      {
        type: "figure",
        caption: `The directions${count > rows.length ? ` of the first ${MOST_DRAWN} rows` : ""}${rings.length === MOST_RINGS ? `, with the first ${MOST_RINGS} rings` : ""}.`,
        x: RA,
        y: DEC,
        marks: [
          ...rings.map(ringOf),
          { type: "points", x: column("ra"), y: column("dec"), label: "Direction", color: 0 },
          {
            type: "points",
            x: column("mirror_ra"),
            y: column("mirror_dec"),
            label: "Mirror image",
            symbol: "circle",
            color: 1,
          },
        ],
        python,
      },
      {
        type: "table",
        columns: ["GPS time at the origin", "Sites", "RA (deg)", "Dec (deg)", "Mirror RA", "Mirror Dec", "χ²"],
        rows: rows
          .slice(0, MOST_LISTED)
          .map((row) => [row.origin, ...NAMES.slice(0, 6).map((name) => shown(row[name]))]),
      },
    ];
  },
};
