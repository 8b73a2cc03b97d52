/** The curvature of one state's surface at a point, from differences of its exact gradient. */
import { math } from "../../formulas/math.js";
import { squareMatrix, sum } from "../../kernel/algebra.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { real } from "../../kernel/values.js";
import { denseEigensystem } from "../../numerics/dense-eigen.js";
import type { PureState } from "../initial.js";
import type { Model } from "../model.js";
import { LocalPotential, potentialAt } from "../potential/potential.js";

/** In mass-weighted coordinates. It moves a proton by 2e-5 bohr, and is small in reduced units too. */
const STEP = 1e-3;
/** Two steps must give the same curvatures within this share of the largest. */
const SMOOTH = 1e-3;

/** Both in mass-weighted coordinates. */
export interface Curvature {
  readonly gradient: readonly number[];
  readonly hessian: readonly (readonly number[])[];
}

/** The real parts of the amplitudes and then the imaginary ones, at each point. `columns` has a list for each coordinate. */
function amplitudesAt(model: Model, state: PureState, columns: readonly number[][]): number[][] {
  const { states } = model;
  if ("amplitudes" in state)
    return columns[0].map(() => [0, 1].flatMap((part) => state.amplitudes.map((pair) => pair[part])));
  const elements = compilePointwise(columns.length, (position) => {
    const { matrix, imaginary } = potentialAt(model, position, real(0));
    return [...matrix.flat(), ...imaginary.flat()];
  })(columns);
  return columns[0].map((_, point) => {
    // A + iB acts on the two parts as [[A, -B], [B, A]], which has each energy twice.
    const element = (m: number, n: number): number =>
      elements[(m >= states && n < states ? states * states : 0) + (m % states) * states + (n % states)][point];
    return [...denseEigensystem(2 * states, element).vectors[2 * state.adiabatic]];
  });
}

/** Without the baths, and at time 0. Undefined where the surface is not smooth. */
export function curvatureAt(whole: Model, state: PureState, position: readonly number[]): Curvature | undefined {
  const model = { ...whole, baths: [] };
  const { states, coordinates } = model;
  const roots = coordinates.map(({ mass }) => Math.sqrt(mass));
  const shifts = [STEP, -STEP, 2 * STEP, -2 * STEP];
  const columns = position.map((x, k) => [
    ...position.flatMap((_, moved) => shifts.map((shift) => (moved === k ? x + shift / roots[k] : x))),
    x,
  ]);
  const amplitudes = amplitudesAt(model, state, columns);
  const slopes = compilePointwise(position.length + 2 * states, (inputs) => {
    const [re, im] = [0, 1].map((part) => inputs.slice(position.length + part * states));
    return new LocalPotential(model, inputs.slice(0, position.length), real(0)).gradient(
      ({ common, matrix, imaginary }) => {
        const terms = squareMatrix(states, (m, n) =>
          math("(a * c + b * d) * V - (a * d - b * c) * W", {
            a: re[m],
            b: im[m],
            c: re[n],
            d: im[n],
            V: matrix[m][n],
            W: imaginary[m][n],
          }),
        );
        return common.add(sum(terms.flat()));
      },
    );
  })([...columns, ...amplitudes[0].map((_, k) => amplitudes.map((own) => own[k]))]);
  const [fine, coarse] = [0, 2].map((first) => {
    const along = (j: number, k: number): number =>
      (slopes[j][4 * k + first] - slopes[j][4 * k + first + 1]) / (2 * shifts[first] * roots[j]);
    return squareMatrix(position.length, (j, k) => (along(j, k) + along(k, j)) / 2);
  });
  const largest = Math.max(...fine.map((row) => Math.max(...row.map(Math.abs))));
  if (!fine.every((row, j) => row.every((value, k) => Math.abs(value - coarse[j][k]) <= SMOOTH * largest)))
    return undefined;
  return {
    gradient: slopes.map((values, k) => values[values.length - 1] / roots[k]),
    hessian: squareMatrix(position.length, (j, k) => (4 * fine[j][k] - coarse[j][k]) / 3),
  };
}
