/** Each is also the extension of its file. */
export const REPORT_FORMATS = ["html", "ipynb", "nb"] as const;
export type ReportFormat = (typeof REPORT_FORMATS)[number];
