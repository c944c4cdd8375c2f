import { argument, type Complex, modulus } from "../numerics/complex.js";
import type { PartialFraction, Region, SystemAnalysis } from "./analysis.js";

/** Nine significant digits. */
export function numberText(value: number): string {
  return String(Number(value.toPrecision(9)));
}

export function complexText([re, im]: Complex): string {
  return im === 0 ? numberText(re) : `${numberText(re)} ${signed(im)}i`;
}

function signed(value: number): string {
  return `${value < 0 ? "-" : "+"} ${numberText(Math.abs(value))}`;
}

export function regionText({ from, to }: Region, domain: "z" | "s"): string {
  const variable = domain === "z" ? "|z|" : "Re s";
  if (from === undefined) return to === undefined ? `the whole ${domain} plane` : `${variable} < ${numberText(to)}`;
  return to === undefined
    ? `${variable} > ${numberText(from)}`
    : `${numberText(from)} < ${variable} < ${numberText(to)}`;
}

/** The terms of the impulse response in real form, each with its sign. u is the unit step and δ the unit impulse. */
export function impulseResponseTerms({ domain, fractions, impulses }: SystemAnalysis): string[] {
  const impulse = (order: number): string => {
    if (domain === "s") return order === 0 ? "δ(t)" : `δ^(${order})(t)`;
    return order === 0 ? "δ[n]" : `δ[n ${signed(-order)}]`;
  };
  return [
    ...impulses.map(({ order, weight }) => `${signed(weight)} ${impulse(order)}`),
    ...fractions
      .filter(({ pole, residue }) => pole[1] >= 0 && modulus(residue) > 0)
      .map((each) => termOf(each, domain)),
  ];
}

/** A pole above the real axis stands for its conjugate too. */
function termOf({ pole, power, residue, side }: PartialFraction, domain: "z" | "s"): string {
  const paired = pole[1] > 0;
  let weight = (side === "right" ? 1 : -1) * (paired ? 2 * modulus(residue) : residue[0]);
  for (let k = 1; k < power; k++) weight /= k;
  const wave = (rate: number, variable: string): string =>
    paired ? `cos(${numberText(rate)} ${variable} ${signed(argument(residue))})` : "";
  const base = paired ? modulus(pole) : pole[0];
  const factors =
    domain === "z"
      ? [
          Array.from({ length: power - 1 }, (_, k) => `(n + ${k + 1})`).join(""),
          base < 0 ? `(${numberText(base)})^n` : `${numberText(base)}^n`,
          wave(argument(pole), "n"),
          side === "right" ? "u[n]" : "u[-n - 1]",
        ]
      : [
          power === 1 ? "" : power === 2 ? "t" : `t^${power - 1}`,
          pole[0] === 0 ? "" : `exp(${numberText(pole[0])} t)`,
          wave(pole[1], "t"),
          side === "right" ? "u(t)" : "u(-t)",
        ];
  return [signed(weight), ...factors.filter(Boolean)].join(" * ");
}
