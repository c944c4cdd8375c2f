import fc from "fast-check";
import { test } from "vitest";
import { readEphemeris } from "../../readers/spk/index.js";
import { antennaPattern, delayFromGeocenterS, siderealTimeRad } from "../../src/detectors/antenna.js";
import { fromEcliptic, fromGalactic, fromHorizon } from "../../src/detectors/coordinates.js";
import { curveOf, toBarycenterS } from "../../src/detectors/curves.js";
import { detectorOf } from "../../src/stages/detectors/index.js";
import { separationArcsec } from "../../src/timing/sky.js";
import astropy from "../fixtures/detector-astropy.json" with { type: "json" };
import { expectWithin } from "../support/expect.js";
import { DEG_PER_RAD, worstOf, wrapped } from "./support.js";

const GPS_NS = 1_400_000_000_250_000_000n;

test("sidereal time, patterns and delay are those of LAL 7.7.1", () => {
  expectWithin(wrapped(siderealTimeRad(1126259462391000000n) - 36137.05523398713), 0, 5e-9, "radians");
  const [site, position, gpsNs] = [
    detectorOf("lho"),
    { raDeg: 1.4653 * DEG_PER_RAD, decDeg: -1.2095 * DEG_PER_RAD },
    630720013n * 10n ** 9n,
  ];
  const { plus, cross } = antennaPattern(site, position, 0.1, gpsNs);
  expectWithin(worstOf([plus, cross], [0.7340314456788153, 0.2283951252581103]), 0, 5e-9);
  expectWithin(delayFromGeocenterS(site, position, gpsNs), 0.015556857299682939, 1e-10, "seconds");
});

// Astropy has the frame bias of 0.02″, which the catalog definitions leave out.
test.each([
  ["ecliptic", fromEcliptic],
  ["galactic", fromGalactic],
])("%s positions are astropy's", (name, convert) => {
  for (const [longitude, latitude, raDeg, decDeg] of astropy[name]) {
    expectWithin(separationArcsec(convert(longitude, latitude), { raDeg, decDeg }, 0n), 0, 0.05, "arcseconds");
  }
});

test("a site with arms east and north has the textbook pattern in horizon coordinates", () => {
  const degrees = (most) => fc.integer({ min: -most, max: most });
  const property = fc.property(
    degrees(180),
    degrees(89),
    degrees(180),
    degrees(89),
    (longitudeDeg, latitudeDeg, azimuth, altitude) => {
      const site = detectorOf({ name: "X1", longitudeDeg, latitudeDeg, xArmAzimuthDeg: 90, yArmAzimuthDeg: 0 });
      const { plus, cross } = antennaPattern(site, fromHorizon(azimuth, altitude, site, GPS_NS), 0.4, GPS_NS);
      const [up, twice] = [Math.sin(altitude / DEG_PER_RAD), (2 * azimuth) / DEG_PER_RAD];
      expectWithin(
        Math.hypot(plus, cross),
        Math.hypot(((1 + up * up) / 2) * Math.cos(twice), up * Math.sin(twice)),
        1e-12,
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("azimuth runs from north toward east", () => {
  const site = detectorOf({ name: "X1", longitudeDeg: 10, latitudeDeg: 0, xArmAzimuthDeg: 90, yArmAzimuthDeg: 0 });
  const meridianDeg = siderealTimeRad(GPS_NS) * DEG_PER_RAD + 10;
  const apart = (seen, raDeg, decDeg) => separationArcsec(fromHorizon(...seen, site, GPS_NS), { raDeg, decDeg }, 0n);
  expectWithin(apart([90, 0], meridianDeg + 90, 0) + apart([0, 60], meridianDeg, 30), 0, 1e-6, "arcseconds");
});

test("the default delay is within 0.1 ns of the full calculation, across a leap second too", async () => {
  const exact = toBarycenterS(detectorOf("L1"), { raDeg: 245, decDeg: -15.6 }, await readEphemeris());
  const curve = curveOf(exact);
  for (let i = -40; i <= 40; i++) {
    const gpsNs = 1_167_264_017_500_000_000n + BigInt(i ** 3) * 612_345_678n;
    expectWithin(curve.at(gpsNs), exact(gpsNs), 1e-10, "seconds");
  }
});
