/** The electronic problem of a large or complex model, in loops over the tables of its potential. */

import { type Matrix, matrixView, transpose, type Vector } from "../../kernel/algebra.js";
import type { Complex } from "../../kernel/complex.js";
import { innerProduct, realPart } from "../../kernel/complex-algebra.js";
import { when } from "../../kernel/control.js";
import { updatedEigensystem } from "../../kernel/eigen-update.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { numbersOf, sized, zip } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import { type IndexLike, mask, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { InitialConditions } from "../initial.js";
import { hasManyStates, MOST_DIAGONALISED, type Model } from "../model.js";
import { TabledPotential } from "../potential/tabled.js";
import type { Adiabats, Amplitudes, Frame } from "./adiabats.js";
import { amplitudesOf, Basis, densityOf } from "./basis.js";
import { ManyLevelAdiabats } from "./many-level.js";
import { type Evolved, evolveByPolynomial, polynomialCost } from "./polynomial.js";
import { type MeanField, Surfaces } from "./surfaces.js";
import { TwoLevelAdiabats } from "./two-level.js";

/** The operations of a diagonalisation with no guess, and of the density that follows from it, over the cube of the size. */
const EIGENVECTOR_COST = 60;

export interface Solving {
  /** The states at a position close by, from which the diagonalisation starts. */
  readonly near?: Frame | undefined;
  /** What to add to the diagonal first, given the largest element. */
  readonly parting?: ((largest: Real, n: Real) => Real) | undefined;
}

export class TabledSurfaces extends Surfaces {
  readonly potential: TabledPotential;
  protected readonly common: Real;
  private solved: Adiabats | undefined;

  constructor(
    model: Model,
    position: Vector,
    private readonly solving: Solving = {},
  ) {
    super(model);
    this.potential = new TabledPotential(model, position);
    this.common = this.potential.common;
    // Whoever has a guess wants the states, and they must be found outside any branch that may be the first to ask.
    if (solving.near) this.solved = this.diagonalise();
  }

  get adiabats(): Adiabats {
    this.solved ??= this.diagonalise();
    return this.solved;
  }

  override initialAmplitudes(state: InitialConditions["state"]): Amplitudes {
    return "adiabatic" in state
      ? super.initialAmplitudes(state)
      : amplitudesOf(state.amplitudes, hasManyStates(this.model));
  }

  meanEnergy(amplitudes: Amplitudes): Real {
    return this.common.add(innerProduct(amplitudes, this.potential.hamiltonian.times(amplitudes)).re);
  }

  force(state: RealLike): Vector {
    return this.potential.force(this.potential.weightsOf(densityOf(this.adiabats.basis.state(real(state)))), 1);
  }

  meanField(amplitudes: Amplitudes, t: RealLike): MeanField {
    const { weights, ...evolved } = this.evolve(amplitudes, t);
    return { ...evolved, impulse: this.potential.force(weights, t) };
  }

  /** By a polynomial, or in the lanes whose step is so long that it is cheaper, by the eigenvectors. */
  evolve(amplitudes: Amplitudes, t: RealLike): Evolved {
    const { states } = this.model;
    const { hamiltonian } = this.potential;
    const weightsOf = (density: Hermitian): Vector[] => this.potential.weightsOf(density);
    const byEigenvectors = (): Evolved => {
      const adiabats = this.diagonalise();
      const weights = weightsOf(adiabats.densityIntegral(amplitudes, t)).map((list) =>
        sized(list, hasManyStates(this.model)),
      );
      return { amplitudes: adiabats.evolve(amplitudes, t), shift: adiabats.shift, weights };
    };
    if (states <= 2) return byEigenvectors();
    const { centre, radius } = hamiltonian.spectrum();
    const cost = polynomialCost(hamiltonian, radius.mul(real(t).abs()));
    const isLongStep =
      states > MOST_DIAGONALISED ? mask(false) : cost.greaterThan(EIGENVECTOR_COST * states * states * states + 4000);
    const spectrum = { centre, radius: select(isLongStep, 0, radius) };
    return when(isLongStep, evolveByPolynomial(hamiltonian, spectrum, amplitudes, t, weightsOf), byEigenvectors);
  }

  couplingDirection(m: Real, n: Real): Vector {
    return this.couplingBetween(this.adiabats.basis.state(m), this.adiabats.basis.state(n));
  }

  couplingBetween(bra: Amplitudes, ket: Amplitudes): Vector {
    const half = (m: IndexLike, n: IndexLike): Complex => elementOf(ket, m).mul(elementOf(bra, n).conjugate());
    const density = matrixView(bra.length, isLong(bra), (m, n) => half(m, n).add(half(n, m).conjugate()).scale(-0.5));
    return this.potential.force(this.potential.weightsOf(density), 0);
  }

  rateOfChange(velocity: Vector, basis: Basis): Matrix<Complex> {
    const rate = this.potential.rateOfChange(velocity);
    return transpose(zip([basis.rows], (ket) => basis.project(rate.times(ket))));
  }

  private diagonalise(): Adiabats {
    const [{ states }, { near, parting }] = [this.model, this.solving];
    let { hamiltonian } = this.potential;
    if (states === 2 && !hamiltonian.isComplex) {
      return new TwoLevelAdiabats(realPart(Basis.diabatic(2, false).rows.map((row) => hamiltonian.times(row))));
    }
    if (parting) {
      const [{ centre, radius }, { diagonal }] = [hamiltonian.spectrum(), hamiltonian];
      const largest = centre.abs().add(radius);
      hamiltonian = hamiltonian.withDiagonal(
        zip([diagonal, numbersOf(diagonal)], (E, n) => E.add(parting(largest, n))),
      );
    }
    const guess = near ?? Basis.diabatic(states, hasManyStates(this.model));
    const { values, vectors } = updatedEigensystem(
      (vector) => hamiltonian.times(vector),
      guess.rows,
      hamiltonian.isComplex,
    );
    return new ManyLevelAdiabats(values, Basis.of(vectors, hamiltonian.isComplex));
  }
}
