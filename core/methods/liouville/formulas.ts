/** Matrices of formulas over phase space, which a job gives as observables or as its initial density. */
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { JobError, type Path } from "../../job/errors.js";
import { mustBe } from "../../job/fields.js";
import { type Matrix, squareMatrix, type Vector } from "../../kernel/algebra.js";
import { evaluate } from "../../models/evaluate.js";
import { type Formula, FormulaError, parseFormula } from "../../models/formula.js";
import { type Model, scopeAt } from "../../models/model.js";

const formula = z.union([z.string(), z.number()]);

/** One formula stands for that multiple of the identity. */
export const matrixDeclaration = z.union([formula, z.array(z.array(formula))], {
  error: mustBe("a formula, or a diabatic matrix of formulas"),
});

export type PhaseSpaceMatrix = (position: Vector, momentum: Vector) => Matrix;

/** The formulas may use the model's parameters and coordinates, and p_x for the momentum of coordinate x. */
export function phaseSpaceMatrix(
  written: z.output<typeof matrixDeclaration>,
  model: Model,
  path: Path,
): PhaseSpaceMatrix {
  const { states, coordinates, parameters } = model;
  const own = [...Object.keys(parameters), ...coordinates.map(({ name }) => name)];
  const momenta = coordinates.map(({ name }) => `p_${name}`);
  const taken = momenta.find((name) => own.includes(name));
  if (taken) throw new JobError(path, `needs the name ${taken} for a momentum. Rename it in the model.`);
  const isMatrix = Array.isArray(written);
  const entries = isMatrix ? written : squareMatrix(states, (m, n) => (m === n ? written : 0));
  if (entries.length !== states || entries.some(({ length }) => length !== states)) {
    throw new JobError(path, `has the wrong size. Give ${states} rows of ${states}, like the potential.`);
  }
  const formulas = squareMatrix(states, (m, n): Formula => {
    const entry = entries[m][n];
    try {
      return typeof entry === "number"
        ? { kind: "number", value: entry + 0 }
        : parseFormula(entry, [...own, ...momenta]);
    } catch (error) {
      throw error instanceof FormulaError ? new JobError(isMatrix ? [...path, m, n] : path, error.message) : error;
    }
  });
  for (const [m, row] of formulas.entries()) {
    const n = row.findIndex((entry, k) => k < m && !isDeepStrictEqual(entry, formulas[k][m]));
    if (n >= 0) throw new JobError([...path, m, n], `differs from element ${n}.${m}. Write the same in both places.`);
  }
  return (position, momentum) => {
    const scope = new Map([...scopeAt(model, position), ...momenta.map((name, k) => [name, momentum[k]] as const)]);
    return formulas.map((row) => row.map((entry) => evaluate(entry, scope)));
  };
}
