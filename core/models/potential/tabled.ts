/** The potential at one position, by loops over its tables. The gradient of the whole matrix is never formed. */
import { diagonalOf, entriesAt, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { derivativeBy, independent } from "../../kernel/derivative.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { joined, sized, sliceOf, viewOf } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import { SparseRows } from "../../kernel/sparse-rows.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import { hasManyStates, type Model } from "../model.js";
import { Hamiltonian } from "./hamiltonian.js";
import { type PotentialTables, tablesOf } from "./tables.js";

/** `start` plus, for each entry of a row, its number times an element of each of the `factors`. */
function plusProducts(start: readonly RealLike[], rows: SparseRows, ...factors: Vector[]): readonly RealLike[] {
  if (rows.entries === 0) return start;
  const first = rows.readable(symbolic(start));
  const lists = factors.map((list) => rows.readable(list));
  return rows.sums<Real>({
    start: (row) => elementOf(first, row),
    add: (total, [number], places) =>
      total.add(lists.reduce<Real>((product, list, n) => product.mul(elementOf(list, places[n])), number)),
  });
}

const symbolic = (list: readonly RealLike[]): Vector => (isLong(list) ? (list as Vector) : list.map(real));

export class TabledPotential {
  readonly common: Real;
  /** All but `common`. */
  readonly hamiltonian: Hamiltonian;
  private readonly tables: PotentialTables;
  private readonly variables: Vector;
  /** Of each function by each of its variables. */
  private readonly slopes: Vector;

  constructor(
    private readonly model: Model,
    private readonly position: Vector,
  ) {
    this.tables = tablesOf(model);
    const { functions, constants, values } = this.tables;
    const free = new Map(functions.flatMap(({ variables }) => variables).map((k) => [k, independent(position[k])]));
    const derivatives = new Map([...free].map(([k, x]) => [k, derivativeBy(x)]));
    const results = functions.map(({ variables, at }) => at(variables.map((k) => free.get(k) as Real)));
    this.slopes = functions.flatMap(({ variables }, f) =>
      variables.map((k) => derivatives.get(k)?.(results[f]) as Real),
    );
    const x = joined(position, results);
    const elements = symbolic(plusProducts(plusProducts(constants, values[0], x), values[1], x, x));
    this.variables = x;
    this.common = elements[elements.length - 1];
    this.hamiltonian = this.hamiltonianOf(elements, this.tables);
  }

  /** All that the force needs of a density matrix. They are linear in it, so they can be added up. */
  weightsOf(density: Hermitian): Vector[] {
    const { pairs, isComplex } = this.tables;
    const populations = viewOf([diagonalOf(density)], ({ re }) => re);
    if (pairs.length === 0) return [populations];
    const coherences = entriesAt(density, pairs);
    return [
      populations,
      viewOf([coherences], ({ re }) => re),
      ...(isComplex ? [viewOf([coherences], ({ im }) => im)] : []),
    ];
  }

  /** Minus the gradient of Tr(density V), plus that of the common part times its weight. */
  force(weights: readonly Vector[], ofCommon: RealLike): Vector {
    const { forces, chain, functions } = this.tables;
    const [all, size] = [joined(...weights, [real(ofCommon)]), this.position.length];
    const zeros = Array<number>(size + functions.length).fill(0);
    const onVariables = symbolic(plusProducts(plusProducts(zeros, forces[0], all), forces[1], all, this.variables));
    return sized(
      symbolic(plusProducts(sliceOf(onVariables, 0, size), chain, onVariables, this.slopes)),
      isLong(this.position),
    );
  }

  /** dV/dt, for a position that moves with this velocity. */
  rateOfChange(velocity: Vector): Hamiltonian {
    const { functions, constants, values, pairs } = this.tables;
    let next = 0;
    const ofFunctions = functions.map(({ variables }) =>
      sum(variables.map((k) => this.slopes[next++].mul(velocity[k]))),
    );
    const [x, v] = [this.variables, joined(velocity, ofFunctions)];
    const linear = plusProducts(
      constants.map(() => 0),
      values[0],
      v,
    );
    const elements = symbolic(plusProducts(plusProducts(linear, values[1], v, x), values[1], x, v));
    const uncoupled = { ...this.tables, couplings: new SparseRows(Array(this.model.states).fill([])) };
    return this.hamiltonianOf(elements, pairs.length > 0 ? this.tables : uncoupled);
  }

  private hamiltonianOf(elements: Vector, tables: PotentialTables): Hamiltonian {
    const [{ states }, { length }] = [this.model, tables.pairs];
    const part = (k: number): Vector => sliceOf(elements, states + k * length, states + (k + 1) * length);
    const varying = tables.isComplex
      ? viewOf([part(0), part(1)], (re, im) => new Complex(re, im))
      : viewOf([part(0)], (re) => new Complex(re));
    return new Hamiltonian(tables, sized(sliceOf(elements, 0, states), hasManyStates(this.model)), varying);
  }
}
