import type { Section } from "../section.js";
import { bankSection } from "./bank.js";
import { correctionSection } from "./correction.js";
import { DETECTOR_SECTIONS } from "./detectors/index.js";
import { energySection } from "./energy.js";
import { filterSection } from "./filter.js";
import { goodTimeSection } from "./good-time.js";
import { lightCurveSection } from "./light-curve.js";
import { profileSection } from "./profile.js";
import { qualitySection } from "./quality.js";
import { RANKING_SECTIONS } from "./ranking/index.js";
import { rowsSection } from "./rows.js";
import { searchSection } from "./search.js";
import { signalSection } from "./signal.js";
import { dynamicSection, spectrumSection } from "./spectrum.js";
import { waveformSection } from "./waveform.js";

/** A computed waveform has a section of its own, and no noise or gaps to describe. */
function forMeasured(section: Section): Section {
  return { ...section, applies: (product) => section.applies(product) && !waveformSection.applies(product) };
}

/** In the order in which a product shows them. */
export const SECTIONS: readonly Section[] = [
  profileSection,
  searchSection,
  ...DETECTOR_SECTIONS,
  waveformSection,
  lightCurveSection,
  forMeasured(signalSection),
  spectrumSection,
  dynamicSection,
  energySection,
  ...RANKING_SECTIONS,
  rowsSection,
  forMeasured(qualitySection),
  bankSection,
  filterSection,
  forMeasured(goodTimeSection),
  correctionSection,
];
