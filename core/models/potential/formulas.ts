/** The kind of potential that a job types in, and that the catalogue holds. */

import { evaluate } from "../../formulas/evaluate.js";
import { type Formula, mayJump } from "../../formulas/formula.js";
import { type Matrix, squareMatrix, type Vector } from "../../kernel/algebra.js";
import { type Real, real } from "../../kernel/values.js";
import { type Named, scopeAt } from "../scope.js";
import { expansionOf } from "./expansion.js";
import type { Potential } from "./potential.js";
import type { Expansion, Term } from "./terms.js";

export interface PotentialFormulas {
  readonly states: number;
  /** They add to the formulas. */
  readonly terms: readonly Term[];
  readonly common: Formula;
  /** Empty if the terms are all. */
  readonly matrix: Matrix<Formula>;
  readonly imaginary: Matrix<Formula> | undefined;
  /** The name of the time in the formulas, if they depend on it. */
  readonly time: string | undefined;
}

export function scopeInTime(model: Named, name: string | undefined, position: Vector, time?: Real): Map<string, Real> {
  const scope = scopeAt(model, position);
  return name !== undefined && time ? scope.set(name, time) : scope;
}

/** Only the upper triangles count. */
export function formulaPotential(model: Named, formulas: PotentialFormulas): Potential {
  const { states, terms, common, matrix, imaginary } = formulas;
  let expansion: Expansion | undefined;
  return {
    expansion: () => (expansion ??= expansionOf(model, formulas)),
    isComplex: imaginary !== undefined || terms.some(({ im }) => im),
    isDriven: formulas.time !== undefined,
    mayJump: [common, ...matrix.flat(), ...(imaginary ?? []).flat()].some(mayJump),
    derivatives: Number.POSITIVE_INFINITY,
    at(position, time) {
      const scope = scopeInTime(model, formulas.time, position, time);
      const above = (part: Matrix<Formula>, m: number, n: number): Real =>
        evaluate(part[Math.min(m, n)][Math.max(m, n)], scope);
      const re = squareMatrix(states, (m, n) => (matrix.length > 0 ? above(matrix, m, n) : real(0)));
      const im = squareMatrix(states, (m, n) =>
        !imaginary || m === n ? real(0) : m < n ? above(imaginary, m, n) : above(imaginary, m, n).neg(),
      );
      let shared = evaluate(common, scope);
      for (const term of terms) {
        const product = term.factors.reduce((value, k) => value.mul(position[k]), real(1));
        if (!term.states) shared = shared.add(product.mul(term.re));
        else {
          const [m, n] = term.states;
          re[m][n] = re[n][m] = re[m][n].add(product.mul(term.re));
          im[m][n] = im[m][n].add(product.mul(term.im ?? 0));
          im[n][m] = m === n ? im[m][n] : im[m][n].neg();
        }
      }
      return { common: shared, matrix: re, imaginary: im };
    },
  };
}
