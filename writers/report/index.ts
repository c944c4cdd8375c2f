import type { ReportFormat } from "../../src/report/formats.js";
import type { Report, ReportSection } from "../../src/report/model.js";
import { htmlReport } from "./html.js";
import { jupyterReport } from "./jupyter.js";
import { mathematicaReport } from "./mathematica.js";

const WRITERS: Readonly<Record<ReportFormat, (report: Report) => string>> = {
  html: htmlReport,
  ipynb: jupyterReport,
  nb: mathematicaReport,
};

/** The text of a report's file. */
export function renderReport(report: Report, format: ReportFormat): string {
  const shown = (sections: readonly ReportSection[]): ReportSection[] =>
    sections
      .map((section) => ({
        title: section.title,
        blocks: section.blocks.filter(
          ({ type, only }) =>
            (only?.includes(format) ?? true) &&
            (type !== "python" || format === "ipynb") &&
            (type !== "wolfram" || format === "nb"),
        ),
        sections: shown(section.sections ?? []),
      }))
      .filter(({ blocks, sections }) => blocks.length + sections.length > 0);
  return WRITERS[format]({ ...report, sections: shown(report.sections) });
}
