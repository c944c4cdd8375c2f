import { antennaPattern } from "../../../detectors/antenna.js";
import type { Sighting } from "../../../stages/detectors/source.js";
import { NS_PER_S, toNs } from "../../../time/axis.js";
import type { Line } from "../../figure.js";
import { type Block, paragraph } from "../../model.js";
import type { Section } from "../../section.js";
import { formatNumber } from "../../text.js";

const HOURS = Array.from({ length: 97 }, (_, i) => i / 4);

export const responseSection: Section = {
  title: "Detector response",
  shared: true,
  applies: ({ results }) => "respond" in results || "project" in results,
  blocks: ({ results }) =>
    [results.respond, results.project].flatMap((each) => (each ? blocksOf(each as Sighting) : [])),
};

function blocksOf(sighting: Sighting): Block[] {
  const { raDeg, decDeg, psiRad, timeS, sites } = sighting;
  const lines = sites.flatMap((site, color): Line[] => {
    const patterns = HOURS.map((hour) =>
      antennaPattern(site, sighting, psiRad, toNs(timeS) + BigInt(3600 * hour) * NS_PER_S),
    );
    return [
      { type: "line", x: HOURS, y: patterns.map(({ plus }) => plus), color, label: `${site.name} F+` },
      { type: "line", x: HOURS, y: patterns.map(({ cross }) => cross), color, label: `${site.name} F×`, dashed: true },
    ];
  });
  return [
    paragraph(
      `The source is at right ascension ${formatNumber(raDeg, 8)}° and declination ${formatNumber(decDeg, 8)}°, with a ` +
        `polarization angle of ${formatNumber(psiRad)} rad. The table holds at GPS ${timeS}.`,
    ),
    {
      type: "table",
      columns: ["Site", "F+", "F×", "Arrival after the geocenter (ms)"],
      rows: sites.map(({ name, plus, cross, delayFromGeocenterS }) => [name, plus, cross, 1000 * delayFromGeocenterS]),
    },
    {
      type: "figure",
      caption: "The antenna patterns through the day that follows.",
      x: { name: "Time", unit: "h", offset: `GPS ${Number(timeS)}` },
      y: { name: "Antenna pattern", range: [-1, 1] },
      marks: lines,
    },
  ];
}
