/**
 * Directions in which a potential is level everywhere, such as the translations of a molecule. They separate from the
 * reaction, so a harmonic well along them cancels from a rate, and makes the barrier and the reactant isolated points.
 */
import { surfaceOf } from "../../../dynamics/expansions.js";
import type { Pointwise } from "../../../kernel/pointwise.js";
import { total } from "../../../numerics/arrays.js";
import { denseEigensystem } from "../../../numerics/dense-eigen.js";
import { displaced, isFiniteAt, type Surface, scalarProduct } from "../../../numerics/stationary.js";

/** Mass-weighted distances from the start, at which the potential is probed. A proton goes about 0.02 to 2 bohr. */
const PROBES = [1, 3, 10, 30, 100];
/** Of the sum of the squared slopes and curvatures along a direction, each as a share of the largest at its probe. */
const LEVEL = 1e-13;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export type Directions = readonly (readonly number[])[];

/** Orthonormal. */
export function freeDirections(surface: Surface, start: readonly number[]): Directions {
  const probes = PROBES.map((reach, n) =>
    surface(start.map((x, k) => x + reach * ((((n * start.length + k + 1) * (k + 1) * GOLDEN) % 1) - 0.5))),
  ).filter(isFiniteAt);
  const rows = probes
    .flatMap(({ gradient, hessian }) => [[gradient], hessian])
    .flatMap((some) => {
      const largest = Math.max(...some.flat().map(Math.abs));
      return largest > 0 ? some.map((row) => row.map((value) => value / largest)) : [];
    });
  const { values, vectors } = denseEigensystem(start.length, (m, n) => total(rows.map((row) => row[m] * row[n])));
  const free = vectors.filter((_, k) => values[k] < LEVEL).map((vector) => [...vector]);
  return free.length < start.length ? free : [];
}

/** An expansion with a well of this squared frequency along each direction, about `origin`. */
export function pinned(
  expand: Pointwise,
  directions: Directions,
  origin: readonly number[],
  square: number,
): Pointwise {
  if (directions.length === 0) return expand;
  const hessian = origin.map((_, m) =>
    directions.reduce(
      (row, direction) => displaced(row, square * direction[m], direction),
      origin.map(() => 0),
    ),
  );
  return (inputs) => {
    const outputs = expand(inputs);
    for (let point = 0; point < inputs[0].length; point++) {
      const offset = origin.map((x, k) => inputs[k][point] - x);
      const gradient = hessian.map((row) => scalarProduct(row, offset));
      const added = [scalarProduct(gradient, offset) / 2, ...gradient, ...hessian.flat()];
      for (const [k, value] of added.entries()) outputs[k][point] += value;
    }
    return outputs;
  };
}

/**
 * The same potential with its free directions pinned, at the frequency of the crossover, which is neither soft nor stiff.
 * `parameters` are the inputs after the variables.
 */
export function withoutFreeDirections(
  expand: Pointwise,
  start: readonly number[],
  beta: number,
  parameters: readonly number[] = [],
): { expand: Pointwise; directions: Directions } {
  const directions = freeDirections(surfaceOf(expand, parameters), start);
  const frequency = (2 * Math.PI) / beta;
  return { expand: pinned(expand, directions, start, frequency * frequency), directions };
}
