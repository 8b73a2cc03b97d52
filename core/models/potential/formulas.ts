/** The kind of potential that a job types in, and that the catalogue holds. */
import { evaluate } from "../../formulas/evaluate.js";
import type { Formula } from "../../formulas/formula.js";
import { type Matrix, squareMatrix, type Vector } from "../../kernel/algebra.js";
import { type Real, real } from "../../kernel/values.js";
import { type Named, scopeAt } from "../scope.js";
import type { Potential } from "./potential.js";

export interface PotentialFormulas {
  readonly common: Formula;
  readonly matrix: Matrix<Formula>;
  readonly imaginary: Matrix<Formula> | undefined;
  /** The name of the time in the formulas, if they depend on it. */
  readonly time: string | undefined;
}

export function scopeInTime(model: Named, name: string | undefined, position: Vector, time?: Real): Map<string, Real> {
  const scope = scopeAt(model, position);
  return name !== undefined && time ? scope.set(name, time) : scope;
}

/** A branch may, and so may a quotient such as abs(x)/x or atan(1/x). */
function mayJump(formula: Formula): boolean {
  if (formula.kind === "unary") return ["sign", "abs", "sqrt", "atan"].includes(formula.op) || mayJump(formula.operand);
  return formula.kind === "binary" ? mayJump(formula.left) || mayJump(formula.right) : formula.kind === "if";
}

/** Only the upper triangles count. */
export function formulaPotential(model: Named, formulas: PotentialFormulas): Potential {
  const { common, matrix, imaginary } = formulas;
  return {
    isComplex: imaginary !== undefined,
    isDriven: formulas.time !== undefined,
    mayJump: [common, ...matrix.flat(), ...(imaginary ?? []).flat()].some(mayJump),
    derivatives: Number.POSITIVE_INFINITY,
    at(position, time) {
      const scope = scopeInTime(model, formulas.time, position, time);
      const above = (part: Matrix<Formula>, m: number, n: number): Real =>
        evaluate(part[Math.min(m, n)][Math.max(m, n)], scope);
      return {
        common: evaluate(common, scope),
        matrix: squareMatrix(matrix.length, (m, n) => above(matrix, m, n)),
        imaginary: squareMatrix(matrix.length, (m, n) =>
          !imaginary || m === n ? real(0) : m < n ? above(imaginary, m, n) : above(imaginary, m, n).neg(),
        ),
      };
    },
  };
}
