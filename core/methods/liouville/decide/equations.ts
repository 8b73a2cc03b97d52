/**
 * The equations of motion of DECIDE (Liu and Hanna 2018, Eqs. 4-5), with E_mn the matrix that stands for |m><n|, X the
 * sum of c R of a bath, A its operator, and a o b = (ab + ba) / 2:
 *
 *     dE/dt = i [h^T, E] + sum over baths of X o i [A, E]        dP/dt = -w^2 R - c sum of A_mn E_mn
 *
 * The commutators act on the labels m and n, and the product o on the matrices themselves. E_nm is the adjoint of E_mn,
 * so the labels pack like the elements of a Hermitian matrix, into L^2 matrices that are Hermitian themselves.
 */

import { math } from "../../../formulas/math.js";
import { dot, squareMatrix, sum, transpose } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { loopedProduct } from "../../../kernel/complex-algebra.js";
import { forEach, repeat } from "../../../kernel/control.js";
import { dyad, type Hermitian, hermitianPart, pack, unpack } from "../../../kernel/hermitian.js";
import { LaneArray, Table } from "../../../kernel/memory.js";
import { type Index, type IndexLike, index, type Real, real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { MatrixBath, STAGE_TIMES } from "./matrix-bath.js";

const STAGE_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** With each bath's collective coordinate at the given value. At 0 it is the Hamiltonian of the subsystem alone. */
export function hamiltonianAt(model: Model, time: Real, collective = model.baths.map(() => real(0))): Hermitian {
  const { common, matrix, imaginary } = potentialAt(model, collective, time);
  return squareMatrix(model.states, (m, n) => new Complex(matrix[m][n].add(m === n ? common : 0), imaginary[m][n]));
}

const symmetrised = (a: Hermitian, b: Hermitian): Hermitian => hermitianPart(loopedProduct(a, b));

/** i [a, b] */
const commutator = (a: Hermitian, b: Hermitian): Hermitian =>
  hermitianPart(loopedProduct(a, b).map((row) => row.map((value) => value.mul(new Complex(0, 2)))));

/** Packed Hermitian matrices in lane memory. */
class Matrices {
  readonly numbers: LaneArray;

  constructor(
    count: number,
    private readonly size: number,
  ) {
    this.numbers = new LaneArray(count * size);
  }

  get(which: IndexLike): Real[] {
    return Array.from({ length: this.size }, (_, e) => this.numbers.get(index(which).mul(this.size).add(e)));
  }

  add(which: Index, matrix: Hermitian, factor: number): void {
    const sums = math("old + change * factor", { old: this.get(which), change: pack(matrix), factor });
    this.numbers.setAll(sums, which.mul(this.size));
  }

  /** The number e of every matrix, as a matrix in the labels. */
  across(e: Index): Hermitian {
    return unpack(Array.from({ length: this.size }, (_, which) => this.numbers.get(e.add(which * this.size))));
  }

  setAcross(e: Index, values: readonly Real[]): void {
    for (const [which, value] of values.entries()) this.numbers.set(e.add(which * this.size), value);
  }
}

export class OperatorEquations {
  readonly baths: readonly MatrixBath[];
  private readonly size: number;
  /** E at the start of the step and at the present stage, its rate there, and the step's sum so far. */
  private readonly operators: Matrices;
  private readonly trial: Matrices;
  private readonly rates: Matrices;
  private readonly next: Matrices;
  /** X of each bath, and for each state the sum of A_mm X. */
  private readonly collectives: Matrices;
  private readonly shifts: Matrices;
  /** How often each of the numbers of a packed matrix counts in its norm. */
  private readonly multiplicities: readonly number[];

  constructor(
    private readonly model: Model,
    private readonly dt: number,
  ) {
    const { states } = model;
    const size = states * states;
    this.size = size;
    this.baths = model.baths.flatMap((bath) =>
      "operator" in bath.target ? [new MatrixBath(bath, bath.target.operator, dt)] : [],
    );
    [this.operators, this.trial, this.rates, this.next] = [0, 1, 2, 3].map(() => new Matrices(size, size));
    this.collectives = new Matrices(this.baths.length, size);
    this.shifts = new Matrices(states, size);
    this.multiplicities = squareMatrix(states, (m, n) => (m === n ? 1 : 2)).flat();
  }

  /** E_mn = |m><n| */
  start(): void {
    const { size, next } = this;
    forEach(size * size, (k) => next.numbers.set(k, 0));
    const values = squareMatrix(this.model.states, (m, n) => (m === n ? 1 : m < n ? 0.5 : -0.5)).flat();
    for (const [e, value] of values.entries()) next.numbers.set(e * size + e, value);
    this.accept();
  }

  /** One classical Runge-Kutta step from this time. */
  step(time: Real): void {
    const { dt, operators, trial, rates, next } = this;
    const [offsets, weights] = [[...STAGE_TIMES, 0], STAGE_WEIGHTS].map((list) => new Table(list.map((x) => x * dt)));
    forEach(STAGE_WEIGHTS.length, (stage) => {
      this.findRates(stage, time.add(offsets.get(stage)));
      forEach(this.size * this.size, (k) => {
        const rate = rates.numbers.get(k);
        next.numbers.set(k, next.numbers.get(k).add(rate.mul(weights.get(stage))));
        trial.numbers.set(k, operators.numbers.get(k).add(rate.mul(offsets.get(stage.add(1)))));
      });
    });
    this.accept();
    for (const bath of this.baths) bath.finishStep();
  }

  /** The subsystem's density matrix (Eq. 6), the energies of the baths, and the mean squared norm of an E_mn. */
  measure(state: Amplitudes): { density: Hermitian; kinetic: Real; potential: Real; norm: Real } {
    const { size, operators, multiplicities } = this;
    const weights = math("initial * multiplicities", {
      initial: pack(dyad(new Complex(1), state, state)),
      multiplicities,
    });
    const [means, counts] = [new LaneArray(size), new Table(multiplicities)];
    const norm = repeat(size, real(0), (partial, which) => {
      const numbers = operators.get(which);
      means.set(which, dot(numbers, weights));
      return partial.add(dot(math("numbers^2", { numbers }), multiplicities).mul(counts.get(which)));
    });
    forEach(size, (e) => {
      const projectors = operators.across(e);
      for (const bath of this.baths) bath.recordForce(0, e, projectors);
    });
    const energies = this.baths.map((bath) => bath.energies(state));
    return {
      density: transpose(unpack(means.toArray())),
      kinetic: sum(energies.map(({ kinetic }) => kinetic)),
      potential: sum(energies.map(({ potential }) => potential)),
      norm: norm.div(size),
    };
  }

  private accept(): void {
    forEach(this.size * this.size, (k) => {
      const value = this.next.numbers.get(k);
      for (const { numbers } of [this.operators, this.trial]) numbers.set(k, value);
    });
  }

  private findRates(stage: Index, time: Real): void {
    const { model, baths, trial, rates, shifts } = this;
    const h = transpose(hamiltonianAt(model, time));
    const diagonals = h.map((_, m) => baths.map(({ operator }) => operator[m][m]));
    forEach(this.size, (e) => {
      const projectors = trial.across(e);
      rates.setAcross(e, pack(commutator(h, projectors)));
      const collectives = baths.map((bath) => bath.collective(stage, e));
      this.collectives.setAcross(e, collectives);
      shifts.setAcross(
        e,
        diagonals.map((diagonal) => dot(collectives, diagonal)),
      );
      for (const bath of baths) bath.recordForce(stage, e, projectors);
    });
    if (baths.length > 0) this.addDiagonalCouplings();
    for (const [b, { operator }] of baths.entries()) this.addOffDiagonalCoupling(b, operator);
  }

  /** The diagonals of all operators together give dE_mn/dt = i (B_m - B_n) o E_mn, with B the `shifts`. */
  private addDiagonalCouplings(): void {
    const { trial, rates, shifts } = this;
    const { states } = this.model;
    forEach({ from: 1, to: states }, (n) =>
      forEach(n, (m) => {
        const gap = unpack(math("first - second", { first: shifts.get(m), second: shifts.get(n) }));
        const [re, im] = [m.mul(states).add(n), n.mul(states).add(m)];
        rates.add(re, symmetrised(gap, unpack(trial.get(im))), -1);
        rates.add(im, symmetrised(gap, unpack(trial.get(re))), 1);
      }),
    );
  }

  private addOffDiagonalCoupling(bath: number, operator: MatrixBath["operator"]): void {
    if (operator.every((row, m) => row.every((value, n) => m === n || value === 0))) return;
    const { size } = this;
    const offDiagonal = squareMatrix(operator.length, (m, n) => new Complex(m === n ? 0 : operator[m][n]));
    const commutators = new Matrices(size, size);
    forEach(size, (e) => commutators.setAcross(e, pack(commutator(offDiagonal, this.trial.across(e)))));
    forEach(size, (which) =>
      this.rates.add(which, symmetrised(unpack(this.collectives.get(bath)), unpack(commutators.get(which))), 1),
    );
  }
}
