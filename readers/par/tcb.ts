import { DAY_S } from "../../src/time/axis.js";
import { Rational } from "../../src/time/rational.js";

// Irwin and Fukushima (1999). TCB par files come from TEMPO2, which relates the two scales with these values.
const TCB_PER_TDB = Rational.from("1.55051979176e-8").add(1);
const ORIGIN_MJD = Rational.from("43144.0003725");
export const TDB_MINUS_TCB_AT_ORIGIN_S: Rational = Rational.from("-65.564518e-6");

export function tdbMjdFromTcb(mjd: Rational): Rational {
  return mjd.sub(ORIGIN_MJD).div(TCB_PER_TDB).add(ORIGIN_MJD).add(TDB_MINUS_TCB_AT_ORIGIN_S.div(DAY_S));
}

/** A quantity whose unit is time to the power `timePower`. */
export function tdbValueFromTcb(value: Rational, timePower: number): Rational {
  const power = BigInt(Math.abs(timePower));
  const factor = Rational.of(TCB_PER_TDB.numerator ** power, TCB_PER_TDB.denominator ** power);
  return timePower < 0 ? value.mul(factor) : value.div(factor);
}
