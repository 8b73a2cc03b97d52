/** The dipole operator of a model, through which it absorbs light. */
import { JobError } from "../job/errors.js";
import { list, quantity } from "../job/fields.js";

export type Dipole = readonly (readonly number[])[];

export const dipoleDeclaration = list(list(quantity()))
  .optional()
  .describe("A constant symmetric matrix in the diabatic states, for an absorption spectrum");

export function checkDipole(dipole: Dipole, states: number): void {
  const path = ["model", "dipole"];
  if (dipole.length !== states || dipole.some(({ length }) => length !== states))
    throw new JobError(path, `has the wrong size. Give ${states} rows of ${states}, like the potential.`);
  for (const [m, row] of dipole.entries()) {
    const n = row.findIndex((value, k) => k < m && value !== dipole[k][m]);
    if (n >= 0) throw new JobError([...path, m, n], `differs from element ${n}.${m}. Make the matrix symmetric.`);
  }
}
