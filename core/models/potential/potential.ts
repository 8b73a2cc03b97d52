/** The one interface to the potential. A method asks for the matrix at a position, and for what it needs of the gradient. */

import { math } from "../../formulas/math.js";
import { type Matrix, squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { derivativeBy, independent } from "../../kernel/derivative.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { type Real, real } from "../../kernel/values.js";
import { reorganisationEnergy } from "../bath.js";
import type { Model } from "../model.js";
import type { Expansion } from "./terms.js";

/** The Hermitian matrix `common` + `matrix` + i `imaginary` in the diabatic basis, or its derivative by one variable. */
export interface Diabatic {
  /** A multiple of the identity. */
  readonly common: Real;
  readonly matrix: Matrix;
  /** Antisymmetric, and all zeros for a real potential. */
  readonly imaginary: Matrix;
}

/**
 * A kind of potential, as a function of the named coordinates. Known zeros cost nothing, so a sparse matrix costs its
 * entries. A kind whose values come from a table or from outside the kernel declares their slopes by `withDerivative`.
 */
export interface Potential {
  readonly isComplex: boolean;
  /** Whether it depends on the time. */
  readonly isDriven: boolean;
  /** False if it is known to be continuous. */
  readonly mayJump: boolean;
  /** The highest order of derivative that it can give: 1 for forces, and 2 for Hessians. */
  readonly derivatives: number;
  at(position: Vector, time?: Real): Diabatic;
  /** The same as a table, for a model that is too large to be written out. */
  expansion(): Expansion;
}

/**
 * The potential with the coupling to the baths, and without the energy of their free oscillators. `position` holds the
 * named coordinates, the collective coordinate of each bath, and last the time if that is needed and not given apart.
 */
export function potentialAt(model: Model, position: Vector, time?: Real): Diabatic {
  const named = model.coordinates.length;
  const { common, matrix, imaginary } = model.potential.at(
    position.slice(0, named),
    time ?? position[named + model.baths.length],
  );
  const collective = position.slice(named);
  const shifts = model.baths.map((bath, b) => {
    if (!("coordinate" in bath.target)) return 0;
    // What remains of the sum of w^2 (R - c s / w^2)^2 / 2 once the free oscillators are taken out.
    return math("s * (s * lambda - Q)", {
      s: position[bath.target.coordinate],
      lambda: reorganisationEnergy(bath),
      Q: collective[b],
    });
  });
  const couplings = squareMatrix(model.states, () => real(0));
  for (const [b, { target }] of model.baths.entries()) {
    for (const { row, column, value } of "entries" in target ? target.entries : []) {
      couplings[row][column] = couplings[column][row] = couplings[row][column].add(collective[b].mul(value));
    }
  }
  return {
    common: common.add(sum(shifts)),
    matrix: squareMatrix(model.states, (m, n) => matrix[m][n].add(couplings[m][n])),
    imaginary,
  };
}

/** All but `common`, as complex numbers. */
export function hermitianOf({ matrix, imaginary }: Diabatic): Hermitian {
  return squareMatrix(matrix.length, (m, n) => new Complex(matrix[m][n], imaginary[m][n]));
}

/** The potential at one position, with its derivatives there. Gradients have an element for each of the position. */
export class LocalPotential implements Diabatic {
  readonly common: Real;
  readonly matrix: Matrix;
  readonly imaginary: Matrix;
  private readonly derivatives: readonly ((of: Real) => Real)[];

  constructor(model: Model, position: Vector, time?: Real) {
    const variables = position.map(independent);
    ({ common: this.common, matrix: this.matrix, imaginary: this.imaginary } = potentialAt(model, variables, time));
    this.derivatives = variables.map(derivativeBy);
  }

  /** The gradient of whatever is linear in the potential, such as the energy of a state or of a density that is held fixed. */
  gradient<Value>(linear: (potential: Diabatic) => Value): Value[] {
    return this.derivatives.map((d) => {
      const [matrix, imaginary] = [this.matrix, this.imaginary].map((part) => part.map((row) => row.map(d)));
      return linear({ common: d(this.common), matrix, imaginary });
    });
  }

  /** The gradient of any number that was computed from this potential, by the chain rule. That of a slope is a row of a Hessian. */
  gradientOf(value: Real): Vector {
    return this.derivatives.map((d) => d(value));
  }

  /** The second derivative of such a number along each variable. */
  curvaturesOf(value: Real): Vector {
    return this.derivatives.map((d) => d(d(value)));
  }
}
