/** Each is also the extension of its file. */
export const REPORT_FORMATS = ["html", "ipynb", "nb"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];

export function reportName(format: ReportFormat): string {
  return `report.${format}`;
}
