import { expect, test } from "vitest";
import { hTest, log10ZSquaredTail, zSquared } from "../../src/stats/pulsation.js";
import { expectWithin } from "../support/expect.js";
import { range, seeded } from "../support/streams.js";

test("N photons at one phase add 2N to Z² for each harmonic", () => {
  const histogram = new Float64Array(64);
  histogram[5] = 30;
  for (const [i, z2] of zSquared(histogram, 30, 4).entries()) expectWithin(z2, 60 * (i + 1), 1e-10, "Z²");
});

test("H takes the harmonics that gain more than their penalty of 4", () => {
  expect(hTest([10, 13, 25, 28])).toMatchObject({ h: 17, harmonics: 3 });
  expectWithin(hTest([5000]).log10FalseAlarmProbability, -2000 / Math.LN10, 1e-9, "dex");
});

// Upper critical values of chi-squared, as statistical tables give them.
test.each([
  [5.991, 1, 0.05],
  [13.277, 2, 0.01],
  [45.315, 10, 0.001],
])("Z² = %d with %i harmonics has a chance of %d", (z2, harmonics, chance) => {
  expectWithin(log10ZSquaredTail(z2, harmonics), Math.log10(chance), 2e-4, "dex");
});

test("synthetic noise exceeds an H as often as its false-alarm probability says", () => {
  const random = seeded(3);
  const chances = range(2000, () => {
    const histogram = new Float64Array(256);
    for (let i = 0; i < 100; i++) histogram[Math.floor(256 * random())]++;
    return hTest(zSquared(histogram, 100, 20)).falseAlarmProbability;
  });
  for (const level of [0.5, 0.1, 0.02]) {
    const threeSigma = 3 * Math.sqrt((level * (1 - level)) / 2000);
    expectWithin(chances.filter((chance) => chance < level).length / 2000, level, threeSigma, "fraction");
  }
});
