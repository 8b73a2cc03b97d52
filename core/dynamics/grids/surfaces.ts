/** The adiabatic states at every point of a grid, and the step under the potential there. */

import { math } from "../../formulas/math.js";
import { complexSum, type Matrix, squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { diagonalMatrix } from "../../kernel/complex-algebra.js";
import { Fieldwise } from "../../kernel/fieldwise.js";
import { computed } from "../../kernel/holder.js";
import type { Backend } from "../../kernel/kernel.js";
import { sized, zip } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { type Basis, squaredModuli } from "../../models/electronic/basis.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import { TabledSurfaces } from "../../models/electronic/tabled-surfaces.js";
import { hasManyStates, type Model, variableCount } from "../../models/model.js";
import { needsTables } from "../../models/nuclear/tabled-system.js";
import { potentialAt } from "../../models/potential/potential.js";
import { tablesOf } from "../../models/potential/tables.js";
import { total } from "../../numerics/arrays.js";
import type { ComplexField } from "../../numerics/fields.js";
import type { Grid } from "./grid.js";

/** One field for each diabatic state, with unit norm as a plain vector, in position and in momentum alike. */
export type Wavefunction = readonly ComplexField[];

/** One field for each diabatic component of a state. A real state has no imaginary parts. */
export type StateOnGrid = readonly { readonly re: Float64Array; readonly im?: Float64Array | undefined }[];

export interface GridSurfaces {
  readonly energies: readonly Float64Array[];
  readonly vectors: readonly StateOnGrid[];
}

function statesAt(model: Model, position: Vector): { energies: Vector; basis: Basis } {
  if (needsTables(model)) {
    const { adiabats, potential } = new TabledSurfaces(model, position);
    return { energies: math("E + common", { E: adiabats.energies, common: potential.common }), basis: adiabats.basis };
  }
  const { common, matrix } = potentialAt(model, position);
  const { energies, basis } = diagonalise(matrix);
  return { energies: math("energies + common", { energies, common }), basis };
}

/** exp(-i V dt) times a factor. */
function stepOf({ energies, basis }: ReturnType<typeof statesAt>, dt: number, factor: number): Matrix<Complex> {
  const turns = zip([energies], (energy) => Complex.phase(energy.mul(-dt)).scale(factor));
  if (basis.im || isLong(turns)) return computed(basis.toDiabatic(diagonalMatrix(turns)));
  return squareMatrix(turns.length, (a, b) =>
    complexSum(turns.map((turn, n) => turn.scale(basis.re[n][a].mul(basis.re[n][b])))),
  );
}

/** Returns the function that finds them at a time. With `dt` it gives the matrix of the step too, over the number of points. */
export function surfacesOn(
  model: Model,
  grid: Grid,
  dt?: number,
): (time: number) => GridSurfaces & { step: Matrix<ComplexField> } {
  const { states } = model;
  const isComplex = needsTables(model) && tablesOf(model).isComplex;
  const evaluate = compilePointwise(variableCount(model), (position) => {
    const found = statesAt(model, position);
    const step = dt === undefined ? [] : stepOf(found, dt, 1 / grid.size).flat();
    const components = found.basis.rows.flat().flatMap(({ re, im }) => (isComplex ? [re, im] : re));
    return [...found.energies, ...components, ...step.flatMap(({ re, im }) => [re, im])];
  });
  return (time) => {
    const columns = evaluate([
      ...grid.positions,
      ...(model.potential.isDriven ? [new Float64Array(grid.size).fill(time)] : []),
    ]);
    const next = (): Float64Array => columns.splice(0, 1)[0];
    return {
      energies: columns.splice(0, states),
      vectors: squareMatrix(states, () => ({ re: next(), im: isComplex ? next() : undefined })),
      step: squareMatrix(dt === undefined ? 0 : states, () => ({ re: next(), im: next() })),
    };
  };
}

/**
 * For a driven potential, whose step differs every time. Returns the function that applies it at a time, in place and over
 * the number of points, and gives the work done on a wave function whose squared norm is that number.
 */
export function drivenStep(
  model: Model,
  grid: Grid,
  dt: number,
  backend: Backend,
): (psi: Wavefunction, time: number) => number {
  const { length } = grid.axes;
  const kernel = new Fieldwise(
    grid.size,
    { inputs: length + 2 * model.states, parameters: 1 },
    (inputs, time) => {
      const surfaces = new TabledSurfaces(model, [...inputs.slice(0, length), ...time]);
      const psi = Array.from(
        { length: model.states },
        (_, a) => new Complex(inputs[length + 2 * a], inputs[length + 2 * a + 1]),
      );
      const { amplitudes, shift, weights } = surfaces.evolve(sized(psi, hasManyStates(model)), dt);
      const impulse = surfaces.potential.force(weights, sum(squaredModuli(psi)).mul(dt));
      const turn = Complex.phase(shift.add(surfaces.potential.common).mul(-dt)).scale(1 / grid.size);
      return [impulse[length].neg(), ...amplitudes.map((c) => c.mul(turn)).flatMap(({ re, im }) => [re, im])];
    },
    backend,
  );
  for (const [k, values] of grid.positions.entries()) kernel.write(k, values);
  const work = new Float64Array(grid.size);
  return (psi, time) => {
    const parts = psi.flatMap(({ re, im }) => [re, im]);
    for (const [k, values] of parts.entries()) kernel.write(length + k, values);
    kernel.run([time]);
    for (const [k, values] of parts.entries()) kernel.read(1 + k, values);
    return total(kernel.read(0, work)) / grid.size;
  };
}

/** <state|psi> at one point. */
export function amplitudeOn(state: StateOnGrid, psi: Wavefunction, point: number): [re: number, im: number] {
  let [re, im] = [0, 0];
  for (let a = 0; a < state.length; a++) {
    const [x, y, u, v] = [psi[a].re[point], psi[a].im[point], state[a].re[point], state[a].im?.[point] ?? 0];
    re += u * x + v * y;
    im += u * y - v * x;
  }
  return [re, im];
}

/** A field times an electronic state. */
export function onState({ re, im }: ComplexField, state: StateOnGrid): Wavefunction {
  return state.map(({ re: u, im: v }) => ({
    re: re.map((x, k) => (v ? x * u[k] - im[k] * v[k] : x * u[k])),
    im: im.map((y, k) => (v ? y * u[k] + re[k] * v[k] : y * u[k])),
  }));
}
