/** Integrals and roots of functions of one variable. */
import { cos } from "../kernel/scalar.js";

export interface QuadraturePoint {
  readonly at: number;
  readonly weight: number;
}

/** The Legendre polynomial of a degree, and its slope. */
function legendre(degree: number, x: number): { value: number; slope: number } {
  let [before, value] = [1, x];
  for (let n = 2; n <= degree; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
  return { value, slope: (degree * (x * value - before)) / (x * x - 1) };
}

/** The Gauss-Legendre rule on [0, 1], or on each of several equal panels of it. The points rise. */
export function gaussLegendre(points: number, panels = 1): QuadraturePoint[] {
  const rule = Array.from({ length: points }, (_, k) => {
    let x = -cos((Math.PI * (k + 0.75)) / (points + 0.5));
    for (let round = 0; round < 6; round++) {
      const { value, slope } = legendre(points, x);
      x -= value / slope;
    }
    const { slope } = legendre(points, x);
    return { at: (1 + x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
  return Array.from({ length: panels }, (_, panel) =>
    rule.map(({ at, weight }) => ({ at: (panel + at) / panels, weight: weight / panels })),
  ).flat();
}

/** Where `holds` stops holding, between a place where it does and one where it does not. */
export function bisect(inside: number, outside: number, holds: (x: number) => boolean, halvings = 56): number {
  let [yes, no] = [inside, outside];
  for (let round = 0; round < halvings; round++) {
    const middle = (yes + no) / 2;
    if (holds(middle)) yes = middle;
    else no = middle;
  }
  return (yes + no) / 2;
}
