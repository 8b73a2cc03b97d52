/** With hbar = 1, every dimension is a power of energy times a power of length. */
import { brief } from "./errors.js";

export interface Dimension {
  readonly energy: number;
  readonly length: number;
}

export const DIMENSIONS = {
  energy: { energy: 1, length: 0, example: "0.1 eV" },
  time: { energy: -1, length: 0, example: "0.5 fs" },
  "inverse energy": { energy: -1, length: 0, example: "40 eV^-1" },
  length: { energy: 0, length: 1, example: "1.2 angstrom" },
  area: { energy: 0, length: 2, example: "1 angstrom^2" },
  "inverse length": { energy: 0, length: -1, example: "3 angstrom^-1" },
  "inverse area": { energy: 0, length: -2, example: "1 angstrom^-2" },
  mass: { energy: -1, length: -2, example: "12 amu" },
  "mass per time": { energy: 0, length: -2, example: "5 amu/ps" },
  momentum: { energy: 0, length: -1, example: "0.2 amu*angstrom/fs" },
  force: { energy: 1, length: -1, example: "0.5 eV/angstrom" },
  "energy per area": { energy: 1, length: -2, example: "2 eV/angstrom^2" },
  "energy per length^3": { energy: 1, length: -3, example: "2 eV/angstrom^3" },
  "energy per length^4": { energy: 1, length: -4, example: "2 eV/angstrom^4" },
  "energy squared": { energy: 2, length: 0, example: "0.01 eV^2" },
  "pure number": { energy: 0, length: 0, example: "0.1" },
} as const;

export type DimensionName = keyof typeof DIMENSIONS;

export const PURE: Dimension = DIMENSIONS["pure number"];

export const times = (a: Dimension, b: Dimension): Dimension => ({
  energy: a.energy + b.energy,
  length: a.length + b.length,
});
export const power = ({ energy, length }: Dimension, n: number): Dimension => ({
  energy: energy * n,
  length: length * n,
});

/** A power of 1/3 leaves some rounding. */
export const isSame = (a: Dimension, b: Dimension): boolean =>
  Math.abs(a.energy - b.energy) + Math.abs(a.length - b.length) < 1e-9;

export const nameOf = (dimension: Dimension): DimensionName | undefined =>
  (Object.keys(DIMENSIONS) as DimensionName[]).find((name) => isSame(DIMENSIONS[name], dimension));

/** Such as "a length", or "of the dimension energy^2 length^-1". */
export function describeDimension(dimension: Dimension): string {
  const name = nameOf(dimension);
  if (name) return `${/^[aei]/.test(name) ? "an" : "a"} ${name}`;
  const factors = (["energy", "length"] as const)
    .filter((base) => dimension[base] !== 0)
    .map((base) => (dimension[base] === 1 ? base : `${base}^${brief(dimension[base])}`));
  return `of the dimension ${factors.join(" ")}`;
}
