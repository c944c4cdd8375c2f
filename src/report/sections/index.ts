import type { Section } from "../section.js";
import { bankSection } from "./bank.js";
import { qualitySection } from "./quality.js";

/** In the order in which a product shows them. */
export const SECTIONS: readonly Section[] = [qualitySection, bankSection];
