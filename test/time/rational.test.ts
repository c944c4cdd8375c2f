import fc from "fast-check";
import { expect, test } from "vitest";
import { UsageError } from "../../src/errors.js";
import { Rational } from "../../src/time/rational.js";

const big = fc.bigInt(-(10n ** 30n), 10n ** 30n);
const fraction = fc.tuple(big, fc.bigInt(1n, 10n ** 20n)).map(([p, q]) => Rational.of(p, q));
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });

test.each([
  ["0.1", 1n, 10n],
  ["1/4096", 1n, 4096n],
  ["2^-12", 1n, 4096n],
  ["2**(-12)", 1n, 4096n],
  ["-1.5D-3", -3n, 2000n],
  ["+.5e1", 5n, 1n],
  [" 6 / -4 ", -3n, 2n],
  ["56637.597474725421502", 28318798737362710751n, 500000000000000n],
])("%j is read exactly", (text, numerator, denominator) => {
  expect(Rational.from(text)).toMatchObject({ numerator, denominator });
});

test.each(["", ".", "e5", "1/0", "1/2/3", "0^-1", "NaN", "Infinity", "0x10", "1e9999", "1 2"])(
  "%j is not a number",
  (text) => {
    expect(() => Rational.from(text)).toThrow(UsageError);
  },
);

test("any text is read or refused without a crash, and what is read prints back to itself", () => {
  const text = fc.string({ unit: fc.constantFrom(..."0123456789.eD+-/^*() "), maxLength: 8 });
  fc.assert(
    fc.property(text, (given) => {
      const value = Rational.parse(given);
      if (value && String(value).length < 2000) expect(Rational.parse(String(value))).toEqual(value);
    }),
    { numRuns: 2000 },
  );
});

test("a fraction survives being printed", () => {
  fc.assert(fc.property(fraction, (value) => void expect(Rational.from(String(value))).toEqual(value)));
  expect([Rational.of(1n, 4096n), Rational.of(-1n, 3n)].map(String)).toEqual(["0.000244140625", "-1/3"]);
});

test("toNumber rounds as JavaScript's own parser does", () => {
  fc.assert(
    fc.property(big, fc.integer({ min: -200, max: 200 }), (digits, exponent) => {
      expect(Rational.from(`${digits}e${exponent}`).toNumber()).toBe(Number(`${digits}e${exponent}`));
    }),
  );
  expect(Rational.from("9007199254740993.000000000000000000000001").toNumber()).toBe(9007199254740994);
});

test("a double comes back from both its binary value and its decimal text", () => {
  fc.assert(
    fc.property(finite, (value) => {
      expect(Rational.fromDouble(value).toNumber()).toBe(value + 0);
      expect(Rational.from(value).toNumber()).toBe(value + 0);
    }),
  );
});

test("arithmetic undoes itself, and floor, ceil and round bracket the value", () => {
  fc.assert(
    fc.property(fraction, fraction, (a, b) => {
      expect(a.add(b).sub(b)).toEqual(a);
      if (b.sign) expect(a.mul(b).div(b)).toEqual(a);
      const { numerator: p, denominator: q } = a;
      expect(a.floor() * q <= p && p < (a.floor() + 1n) * q).toBe(true);
      expect((a.ceil() - 1n) * q < p && p <= a.ceil() * q).toBe(true);
      expect((2n * a.round() - 1n) * q <= 2n * p && 2n * p < (2n * a.round() + 1n) * q).toBe(true);
    }),
  );
});
