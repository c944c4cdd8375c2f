// Declares the tests for what scripts/make-signal-fixtures.py prints.
import { expect, test } from "vitest";
import { analyzeSystem, impulseResponseAt } from "../../src/signal/analysis.js";
import { designFilter } from "../../src/signal/design.js";
import { frequencyResponse } from "../../src/signal/filter-record.js";
import * as signalStages from "../../src/stages/signal/index.js";
import { range } from "../support/streams.js";
import { COMPLEX, cell, drain, noise, series, worst } from "./support.js";

const STAGES = { ...signalStages };
const SHARE_OF_PEAK = 1e-9;

function expectAgreement(flat, { length, peak, stride, parts }) {
  expect(flat).toHaveLength(length * parts.length);
  for (const [part, expected] of parts.entries()) {
    const actual = cell(cell(flat, parts.length, part), stride, 0);
    expect(worst(actual, expected) / peak).toBeLessThanOrEqual(SHARE_OF_PEAK);
  }
}

const named = (cases) =>
  cases.map((each) => {
    const words = [each.stage, each.analog && "analog", each.complex && "complex", JSON.stringify(each.options)];
    return [words.filter(Boolean).join(" ").slice(0, 150), each];
  });

export function testAgainstScipy({ rateHz, length, designs, stages, systems }) {
  test.each(named(designs))("design %s", (_, { options, analog, poles, response }) => {
    const filter = designFilter(options, analog ? undefined : rateHz);
    expect(filter.poles).toHaveLength(poles);
    if (!response) return;
    const { magnitude, phaseRad } = frequencyResponse(
      filter,
      range(200, (i) => 3 + (497 * i) / 199),
    );
    expectAgreement(
      magnitude.flatMap((size, i) => [size * Math.cos(phaseRad[i]), size * Math.sin(phaseRad[i])]),
      response,
    );
  });

  const [real, other] = [noise(1, length), noise(2, length)];
  const step = `1/${rateHz}`;
  test.each(named(stages))("%s", async (_, { stage, options, complex, expected }) => {
    const input = complex
      ? series(
          real.flatMap((re, i) => [re, other[i]]),
          { step, field: COMPLEX },
        )
      : series(real, { step });
    const second = options.series && { series: series(other, { step }) };
    const result = await drain(STAGES[stage]({ ...options, ...second })(input));
    expectAgreement(result.value ?? result.power ?? result.correlation, expected);
  });

  test.each(named(systems))("system %s", (_, { options, step, impulse, delay }) => {
    const filter = designFilter(options);
    const analysis = analyzeSystem(filter);
    expectAgreement(
      range(impulse.length, (n) => impulseResponseAt(analysis, n * step)),
      impulse,
    );
    if (delay)
      expectAgreement(
        frequencyResponse(
          filter,
          range(50, (i) => 0.01 + (0.48 * i) / 49),
        ).groupDelayS,
        delay,
      );
  });
}
