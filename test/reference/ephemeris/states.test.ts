import { describe, test } from "vitest";
import { readEphemeris } from "../../../readers/spk/index.js";
import { gpsFromMjd, J2000_NS, toNs } from "../../../src/time/axis.js";
import { Rational } from "../../../src/time/rational.js";
import { referenceJson, referencePath } from "../../support/reference.js";
import { measure } from "../xray/support.js";

/** A double holds Neptune's distance to 1 mm. */
const POSITION_TOLERANCE_M = 0.005;
const VELOCITY_TOLERANCE_M_PER_S = 1e-8;
/** JPL prints its test points to 13 decimals. */
const TEST_POINT_TOLERANCE_AU = 1e-13;

describe.each(Object.entries(referenceJson("ephemeris/expected.json")))("%s", async (name, entry) => {
  const ephemeris = await readEphemeris(referencePath("ephemeris", name));

  test("states agree with jplephem", () => {
    const [positionsM, velocitiesMPerS] = [[], []];
    for (const { target, et_s: sinceS, position_km: km, velocity_km_s: kmPerS } of entry.states) {
      const exactS = Rational.fromDouble(sinceS);
      const state = ephemeris.state(target, J2000_NS + toNs(exactS.floor()), exactS.sub(exactS.floor()).toNumber());
      positionsM.push(...km.map((value, axis) => state.positionM[axis] - 1000 * value));
      velocitiesMPerS.push(...kmPerS.map((value, axis) => state.velocityMPerS[axis] - 1000 * value));
    }
    measure(`${name}, positions`, positionsM, POSITION_TOLERANCE_M, "m");
    measure(`${name}, velocities`, velocitiesMPerS, VELOCITY_TOLERANCE_M_PER_S, "m/s");
  });

  test.runIf(entry.jpl_test_points)("JPL's own test points", () => {
    const { au_km: auKm, points } = entry.jpl_test_points;
    const differences = points.map(({ jd_tdb: jd, target, centre, component, value }) => {
      const timeNs = toNs(gpsFromMjd(Rational.from(jd).sub("2400000.5")));
      const axis = "xyz".indexOf(/[xyz]/.exec(component)[0]);
      const [from, to] = [centre, target].map((body) => {
        const { positionM, velocityMPerS } = ephemeris.state(body, timeNs);
        return component.length === 1 ? positionM[axis] : velocityMPerS[axis] * 86_400;
      });
      return (to - from) / (1000 * auKm) - Number(value);
    });
    measure(`${name}, JPL's points`, differences, TEST_POINT_TOLERANCE_AU, "au or au/day");
  });
});
