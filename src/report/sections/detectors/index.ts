import type { Section } from "../../section.js";
import { injectionSection } from "./injection.js";
import { pulsarFitSection } from "./pulsar-fit.js";
import { responseSection } from "./response.js";
import { skySection } from "./sky.js";

export const DETECTOR_SECTIONS: readonly Section[] = [pulsarFitSection, skySection, responseSection, injectionSection];
