import { expect, test } from "vitest";
import { antennaPattern, delayFromGeocenterS, siderealTimeRad } from "../../../src/detectors/antenna.js";
import { geodeticOf } from "../../../src/detectors/sites.js";
import { detectorOf } from "../../../src/stages/detectors/index.js";
import { DEG_PER_RAD, worstOf, wrapped } from "../../detectors/support.js";
import { expectWithin } from "../../support/expect.js";
import { detectorJson, nsOf } from "./support.js";

const { gmst, rows } = detectorJson("antenna.json");

test.each(Object.entries(detectorJson("sites.json")))("%s, by name and from its survey", (name, site) => {
  const named = detectorOf(name);
  expect(named.positionM).toEqual(site.location);
  expectWithin(worstOf(named.response.flat(), site.response.flat()), 0, 1e-10, "response");

  const angles = ["longitude", "latitude", "xArmAzimuth", "yArmAzimuth", "xArmAltitude", "yArmAltitude"];
  const degrees = Object.fromEntries(angles.map((key) => [`${key}Deg`, site[key] * DEG_PER_RAD]));
  const surveyed = detectorOf({ name: "X1", elevationM: site.elevation, ...degrees });
  expectWithin(worstOf(surveyed.positionM, site.location), 0, 0.01, "meters");
  // The azimuths are in single precision, which is good to 2.4e-7 rad.
  expectWithin(worstOf(surveyed.response.flat(), site.response.flat()), 0, 3e-7, "response from angles");
  expectWithin(worstOf(geodeticOf(site.location), [site.longitude, site.latitude]), 0, 2e-9, "radians");
});

test.each(gmst)("sidereal time at $gps", ({ gps, gmst }) => {
  expectWithin(wrapped(siderealTimeRad(nsOf(gps)) - gmst), 0, 5e-9, "radians");
});

test("antenna patterns and delays", () => {
  expect(rows.length).toBeGreaterThan(0);
  for (const row of rows) {
    const [site, seconds, nanoseconds, ra, dec, psi, plus, cross, delayS] = row;
    const [position, gpsNs] = [{ raDeg: ra * DEG_PER_RAD, decDeg: dec * DEG_PER_RAD }, nsOf([seconds, nanoseconds])];
    const pattern = antennaPattern(detectorOf(site), position, psi, gpsNs);
    expectWithin(worstOf([pattern.plus, pattern.cross], [plus, cross]), 0, 5e-9, `F of ${row}`);
    expectWithin(delayFromGeocenterS(detectorOf(site), position, gpsNs), delayS, 5e-9 * 0.0213, `seconds of ${row}`);
  }
});
