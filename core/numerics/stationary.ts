/**
 * Minima and first-order saddles of a function of a few variables, by eigenvector following. Steps are limited by the
 * change of the function, so the search needs no scale of length.
 */
import { total } from "./arrays.js";
import { type DenseEigensystem, denseEigensystem } from "./dense-eigen.js";

/** A function to second order about a point. */
export interface Expansion {
  readonly position: readonly number[];
  readonly value: number;
  readonly gradient: readonly number[];
  readonly hessian: readonly (readonly number[])[];
}

export type Surface = (position: readonly number[]) => Expansion;

export const scalarProduct = (a: readonly number[], b: ArrayLike<number>): number => total(a.map((x, k) => x * b[k]));

export const displaced = (position: readonly number[], length: number, direction: ArrayLike<number>): number[] =>
  position.map((x, k) => x + length * direction[k]);

export const modesOf = ({ hessian }: Pick<Expansion, "hessian">): DenseEigensystem =>
  denseEigensystem(hessian.length, (m, n) => hessian[m][n]);

/** The vector that the Hessian turns into `image`. */
export function solveHessian(point: Pick<Expansion, "hessian">, image: readonly number[]): number[] {
  const { values, vectors } = modesOf(point);
  const zero = image.map(() => 0);
  return vectors.reduce((sum, mode, k) => displaced(sum, scalarProduct(image, mode) / values[k], mode), zero);
}

export const isFiniteAt = ({ value, gradient, hessian }: Expansion): boolean =>
  [value, ...gradient, ...hessian.flat()].every(Number.isFinite);

/** Newton's step downhill, cut to where the quadratic model has changed by `reach`. */
function stepDown(slope: number, curvature: number, reach: number): number {
  const longest = (2 * reach) / (Math.abs(slope) + Math.sqrt(slope * slope + 2 * Math.abs(curvature) * reach));
  return (slope < 0 ? 1 : -1) * (curvature > 0 ? Math.min(longest, Math.abs(slope) / curvature) : longest);
}

export interface Search {
  /** A change of the function that matters, such as kT. */
  readonly scale: number;
  /** The directions in which the point is to be a maximum. */
  readonly index?: 0 | 1;
  /** The most by which one step may change the function along one direction. */
  readonly stride?: number;
  /** The search ends once the function is below this. */
  readonly floor?: number;
}

/** The points on the way, and whether the last of them is stationary. A slope that levels out counts as a minimum. */
export function walk(
  surface: Surface,
  start: readonly number[],
  { scale, index = 0, stride = Number.POSITIVE_INFINITY, floor = Number.NEGATIVE_INFINITY }: Search,
): { trail: Expansion[]; hasArrived: boolean } {
  let point = surface(start);
  const trail = [point];
  let reach = Math.min(scale, stride);
  for (let tries = Number.isFinite(stride) ? 2000 : 300; tries > 0; tries--) {
    if (!isFiniteAt(point) || point.value < floor) break;
    const { values, vectors } = modesOf(point);
    const stiffest = Math.max(...values.map(Math.abs));
    let [position, predicted, size] = [point.position, 0, 0];
    for (const [k, mode] of vectors.entries()) {
      const [slope, sign] = [scalarProduct(point.gradient, mode), k < index ? -1 : 1];
      const isLevel = slope * slope <= 1e-18 * scale * Math.max(sign * values[k], 1e-6 * stiffest);
      if (isLevel && sign * values[k] >= -1e-12 * stiffest) continue;
      const length = stepDown(sign * slope, sign * values[k], reach);
      const change = length * (slope + (values[k] * length) / 2);
      [position, predicted, size] = [displaced(position, length, mode), predicted + change, size + Math.abs(change)];
    }
    if (size === 0) return { trail, hasArrived: true };
    const next = surface(position);
    const miss = Math.abs(next.value - point.value - predicted);
    // The last steps are lost in the rounding of the value, though not in that of the gradient.
    if (isFiniteAt(next) && miss <= size / 2 + 1e-12 * Math.abs(point.value) + 1e-8 * scale) {
      point = next;
      trail.push(point);
      reach = Math.min(2 * reach, stride);
    } else reach = Math.min(reach, size) / 4;
  }
  return { trail, hasArrived: false };
}

/** For each mode of a point, from the softest, whether the function follows its parabola for a short way on both sides. */
export function harmonicModes(surface: Surface, point: Expansion, scale: number): boolean[] {
  const { values, vectors } = modesOf(point);
  const rise = 1e-4 * scale;
  return vectors.map((mode, k) =>
    [-1, 1].every((side) => {
      const { value } = surface(displaced(point.position, side * Math.sqrt((2 * rise) / Math.abs(values[k])), mode));
      const share = (Math.sign(values[k]) * (value - point.value)) / rise;
      return share > 0.1 && share < 10;
    }),
  );
}

/** A harmonic minimum or saddle that can be reached from `start`, if there is one. */
export function stationaryPoint(surface: Surface, start: readonly number[], search: Search): Expansion | undefined {
  const { trail, hasArrived } = walk(surface, start, search);
  const point = trail[trail.length - 1];
  if (!hasArrived) return undefined;
  // A saddle may be as sharp as a narrowly avoided crossing, so only the sign of its curvature is asked for.
  const isSound = search.index ? modesOf(point).values[0] < 0 : true;
  return isSound && harmonicModes(surface, point, search.scale).slice(search.index).every(Boolean) ? point : undefined;
}

/** The function of the other variables, with one held at a value. */
export function holding(surface: Surface, variable: number, value: number): Surface {
  const others = <Item>(items: readonly Item[]): Item[] => items.toSpliced(variable, 1);
  return (position) => {
    const whole = surface(position.toSpliced(variable, 0, value));
    return {
      position,
      value: whole.value,
      gradient: others(whole.gradient),
      hessian: others(whole.hessian).map(others),
    };
  };
}
