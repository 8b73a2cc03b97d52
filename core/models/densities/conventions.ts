/** What people call a spectral density. */

/** From each convention to our J(w) / w. */
export const CONVENTIONS = {
  j: (value: number, w: number): number => value / w,
  "j-over-w": (value: number): number => value,
  "j-over-pi": (value: number, w: number): number => (Math.PI * value) / w,
  "huang-rhys-density": (value: number, w: number): number => Math.PI * w * value,
};

export const CONVENTION_NAMES = Object.keys(CONVENTIONS) as (keyof typeof CONVENTIONS)[];

export const CONVENTION_HELP =
  "J, whose integral over pi w is the reorganisation energy; J / w; J / pi; or the density J / (pi w^2) of Huang-Rhys factors";
