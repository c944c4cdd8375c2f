import { countBelow } from "../numerics/search.js";
import type { Fit, FitPoint } from "./fit.js";
import { entryOfNode, type SurrogateTable } from "./table.js";

/** A state holds the co-precessing frame's quaternion, the orbital phase, and both spins in that frame. */
const STATE_SIZE = 11;
export const PHASE = 4;
export const SPIN_A = 5;
export const SPIN_B = 8;

/** The two points of Gauss-Legendre quadrature on [0, 1], which is exact for cubics. */
const GAUSS_POINTS = [0.5 - Math.sqrt(3) / 6, 0.5 + Math.sqrt(3) / 6];

/** The weight of `times[first + k]` in the cubic through four times from `first` on, at `time`. */
function cubicWeight(times: Float64Array, first: number, k: number, time: number): number {
  let weight = 1;
  for (let other = first; other < first + 4; other++) {
    if (other !== first + k) weight *= (time - times[other]) / (times[first + k] - times[other]);
  }
  return weight;
}

function addScaled(state: Float64Array, factor: number, rates: Float64Array): Float64Array {
  for (let i = 0; i < STATE_SIZE; i++) state[i] += factor * rates[i];
  return state;
}

/** Scales the quaternion to length 1 and the spins to their own lengths, in place. */
function normalize(state: Float64Array, spinA: number, spinB: number): void {
  rescale(state, 0, PHASE, 1);
  rescale(state, SPIN_A, SPIN_B, spinA);
  rescale(state, SPIN_B, STATE_SIZE, spinB);
}

function rescale(state: Float64Array, from: number, to: number, length: number): void {
  let squares = 0;
  for (let i = from; i < to; i++) squares += state[i] * state[i];
  const factor = squares === 0 ? 0 : length / Math.sqrt(squares);
  for (let i = from; i < to; i++) state[i] *= factor;
}

/** The equations of motion of one binary, and their solution at the nodes. */
export class Motion {
  /** Small typed arrays are costly to make, so the states at the nodes, and their rates, are rows of these. */
  private readonly states: Float64Array;
  private readonly rates: Float64Array;
  private readonly state = new Float64Array(STATE_SIZE);
  private readonly rate = new Float64Array(STATE_SIZE);

  constructor(
    private readonly table: SurrogateTable,
    private readonly timesM: Float64Array,
    private readonly point: FitPoint,
    private readonly spinA: number,
    private readonly spinB: number,
  ) {
    this.states = new Float64Array(timesM.length * STATE_SIZE);
    this.rates = new Float64Array(timesM.length * STATE_SIZE);
  }

  /** Each component of the state at every node, given the state at one time. */
  solve(startM: number, start: Float64Array): Float64Array[] {
    const { timesM, states } = this;
    const after = Math.min(Math.max(countBelow(timesM, startM), 1), timesM.length - 1);
    const nearest = startM - timesM[after - 1] < timesM[after] - startM ? after - 1 : after;
    this.keep(nearest, addScaled(start.slice(), timesM[nearest] - startM, this.ratesBetween(startM, start)));

    const way = nearest < 3 ? 1 : -1;
    for (let step = 0; step < 3; step++) this.rungeKutta(nearest + way * step, way, nearest === 0);
    const first = Math.min(nearest, nearest + 3 * way);
    for (let node = first + 3; node < timesM.length - 1; node++) this.adamsBashforth(node, 1);
    for (let node = first; node > 0; node--) this.adamsBashforth(node, -1);

    return Array.from({ length: STATE_SIZE }, (_, component) => {
      const values = new Float64Array(timesM.length);
      for (let node = 0; node < values.length; node++) values[node] = states[node * STATE_SIZE + component];
      return values;
    });
  }

  private keep(node: number, state: Float64Array): void {
    normalize(state, this.spinA, this.spinB);
    this.states.set(state, node * STATE_SIZE);
    this.rates.set(this.ratesFrom(this.table.dynamicsFits[entryOfNode(node)], state, this.rate), node * STATE_SIZE);
  }

  private rungeKutta(node: number, way: number, halfNodes: boolean): void {
    const { timesM, table } = this;
    const step = timesM[node + way] - timesM[node];
    const state = this.states.slice(node * STATE_SIZE, (node + 1) * STATE_SIZE);
    const midway = (at: Float64Array): Float64Array =>
      halfNodes
        ? this.ratesFrom(table.dynamicsFits[2 * node + 1], at)
        : this.ratesBetween((timesM[node] + timesM[node + way]) / 2, at);
    const k1 = this.rates.slice(node * STATE_SIZE, (node + 1) * STATE_SIZE);
    const k2 = midway(addScaled(state.slice(), step / 2, k1));
    const k3 = midway(addScaled(state.slice(), step / 2, k2));
    const k4 = this.ratesFrom(table.dynamicsFits[entryOfNode(node + way)], addScaled(state.slice(), step, k3));
    const sum = k1.map((_, i) => k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    this.keep(node + way, addScaled(state, step / 6, sum));
  }

  /** Integrates the cubic through the rates at this node and the three behind it, up to the next. */
  private adamsBashforth(node: number, way: number): void {
    const { timesM, states, rates, state } = this;
    const first = way > 0 ? node - 3 : node;
    const step = timesM[node + way] - timesM[node];
    // Times are taken from this node's, so that the quadrature points are not rounded at the size of the time.
    const offsets = this.rate;
    for (let k = 0; k < 4; k++) offsets[k] = timesM[first + k] - timesM[node];
    state.fill(0);
    for (let k = 0; k < 4; k++) {
      const sum =
        cubicWeight(offsets, 0, k, step * GAUSS_POINTS[0]) + cubicWeight(offsets, 0, k, step * GAUSS_POINTS[1]);
      for (let i = 0; i < STATE_SIZE; i++) state[i] += sum * rates[(first + k) * STATE_SIZE + i];
    }
    for (let i = 0; i < STATE_SIZE; i++) state[i] = states[node * STATE_SIZE + i] + (step / 2) * state[i];
    this.keep(node + way, state);
  }

  /** The rates of one state by the fits of the four nodes around a time, interpolated to it. */
  private ratesBetween(timeM: number, state: Float64Array): Float64Array {
    const { timesM, table } = this;
    const first = Math.min(Math.max(countBelow(timesM, timeM) - 2, 0), timesM.length - 4);
    const sum = new Float64Array(STATE_SIZE);
    for (let k = 0; k < 4; k++) {
      const rates = this.ratesFrom(table.dynamicsFits[entryOfNode(first + k)], state, this.rate);
      addScaled(sum, cubicWeight(timesM, first, k, timeM), rates);
    }
    return sum;
  }

  /** The fits work in the co-orbital frame, which is the co-precessing one turned by the orbital phase. */
  private ratesFrom(
    fits: readonly Fit[],
    state: Float64Array,
    rates: Float64Array = new Float64Array(STATE_SIZE),
  ): Float64Array {
    const { point } = this;
    const cos = Math.cos(state[PHASE]);
    const sin = Math.sin(state[PHASE]);
    point.setSpins(state, SPIN_A, cos, sin);
    rates[PHASE] = point.value(fits[0]);

    const turnX = point.value(fits[1]);
    const turnY = point.value(fits[2]);
    const halfX = (turnX * cos - turnY * sin) / 2;
    const halfY = (turnX * sin + turnY * cos) / 2;
    rates[0] = -state[1] * halfX - state[2] * halfY;
    rates[1] = state[0] * halfX - state[3] * halfY;
    rates[2] = state[3] * halfX + state[0] * halfY;
    rates[3] = state[1] * halfY - state[2] * halfX;

    for (let at = SPIN_A, fit = 3; at < STATE_SIZE; at += 3, fit += 3) {
      const x = point.value(fits[fit]);
      const y = point.value(fits[fit + 1]);
      rates[at] = x * cos - y * sin;
      rates[at + 1] = x * sin + y * cos;
      rates[at + 2] = point.value(fits[fit + 2]);
    }
    return rates;
  }
}
