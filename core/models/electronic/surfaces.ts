/** The electronic problem at one nuclear position: energies, states, and forces by the Hellmann-Feynman theorem. */

import {
  type Matrix,
  multiply,
  pick,
  sandwich,
  squareMatrix,
  sum,
  traceOfProduct,
  transform,
  transpose,
  type Vector,
} from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { realPart } from "../../kernel/complex-algebra.js";
import { hermitianEigensystem, symmetricEigensystem } from "../../kernel/eigen.js";
import { updatedEigensystem } from "../../kernel/eigen-update.js";
import { complexVector } from "../../kernel/hermitian.js";
import { numbersOf, viewOf, zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import type { InitialConditions } from "../initial.js";
import type { Model } from "../model.js";
import { type Diabatic, LocalPotential } from "../potential/potential.js";
import type { Adiabats, Amplitudes } from "./adiabats.js";
import { Basis } from "./basis.js";
import { ManyLevelAdiabats } from "./many-level.js";
import { fieldOf, precess, TwoLevelAdiabats } from "./two-level.js";

export function diagonalise(matrix: Matrix): Adiabats {
  if (matrix.length === 2) return new TwoLevelAdiabats(matrix);
  const { values, vectors } = symmetricEigensystem(matrix);
  return new ManyLevelAdiabats(values, new Basis(vectors));
}

/** exp(-i H t) amplitudes for a Hermitian H, up to an overall phase. */
export function evolveUnder(hamiltonian: Matrix<Complex>, amplitudes: Amplitudes, t: number): Amplitudes {
  if (hamiltonian.length === 2) {
    const [[first, offDiagonal], [, second]] = hamiltonian;
    return precess(fieldOf(first.re.sub(second.re).mul(0.5), offDiagonal), amplitudes, t);
  }
  const { values, vectors } = isLong(amplitudes)
    ? updatedEigensystem(
        (vector) => transform(hamiltonian, vector),
        Basis.diabatic(hamiltonian.length, true).rows,
        true,
      )
    : hermitianEigensystem(hamiltonian);
  const [basis, lowest] = [Basis.of(vectors, true), values[0]];
  return basis.combine(zip([basis.project(amplitudes), values], (c, E) => c.mul(Complex.phase(lowest.sub(E).mul(t)))));
}

/** What becomes of the electrons in a time at fixed nuclei, and what the nuclei collect meanwhile. */
export interface MeanField {
  /** They lack the factor exp(-i `shift` t). */
  readonly amplitudes: Amplitudes;
  readonly shift: Real;
  readonly impulse: Vector;
}

/** Forces and other vectors have an element for each of the position. */
export abstract class Surfaces {
  abstract readonly adiabats: Adiabats;
  protected abstract readonly common: Real;

  constructor(protected readonly model: Model) {}

  energy(state: RealLike): Real {
    return this.common.add(pick(this.adiabats.energies, real(state)));
  }

  /** The populations of the adiabatic states when all is on one of them. */
  allOn(state: RealLike): Vector {
    return viewOf([numbersOf(this.adiabats.energies)], (n) => real(state).equals(n).toReal());
  }

  initialAmplitudes(state: InitialConditions["state"]): Amplitudes {
    if ("adiabatic" in state) return this.adiabats.basis.state(real(state.adiabatic));
    return state.amplitudes.map(([re, im]) => new Complex(re, im));
  }

  abstract meanEnergy(amplitudes: Amplitudes): Real;
  abstract force(state: RealLike): Vector;
  /** The mean force is integrated exactly while the amplitudes evolve. */
  abstract meanField(amplitudes: Amplitudes, t: RealLike): MeanField;
  /** The coupling vector between two real states times their gap, which stays finite where they meet. */
  abstract couplingDirection(m: Real, n: Real): Vector;
  /** The same between two diabatic vectors: the real part of <bra|grad V|ket>. */
  abstract couplingBetween(bra: Amplitudes, ket: Amplitudes): Vector;
  /** dV/dt between the states of a basis, for nuclei with this velocity. */
  abstract rateOfChange(velocity: Vector, basis: Basis): Matrix<Complex>;
}

/** For a real potential that is small enough to be written out, with the whole gradient of its matrix. */
export class SmallSurfaces extends Surfaces {
  readonly adiabats: Adiabats;
  protected readonly common: Real;
  private readonly potential: LocalPotential;
  private readonly gradient: readonly Diabatic[];

  constructor(model: Model, position: Vector, solve = diagonalise) {
    super(model);
    this.potential = new LocalPotential(model, position);
    this.common = this.potential.common;
    this.gradient = this.potential.gradient((slope) => slope);
    this.adiabats = solve(this.potential.matrix);
  }

  meanEnergy(amplitudes: Amplitudes): Real {
    const image = transform(this.potential.matrix, amplitudes);
    return this.potential.common.add(sum(amplitudes.map((c, n) => c.conjugate().mul(image[n]).re)));
  }

  force(state: RealLike): Vector {
    return this.gradient.map(({ common, matrix }) => common.add(this.adiabats.expectation(matrix, real(state))).neg());
  }

  meanField(amplitudes: Amplitudes, t: RealLike): MeanField {
    const density = realPart(this.adiabats.densityIntegral(amplitudes, t));
    const impulse = this.gradient.map(({ common, matrix }) => common.mul(t).add(traceOfProduct(density, matrix)).neg());
    return { impulse, amplitudes: this.adiabats.evolve(amplitudes, t), shift: this.adiabats.shift };
  }

  couplingDirection(m: Real, n: Real): Vector {
    return this.gradient.map(({ matrix }) => this.adiabats.between(matrix, m, n));
  }

  couplingBetween(bra: Amplitudes, ket: Amplitudes): Vector {
    const [left, right] = [bra, ket].map((vector) => [vector.map(({ re }) => re), vector.map(({ im }) => im)]);
    return this.gradient.map(({ matrix }) =>
      sandwich(left[0], matrix, right[0]).add(sandwich(left[1], matrix, right[1])),
    );
  }

  rateOfChange(velocity: Vector, { re: vectors }: Basis): Matrix<Complex> {
    const element = (row: number, column: number): Real =>
      sum(this.gradient.map(({ matrix }, k) => matrix[row][column].mul(velocity[k])));
    return multiply(multiply(vectors, squareMatrix(vectors.length, element)), transpose(vectors)).map(complexVector);
  }
}
