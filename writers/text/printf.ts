// C's %e, %f and %g. JavaScript rounds an exact tie away from zero, where C rounds it to even.

function signed(value: number, format: (magnitude: number) => string): string {
  if (Number.isNaN(value)) return "nan";
  const sign = value < 0 || Object.is(value, -0) ? "-" : "";
  return sign + (Number.isFinite(value) ? format(Math.abs(value)) : "inf");
}

/** A number with more binary places than this has too many digits to end in a tie. */
function mayTie(magnitude: number): boolean {
  return Number.isInteger(magnitude * 2 ** 30);
}

/** `digits` cut at `end`, if what is cut is exactly a half and what is left is even. */
function evenTie(digits: string, end: number): string | undefined {
  const kept = digits.slice(0, end).replace(/\.$/, "");
  return /^50*$/.test(digits.slice(end)) && /[02468]$/.test(kept) ? kept : undefined;
}

function mantissaAndPower(magnitude: number, places: number): [string, number] {
  if (mayTie(magnitude) && magnitude.toExponential(places + 1).includes("5e")) {
    const [digits, power] = magnitude.toExponential(100).split("e");
    const tie = evenTie(digits, places + 2);
    if (tie) return [tie, Number(power)];
  }
  const text = magnitude.toExponential(places);
  const at = text.indexOf("e");
  return [text.slice(0, at), Number(text.slice(at + 1))];
}

function withPower(mantissa: string, power: number): string {
  return `${mantissa}e${power < 0 ? "-" : "+"}${Math.abs(power) < 10 ? "0" : ""}${Math.abs(power)}`;
}

export function exponential(value: number, places: number): string {
  return signed(value, (magnitude) => withPower(...mantissaAndPower(magnitude, places)));
}

/** With six places. */
export function fixed(value: number): string {
  return signed(value, (magnitude) => {
    if (magnitude >= 1e21) return `${BigInt(magnitude)}.000000`;
    const digits = mayTie(magnitude) ? magnitude.toFixed(30) : "";
    return evenTie(digits, digits.length - 24) ?? magnitude.toFixed(6);
  });
}

/** With six significant digits. */
export function general(value: number): string {
  return signed(value, (magnitude) => {
    const [mantissa, power] = mantissaAndPower(magnitude, 5);
    return power < -4 || power > 5
      ? withPower(String(Number(mantissa)), power)
      : String(Number(`${mantissa}e${power}`));
  });
}
