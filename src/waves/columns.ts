export const STRAIN_COLUMNS = ["h_plus", "h_cross"] as const;

export const DYNAMICS_COLUMNS = [
  ...["quat_w", "quat_x", "quat_y", "quat_z"],
  "orbital_phase",
  ...["spin1_x", "spin1_y", "spin1_z"],
  ...["spin2_x", "spin2_y", "spin2_z"],
] as const;

/** h_2_2, or h_2_m2 for m = -2. */
export function modeColumn(l: number, m: number): string {
  return `h_${l}_${m < 0 ? "m" : ""}${Math.abs(m)}`;
}

export function modeOfColumn(name: string): { l: number; m: number } | undefined {
  const match = /^h_(\d)_(m?)(\d)$/.exec(name);
  return match ? { l: Number(match[1]), m: (match[2] ? -1 : 1) * Number(match[3]) } : undefined;
}

/** The tables that a surrogate's own numbers are given as. */
export const TIDY_NAMES = ["dynamics_nodes", "dynamics_fits", "mode_nodes", "mode_fits", "basis"] as const;
export type TidyName = (typeof TIDY_NAMES)[number];
