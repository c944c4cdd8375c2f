// Series and tables in memory, for the detector stages.
import { seriesOf } from "../../readers/sampled.js";
import { Account } from "../../src/model/account.js";
import { sliceChunk } from "../../src/model/chunks.js";
import { stringColumn } from "../../src/model/columns.js";
import { Grid } from "../../src/time/grid.js";
import { Rational } from "../../src/time/rational.js";

export const DEG_PER_RAD = 180 / Math.PI;
export const wrapped = (angleRad) => Math.atan2(Math.sin(angleRad), Math.cos(angleRad));
export const peakOf = (values) => values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
export const worstOf = (ours, theirs) => peakOf(ours.map((value, i) => value - theirs[i]));

/** Each column is a function of the seconds since `start`. `runs` are [first sample, count]. */
export function series({ start, step, count, columns, units = {}, runs = [[0, count]], chunkRows, header }) {
  const grid = new Grid(Rational.from(start), Rational.from(step));
  const stepS = grid.step.toNumber();
  const timesS = runs.flatMap(([first, length]) => Array.from({ length }, (_, i) => (first + i) * stepS));
  const fields = Object.keys(columns).map((name) => ({ name, type: "float64", role: "mean", unit: units[name] }));
  async function* chunks() {
    const filled = fields.map(({ name }) => [name, { values: Float64Array.from(timesS, (t) => columns[name](t)) }]);
    yield { length: timesS.length, columns: Object.fromEntries(filled) };
  }
  const made = seriesOf({ path: "made.txt", fields, rows: timesS.length, chunks }, grid, runs, { chunkRows });
  return { ...made, header: { ...made.header, ...header } };
}

/** Each column is a list of text, bigints or numbers. */
export function table(given, chunkRows = 1000) {
  const typeOf = ([first]) => ({ string: "string", bigint: "int64", number: "float64" })[typeof first];
  const build = {
    string: stringColumn,
    int64: (all) => ({ values: BigInt64Array.from(all) }),
    float64: (all) => ({ values: Float64Array.from(all) }),
  };
  const fields = Object.entries(given).map(([name, values]) => ({ name, type: typeOf(values) }));
  const columns = Object.fromEntries(fields.map(({ name, type }) => [name, build[type](given[name])]));
  const { length } = Object.values(given)[0];
  const account = new Account();
  async function* chunks() {
    account.read(length);
    for (let from = 0; from < length; from += chunkRows)
      yield sliceChunk({ columns }, from, Math.min(length, from + chunkRows));
  }
  return { kind: "table", header: { fields, source: { file: "made.csv" }, history: [] }, account, chunks: chunks() };
}

/** The least χ² of arrival times over the sphere, by a search that shares nothing with the solver. */
export function searchedChiSquared(positionsM, sigmasS, speed, timesS) {
  const at = (azimuth, tilt) => {
    const n = [Math.cos(tilt) * Math.cos(azimuth), Math.cos(tilt) * Math.sin(azimuth), Math.sin(tilt)];
    const left = timesS.map(
      (t, i) => t - timesS[0] - n.reduce((sum, each, k) => sum + (each * positionsM[i][k]) / speed, 0),
    );
    const mean =
      left.reduce((sum, t, i) => sum + t / sigmasS[i] ** 2, 0) / sigmasS.reduce((sum, s) => sum + s ** -2, 0);
    return left.reduce((sum, t, i) => sum + ((t - mean) / sigmasS[i]) ** 2, 0);
  };
  let best = [at(0, 0), 0, 0];
  for (let reach = 4, points = 30; reach > 1e-8; reach /= 2, points = 4) {
    const [, azimuth, tilt] = best;
    for (let i = -points; i <= points; i++) {
      for (let j = -points; j <= points; j++) {
        const trial = [azimuth + (reach * i) / points, tilt + (reach * j) / points];
        if (at(...trial) < best[0]) best = [at(...trial), ...trial];
      }
    }
  }
  return best[0];
}
