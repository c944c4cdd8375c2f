import type { Section } from "../section.js";

export const qualitySection: Section = {
  title: "Data quality",
  applies: () => false,
  blocks: () => [],
};
