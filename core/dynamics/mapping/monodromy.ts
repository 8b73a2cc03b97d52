/**
 * Monodromy matrices, by differentiating the graph of each move. They are exact for the discrete step of any integrator,
 * and the Hessian of the potential comes with them.
 */
import { JobError, type Path, plural } from "../../job/errors.js";
import { dot, type Matrix, multiply, sum, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { determinant } from "../../kernel/complex-algebra.js";
import { forEach } from "../../kernel/control.js";
import { derivativeBy, independent, withDerivative } from "../../kernel/derivative.js";
import { LaneArray } from "../../kernel/memory.js";
import { leavesLike, mapLeaves } from "../../kernel/tree.js";
import { Real, real } from "../../kernel/values.js";
import type { Model } from "../../models/model.js";

/** For one trajectory and for a pair. Code grows as states^3 and freedoms^2, and WebAssembly limits its size. */
const LIMITS = [
  { states: 5, freedoms: 14 },
  { states: 4, freedoms: 8 },
];
/** More tangents than this share the code of one directional derivative, in a loop. */
const MOST_UNROLLED = 6;

/** Small displacements of a point, each with an element for every leaf of the point. */
export type Tangents = Matrix;

const leavesOf = <Point>(point: Point): Real[] => leavesLike(point, point).map((node) => new Real(node));

/** A point and the tangents at it. Whatever is computed from `point` can be differentiated along them. */
export class Linearisation<Point> {
  readonly point: Point;
  /** The distance along a tangent, which must be older than all that depends on it. */
  private readonly distance = independent(real(0));

  constructor(
    point: Point,
    private readonly tangents: Tangents,
  ) {
    this.point = tangents.length > 0 ? mapLeaves(point, (leaf) => independent(new Real(leaf)).node) : point;
  }

  /** The tangents at `image`. */
  pushForward(image: unknown): Tangents {
    const { tangents, distance } = this;
    if (tangents.length === 0) return tangents;
    const [variables, values] = [this.point, image].map(leavesOf);
    if (tangents.length <= MOST_UNROLLED) {
      const slopes = variables.map(derivativeBy);
      const jacobian = values.map((value) => slopes.map((d) => d(value)));
      return tangents.map((tangent) => jacobian.map((row) => dot(row, tangent)));
    }
    const [before, after] = [variables, values].map(({ length }) => new LaneArray(tangents.length * length, "scratch"));
    before.setAll(tangents.flat());
    forEach(tangents.length, (k) => {
      for (const [leaf, variable] of variables.entries()) {
        const rate = before.get(k.mul(variables.length).add(leaf));
        withDerivative(variable, [distance, () => rate]);
      }
      after.setAll(values.map(derivativeBy(distance)), k.mul(values.length));
    });
    return tangents.map((_, k) => values.map((_, leaf) => after.get(k * values.length + leaf)));
  }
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
export function checkMonodromy(
  { states, coordinates, baths }: Model,
  path: Path,
  subject: string,
  trajectories = 1,
): void {
  const most = LIMITS[trajectories - 1];
  const refuse = (problem: string): never => {
    throw new JobError(path, `${subject}, which needs the monodromy matrix, ${problem}`);
  };
  if (baths.length > 0) refuse("and that leaves out baths. Write the modes as model.coordinates.");
  if (states > most.states || states + coordinates.length > most.freedoms) {
    const size = `${plural(states, "state")} and ${plural(coordinates.length, "coordinate")}`;
    refuse(
      `and that allows ${most.states} states, and ${most.freedoms} states and coordinates together. This model has ${size}.`,
    );
  }
}
