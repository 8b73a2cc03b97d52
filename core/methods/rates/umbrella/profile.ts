/** The free energy along the variables: where it is reported, and where its barrier lies. */

import { type Range, roundPointsOf } from "../../../dynamics/ranges.js";
import type { Axis, Result } from "../../../estimators/result.js";
import { Densities } from "../../../estimators/umbrella/density.js";
import type { Multistate, Solution } from "../../../estimators/umbrella/multistate.js";
import type { Window } from "../../../estimators/umbrella/samples.js";
import { JobError } from "../../../job/errors.js";
import { log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { Cholesky } from "../../../numerics/cholesky.js";
import { VARIABLE_AXES } from "./diagnostics.js";

/** By default the centres of the windows, with points between them. */
export function profileAxes(
  windows: readonly Window[],
  ranges: readonly Range[] | undefined,
  variables: number,
): Axis[] {
  if (ranges && ranges.length !== variables) {
    throw new JobError(
      ["method", "profile"],
      `needs ${variables === 1 ? "one range" : "a range for each variable"}, and has ${ranges.length}.`,
    );
  }
  const valuesAlong = (k: number): number[] => {
    const biased = windows.filter(({ spring }) => spring[k] > 0).map(({ centre }) => centre[k]);
    const centres = [...new Set(biased)].sort((a, b) => a - b);
    if (centres.length < 2) {
      throw new JobError(
        ["method", "profile"],
        `is missing, and the windows span no range of the ${VARIABLE_AXES[k]}. Give { from, to, points } for each variable.`,
      );
    }
    const points = variables === 1 ? 5 : 3;
    return centres.flatMap((to, n) => (n === 0 ? [to] : roundPointsOf({ from: centres[n - 1], to, points }).slice(1)));
  };
  return VARIABLE_AXES.slice(0, variables).map((name, k) => ({
    name,
    values: ranges ? roundPointsOf(ranges[k]) : valuesAlong(k),
  }));
}

/** Returns the function that gives -ln of the normalised density at every point of the axes. */
export function profileReader(
  multistate: Multistate,
  axes: readonly Axis[],
  factors?: Float64Array,
): (solution: Solution, weights: Float64Array) => number[] {
  const places = axes.reduce<number[][]>(
    (so, { values }) => so.flatMap((place) => values.map((value) => [...place, Number(value)])),
    [[]],
  );
  const densities = new Densities(multistate, places, factors);
  return (solution, weights) => {
    const norm = total(weights);
    return densities.at(solution).map((density) => -log(density / norm));
  };
}

/** The free energy above its lowest point. A point without an error bar has too few samples to report. */
export function profileResult(
  axes: readonly Axis[],
  depths: readonly number[],
  errors: readonly number[],
  beta: number,
): Result {
  const known = depths.map((depth, k) => (Number.isFinite(errors[k]) ? depth : Number.NaN));
  const lowest = known.filter(Number.isFinite).reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return { axes, mean: known.map((depth) => (depth - lowest) / beta), stderr: errors.map((error) => error / beta) };
}

/** The vertex of the parabola that fits the points best; NaN if it does not open downward. */
function vertexOf(points: readonly { at: number; height: number }[]): number {
  const [from, to] = [points[0].at, points[points.length - 1].at];
  const [normal, coefficients] = [new Cholesky(3), new Float64Array(3)];
  for (const { at, height } of points) {
    const u = (at - from) / (to - from);
    const powers = [1, u, u * u];
    for (const [row, power] of powers.entries()) {
      coefficients[row] += power * height;
      for (const [column, other] of powers.entries()) normal.matrix[3 * row + column] += power * other;
    }
  }
  if (!normal.factorise()) return Number.NaN;
  normal.solve(coefficients);
  const vertex = -coefficients[1] / (2 * coefficients[2]);
  return coefficients[2] < 0 && vertex >= 0 && vertex <= 1 ? from + vertex * (to - from) : Number.NaN;
}

/**
 * The top of the barrier that stands highest above the wells on both its sides; NaN if none rises by half of kT. A
 * parabola through the top kT of the barrier places it, since the highest single point is the one with the most noise.
 */
export function barrierOf({ values }: Axis, depths: readonly number[]): number {
  const points = depths
    .map((height, k) => ({ at: Number(values[k]), height }))
    .filter(({ height }) => Number.isFinite(height));
  const heights = points.map(({ height }) => height);
  const rises = heights.map(
    (height, k) => height - Math.max(Math.min(...heights.slice(0, k + 1)), Math.min(...heights.slice(k))),
  );
  const top = rises.indexOf(Math.max(...rises));
  if (!(rises[top] > 0.5)) return Number.NaN;
  const isHigh = (k: number): boolean => heights[k] > heights[top] - Math.min(1, rises[top] / 2);
  let [first, last] = [top, top];
  while (isHigh(first - 1)) first--;
  while (isHigh(last + 1)) last++;
  const vertex = vertexOf(points.slice(Math.min(first, top - 1), Math.max(last, top + 1) + 1));
  return Number.isNaN(vertex) ? points[top].at : Number(vertex.toPrecision(6));
}
