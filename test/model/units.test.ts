import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { multiplyUnits, powerOfUnit, sameUnit, Unit } from "../../src/model/units.js";

describe("units", () => {
  it.each([
    ["count s^-1/2 10^-3 m", "10^-3 m s^-1/2 count"],
    ["count/s", "s^-1 count"],
    ["erg/cm**2/s", "s^-1 cm^-2 erg"],
    ["erg s-1 cm-2", "s^-1 cm^-2 erg"],
    ["1e-17 erg / (s cm2)", "10^-17 s^-1 cm^-2 erg"],
    ["strain^2/Hz", "strain^2 Hz^-1"],
    ["1 / Hz(1/2)", "Hz^-1/2"],
    ["m/sqrt(Hz)", "m Hz^-1/2"],
    ["e-/s", "s^-1 e-"],
    ["BJD - 2457000, days", "[BJD - 2457000, days]"],
    ["", ""],
  ])("reads %j as %j", (text, expected) => {
    expect(Unit.parse(text).toString()).toBe(expected);
  });

  it("multiplies, raises and compares", () => {
    expect(multiplyUnits("count/s", "s")).toBe("count");
    expect(multiplyUnits("Hz", "s")).toBeUndefined();
    expect(multiplyUnits(undefined, "keV")).toBe("keV");
    expect(powerOfUnit("10^-4 strain^2 s", 0.5)).toBe("10^-2 s^1/2 strain");
    expect(sameUnit("Hz", "s^-1")).toBe(true);
    expect(sameUnit("V A", "W")).toBe(true);
    expect(sameUnit("keV", "eV")).toBe(false);
    expect(sameUnit("10^3 m", "m")).toBe(false);
  });

  it("reads back what it writes, and a unit over itself is dimensionless", () => {
    const text = fc.string({ unit: fc.constantFrom(..."ms ^*/()-1023.[]", "Hz", "keV", "sqrt") });
    const property = fc.property(text, (each) => {
      const unit = Unit.parse(each);
      expect(Unit.parse(unit.toString()).equals(unit)).toBe(true);
      expect(unit.mul(unit.pow(-1)).toString()).toBe("");
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});
