/**
 * Monodromy matrices, by differentiating the graph of each move. They are exact for the discrete step of any integrator,
 * and the Hessian of the potential comes with them.
 */
import { JobError, type Path, plural } from "../../job/errors.js";
import { dot, type Matrix, multiply, sum, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { determinant } from "../../kernel/complex-algebra.js";
import { derivativeBy, independent } from "../../kernel/derivative.js";
import { leavesLike, mapLeaves } from "../../kernel/tree.js";
import { Real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";

/** The code grows as the fourth power of the first and the third of the second. */
const MOST_STATES = 6;
const MOST_FREEDOMS = 16;

/** Small displacements of a point, each with an element for every leaf of the point. */
export type Tangents = Matrix;

const leavesOf = <Point>(point: Point): Real[] => leavesLike(point, point).map((node) => new Real(node));

/** The same point, ready to be differentiated by. */
export function asVariables<Point>(point: Point): Point {
  return mapLeaves(point, (leaf) => independent(new Real(leaf)).node);
}

/** Carries tangents at `variables` to `image`, which has been computed from them. */
export function pushForward(tangents: Tangents, variables: unknown, image: unknown): Tangents {
  if (tangents.length === 0) return tangents;
  const slopes = leavesOf(variables).map(derivativeBy);
  const jacobian = leavesOf(image).map((value) => slopes.map((d) => d(value)));
  return tangents.map((tangent) => jacobian.map((row) => dot(row, tangent)));
}

/** The Frobenius norm of M^T J M - J, for coordinates followed by their momenta. */
export function symplecticError(monodromy: Matrix): Real {
  const half = monodromy.length / 2;
  const turned = [...monodromy.slice(half), ...monodromy.slice(0, half).map((row) => row.map((m) => m.neg()))];
  const errors = multiply(transpose(monodromy), turned).flatMap((row, m) =>
    row.map((value, n) => value.sub(n - m === half ? 1 : m - n === half ? -1 : 0)),
  );
  return sum(errors.map((error) => error.square())).sqrt();
}

export function volumeRatio(monodromy: Matrix): Real {
  return determinant(monodromy.map((row) => row.map((value) => new Complex(value)))).re;
}

/** Roughly what a step with a monodromy matrix costs beyond one without. */
export function operationsPerMonodromy({ states, coordinates }: Model): number {
  const size = 2 * (states + coordinates.length);
  return size * (2 * size * size + 10 * states * states * states);
}

/** `subject` starts the message, as in "is true". */
export function checkMonodromy({ states, coordinates, baths }: Model, path: Path, subject: string): void {
  const refuse = (problem: string): never => {
    throw new JobError(path, `${subject}, which needs the monodromy matrix, ${problem}`);
  };
  if (baths.length > 0) refuse("and that leaves out baths. Write the modes as model.coordinates.");
  if (states > MOST_STATES || states + coordinates.length > MOST_FREEDOMS) {
    const size = `${plural(states, "state")} and ${plural(coordinates.length, "coordinate")}`;
    refuse(
      `and that allows ${MOST_STATES} states, and ${MOST_FREEDOMS} states and coordinates together. This model has ${size}.`,
    );
  }
}
