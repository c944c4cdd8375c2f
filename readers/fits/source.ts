import type { Correction, Source, TimeSystem } from "../../src/model/header.js";
import { baseName } from "../../src/names.js";
import { ephemerisName } from "../../src/timing/ephemeris.js";
import { parseAngleDeg } from "../../src/timing/sky.js";
import type { Keywords } from "./keywords.js";
import type { TimeRules } from "./time-keywords.js";

/** In order of trust. The last two say only where the telescope looked. */
const POSITION_SUFFIXES = ["_OBJ", "_TARG", "", "_PNT", "_NOM"];
const LASTING =
  /^(OBSERVER|ORIGIN|MISSION|FILTER|DETNAM|GRATING|OBS_MODE|READMODE|SUBMODE|EQUINOX|RADECSYS|RADESYS|(RA|DEC|ROLL|PA)_(PNT|NOM|TARG)|DEADC|DEADAPP|DTCOR|CHANTYPE|DETCHANS|PASS_VER|NDSKEYS|DS(TYP|UNI|VAL|REF)\d+)$/;

export function sourceOf(path: string, keywords: Keywords): Source {
  const lasting = keywords.names
    .filter((name) => LASTING.test(name))
    .flatMap((name) => {
      const value = keywords.plain(name);
      return value === undefined ? [] : [[name, value] as const];
    });
  return {
    file: baseName(path),
    object: keywords.text("OBJECT"),
    telescope: keywords.text("TELESCOP"),
    instrument: keywords.text("INSTRUME"),
    observationId: keywords.text("OBS_ID"),
    dataMode: keywords.text("DATAMODE"),
    position: positionOf(keywords),
    stampPlace: keywords.numberIfAny("TIMEPIXR"),
    ephemeris: ephemerisName(keywords.text("PLEPHEM") ?? ""),
    clock: {
      absoluteErrorS: keywords.numberIfAny("TIERABSO"),
      applied: keywords.flag("CLOCKAPP"),
      utcOffsetS: keywords.numberIfAny("UTCFINIT"),
    },
    keywords: Object.fromEntries(lasting),
  };
}

function positionOf(keywords: Keywords): Source["position"] {
  for (const suffix of POSITION_SUFFIXES) {
    const [ra, dec] = ["RA", "DEC"].map(
      (key) => keywords.numberIfAny(key + suffix) ?? keywords.text(key + suffix) ?? "",
    );
    const [raDeg, decDeg] = [
      parseAngleDeg(typeof ra === "number" && ra < 0 ? ra + 360 : ra, "ra"),
      parseAngleDeg(dec, "dec"),
    ];
    // Exactly (0, 0) is how an unknown position is written.
    if (raDeg === undefined || decDeg === undefined || (raDeg === 0 && decDeg === 0)) continue;
    return { raDeg, decDeg, keyword: `RA${suffix}`, pointing: suffix === "_PNT" || suffix === "_NOM" };
  }
  return undefined;
}

/** The scale and place, with the corrections that the file arrives with. */
export function timeSystemOf({ scale, place }: TimeRules, source: Source, keywords: Keywords): TimeSystem {
  const corrections: Correction[] = [];
  if (place === "barycenter" || place === "pulsar") {
    const used = source.position?.pointing ? undefined : source.position;
    corrections.push({
      kind: "barycenter",
      from: "input",
      ephemeris: source.ephemeris,
      raDeg: used?.raDeg,
      decDeg: used?.decDeg,
    });
  }
  if (keywords.flag("DEMODUL")) corrections.push({ kind: "binary", from: "input" });
  return { scale, place, corrections };
}
