const OTHER_NAMES: Readonly<Record<string, string>> = {
  XTE: "RXTE",
  GLAST: "FERMI",
  AXAF: "CHANDRA",
  XMMNEWTON: "XMM",
};

/** One name for a spacecraft, whichever of its names TELESCOP holds. */
export function missionOf(telescope: string | undefined): string | undefined {
  const name = telescope?.toUpperCase().replace(/[^A-Z0-9]/g, "");
  return name ? (OTHER_NAMES[name] ?? name) : undefined;
}
