import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { chiSquaredTail, normalTail, studentTails } from "../../src/stats/distributions.js";
import * as exported from "../../src/stats/index.js";
import { kolmogorovTail } from "../../src/stats/kolmogorov.js";
import { expectWithin } from "../support/expect.js";
import { sum } from "../support/streams.js";

const RELATIVE_TOLERANCE = 1e-9;
const { samples, cases } = JSON.parse(readFileSync(new URL("../fixtures/stats.json", import.meta.url), "utf8"));
const functions = { ...exported, chiSquaredTail, studentTails, kolmogorovTail };
const mean = (values) => sum(values) / values.length;
const CALLBACKS = {
  mean,
  median: (values) => exported.quantiles(values, [0.5])[0],
  normalCdf: (z) => normalTail(-z),
  difference: (a, b) => mean(a) - mean(b),
  tilt: (values) => sum(values.map((value, i) => value * i)),
};

const resolve = (given) =>
  Array.isArray(given)
    ? given.map(resolve)
    : typeof given === "string"
      ? (CALLBACKS[given] ?? samples[given.slice(1)])
      : given;

function expectAgreement(actual, expected, label) {
  if (typeof expected === "number")
    return expectWithin(actual, expected, RELATIVE_TOLERANCE * Math.abs(expected), label);
  if (Array.isArray(expected)) expect(actual, label).toHaveLength(expected.length);
  for (const key of Object.keys(expected)) expectAgreement(actual[key], expected[key], `${label} ${key}`);
}

test.each(cases.map(([name, given, answer]) => [name, JSON.stringify(given).slice(0, 50), given, answer]))(
  "%s of %s agrees with the oracle",
  (name, _, given, answer) => expectAgreement(functions[name](...resolve(given)), answer, name),
);

test("every exported statistic has a case", () => {
  expect(cases.map(([name]) => name)).toEqual(expect.arrayContaining(Object.keys(exported)));
});
