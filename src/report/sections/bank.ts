import type { Section } from "../section.js";

export const bankSection: Section = {
  title: "Template bank",
  applies: () => false,
  blocks: () => [],
};
