import { readRankingModels } from "../../readers/hdf5/ranking-models.js";
import { Random } from "../../scripts/synthetic/random.js";
import { noiseTrigger, writeDtdphi, writeInstrumentTable } from "../../scripts/synthetic/ranking.js";
import { Binning } from "../../src/ranking/binning.js";
import { Histogram } from "../../src/ranking/histogram.js";
import { RankingStatistic } from "../../src/ranking/statistic.js";
import { fileWith } from "../support/files.js";
import { range } from "../support/streams.js";

export const START_S = 1_200_000_000;
export const NETWORK = ["H1", "L1", "V1"];

/** On coarse bins: 1000 s with 500 triggers and a horizon of 100 Mpc in each instrument, and two templates. */
export function smallStatistic({ seed = 1, startS = START_S, ...settings } = {}) {
  const statistic = RankingStatistic.empty({ instruments: NETWORK, templateIds: [0, 1], ...settings });
  const { signal, noise, zeroLag } = statistic;
  const axes = [new Binning("atanlogbins", 2.6, 26, 50), new Binning("atanlogbins", 0.001, 0.2, 30)];
  for (const { histograms } of [signal, noise, zeroLag]) {
    for (const name of histograms.keys()) histograms.set(name, new Histogram(...axes));
  }
  const random = new Random(seed);
  for (const name of signal.instruments) {
    for (const { snr, chiSqOverSnrSq } of range(500, () => noiseTrigger(random)))
      noise.count(name, 0, snr, chiSqOverSnrSq);
    noise.triggerRates(name).add([[startS, startS + 1000, 500]]);
    signal.horizons(name).add([
      [startS, 100],
      [startS + 1000, 100],
    ]);
  }
  signal.addSignalModel();
  noise.addNoiseModel(10);
  return statistic;
}

export async function modelsOf(instruments = NETWORK) {
  const paths = { dtdphi: fileWith("", "dtdphi.h5"), pInstruments: fileWith("", "p.h5") };
  await writeDtdphi(paths.dtdphi, instruments, 500);
  await writeInstrumentTable(paths.pInstruments, instruments);
  return readRankingModels(paths);
}

export const candidateOf = (triggers, timeS = START_S + 500, instruments = NETWORK) => ({
  templateId: 1,
  segments: Object.fromEntries(instruments.map((name) => [name, [timeS - 10, timeS]])),
  triggers: Object.fromEntries(triggers.map((trigger, k) => [instruments[k], trigger])),
});
