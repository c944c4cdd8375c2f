/** Hues that stay apart under the common kinds of color blindness, for a light and for a dark page. */
export const LIGHT = ["#1f62b0", "#d1560f", "#128766", "#a8479b", "#8a6d00", "#2b93b8"] as const;
export const DARK = ["#6fb1ff", "#ff9a57", "#45cda3", "#e592d9", "#e0c04d", "#7fd8f0"] as const;
const MUTED = "#868e99";

/** Five stops of viridis. */
const RAMP = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
export const LEVELS = 48;

export type Color = number | "muted";

export function lightColor(color: Color): string {
  return color === "muted" ? MUTED : LIGHT[color % LIGHT.length];
}

/** The color of one of the LEVELS of a heat map. */
export function rampColor(level: number): string {
  const place = (level / (LEVELS - 1)) * (RAMP.length - 1);
  const stop = Math.min(RAMP.length - 2, Math.floor(place));
  const parts = RAMP[stop].map((low, i) => Math.round(low + (RAMP[stop + 1][i] - low) * (place - stop)));
  return `#${parts.map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}
