import { InputError } from "../errors.js";
import type { FitPoint } from "./fit.js";
import { PHASE, SPIN_A } from "./motion.js";
import type { Mode } from "./rotation.js";
import type { Scratch } from "./scratch.js";
import { MOST_L, type Piece, type SurrogateTable } from "./table.js";

export type ModeNumbers = readonly [l: number, m: number];

/** The pieces of the chosen co-orbital modes. Choosing either sign of m chooses both. */
export function choosePieces({ pieces }: SurrogateTable, modes: readonly ModeNumbers[] | undefined): readonly Piece[] {
  if (!modes) return pieces;
  if (modes.length === 0) throw new InputError("no mode is chosen", { fix: "Name one, or leave `modes` out for all." });
  for (const [l, m] of modes) {
    if (pieces.some((piece) => piece.l === l && piece.m === Math.abs(m))) continue;
    throw new InputError(`there is no mode (${l}, ${m})`, { fix: `Give l from 2 to ${MOST_L}, and m from -l to l.` });
  }
  return pieces.filter((piece) => modes.some(([l, m]) => piece.l === l && piece.m === Math.abs(m)));
}

function addScaled(sum: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * values[i];
}

/** The co-orbital modes of those pieces on the table's times, given each component of the state there. */
export function coorbitalModes(
  pieces: readonly Piece[],
  point: FitPoint,
  state: readonly Float64Array[],
  scratch: Scratch,
): Mode[] {
  const spins = new Float64Array(6);
  const modes: Mode[] = [];
  function modeOf(l: number, m: number): Mode {
    const known = modes.find((mode) => mode.l === l && mode.m === m);
    return known ?? modes[modes.push({ l, m, ...scratch.curve() }) - 1];
  }
  for (const { l, m, part, nodes } of pieces) {
    const side = part === "real" || part.startsWith("Re") ? "re" : "im";
    // Until they are mixed below, -m holds the "+" pieces and m the "-" pieces.
    const sum = modeOf(l, part.endsWith("+") ? -m : m)[side];
    for (const { timeIndex, fit, basis } of nodes) {
      for (let i = 0; i < spins.length; i++) spins[i] = state[SPIN_A + i][timeIndex];
      point.setSpins(spins, 0, Math.cos(state[PHASE][timeIndex]), Math.sin(state[PHASE][timeIndex]));
      addScaled(sum, point.value(fit), basis);
    }
  }
  for (const mode of modes) if (mode.m > 0) mix(modeOf(mode.l, -mode.m), mode);
  return modes;
}

/** Turns P and S into P + S and the conjugate of P - S. */
function mix({ re: plusRe, im: plusIm }: Mode, { re: minusRe, im: minusIm }: Mode): void {
  for (let i = 0; i < plusRe.length; i++) {
    const re = minusRe[i];
    const im = minusIm[i];
    minusRe[i] = plusRe[i] - re;
    minusIm[i] = im - plusIm[i];
    plusRe[i] += re;
    plusIm[i] += im;
  }
}
