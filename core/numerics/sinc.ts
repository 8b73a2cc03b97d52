/** The sinc discrete variable representation (Colbert and Miller 1992). */

/** The kinetic energy between two points of an even grid that lie `distance` points apart. */
export function sincKinetic(distance: number, mass: number, spacing: number): number {
  const shape = distance === 0 ? (Math.PI * Math.PI) / 3 : (distance % 2 === 0 ? 2 : -2) / (distance * distance);
  return shape / (2 * mass * spacing * spacing);
}
