import type { Section } from "../../section.js";
import { rankSection } from "./rank.js";
import { trainSection } from "./train.js";

export const RANKING_SECTIONS: readonly Section[] = [trainSection, rankSection];
