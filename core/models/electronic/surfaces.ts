/** The electronic problem at one nuclear position: energies, states, and forces by the Hellmann-Feynman theorem. */

import {
  type Matrix,
  sandwich,
  squareMatrix,
  sum,
  traceOfProduct,
  transform,
  transpose,
  type Vector,
} from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { hermitianEigensystem, symmetricEigensystem } from "../../kernel/eigen.js";
import { pick, type Real, type RealLike, real } from "../../kernel/values.js";
import type { InitialConditions } from "../initial.js";
import type { Model } from "../model.js";
import { type Diabatic, LocalPotential } from "../potential/potential.js";
import type { Adiabats, Amplitudes } from "./adiabats.js";
import { ManyLevelAdiabats } from "./many-level.js";
import { fieldOf, precess, TwoLevelAdiabats } from "./two-level.js";

export function diagonalise(matrix: Matrix): Adiabats {
  return matrix.length === 2 ? new TwoLevelAdiabats(matrix) : new ManyLevelAdiabats(symmetricEigensystem(matrix));
}

/** exp(-i H t) amplitudes for a Hermitian H, up to an overall phase. */
export function evolveUnder(hamiltonian: Matrix<Complex>, amplitudes: Amplitudes, t: number): Amplitudes {
  if (hamiltonian.length === 2) {
    const [[first, offDiagonal], [, second]] = hamiltonian;
    return precess(fieldOf(first.re.sub(second.re).mul(0.5), offDiagonal), amplitudes, t);
  }
  const { values, vectors } = hermitianEigensystem(hamiltonian);
  const components = transform(
    vectors.map((vector) => vector.map((c) => c.conjugate())),
    amplitudes,
  );
  return transform(
    transpose(vectors),
    components.map((c, n) => c.mul(Complex.phase(values[0].sub(values[n]).mul(t)))),
  );
}

/** Vectors have an element for each named coordinate and then one for each bath, like the position. */
export class Surfaces {
  readonly adiabats: Adiabats;
  private readonly potential: LocalPotential;
  private readonly gradient: readonly Diabatic[];

  constructor(model: Model, position: Vector, solve = diagonalise) {
    this.potential = new LocalPotential(model, position);
    this.gradient = this.potential.gradient((slope) => slope);
    this.adiabats = solve(this.potential.matrix);
  }

  energy(state: RealLike): Real {
    return this.potential.common.add(pick(this.adiabats.energies, real(state)));
  }

  /** The populations of the adiabatic states when all is on one of them. */
  allOn(state: RealLike): Vector {
    return this.adiabats.energies.map((_, n) => real(state).equals(n).toReal());
  }

  meanEnergy(amplitudes: Amplitudes): Real {
    const image = transform(this.potential.matrix, amplitudes);
    return this.potential.common.add(sum(amplitudes.map((c, n) => c.conjugate().mul(image[n]).re)));
  }

  force(state: RealLike): Vector {
    return this.gradient.map(({ common, matrix }) => common.add(this.adiabats.expectation(matrix, real(state))).neg());
  }

  /** The mean force, integrated exactly while the amplitudes evolve for a time t at this position. */
  meanImpulse(amplitudes: Amplitudes, t: RealLike): Vector {
    const density = this.adiabats.densityIntegral(amplitudes, t);
    return this.gradient.map(({ common, matrix }) => common.mul(t).add(traceOfProduct(density, matrix)).neg());
  }

  /** The coupling vector between two states times their gap, which stays finite where they meet. */
  couplingDirection(m: Real, n: Real): Vector {
    return this.gradient.map(({ matrix }) => this.adiabats.between(matrix, m, n));
  }

  /** The same between two diabatic vectors: the real part of <bra|grad V|ket>. */
  couplingBetween(bra: Amplitudes, ket: Amplitudes): Vector {
    const [left, right] = [bra, ket].map((vector) => [vector.map(({ re }) => re), vector.map(({ im }) => im)]);
    return this.gradient.map(({ matrix }) =>
      sandwich(left[0], matrix, right[0]).add(sandwich(left[1], matrix, right[1])),
    );
  }

  /** dV/dt of the diabatic matrix, for nuclei with this velocity. */
  rateOfChange(velocity: Vector): Matrix {
    const element = (row: number, column: number): Real =>
      sum(this.gradient.map(({ matrix }, k) => matrix[row][column].mul(velocity[k])));
    return squareMatrix(this.potential.matrix.length, element);
  }

  initialAmplitudes(state: InitialConditions["state"]): Amplitudes {
    if ("amplitudes" in state) return state.amplitudes.map(([re, im]) => new Complex(re, im));
    return this.adiabats.vectors[state.adiabatic].map((component) => new Complex(component));
  }
}
