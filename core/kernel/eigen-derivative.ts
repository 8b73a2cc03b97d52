/** Eigenvalues and eigenvectors with their first derivatives, from perturbation theory and never from the solver. */
import { squareMatrix, transpose } from "./algebra.js";
import { Complex } from "./complex.js";
import { adjoint, type ComplexMatrix, product } from "./complex-algebra.js";
import { independent, withDerivative } from "./derivative.js";
import { type Eigensystem, hermitianEigensystem } from "./eigen.js";
import { type Real, real, select } from "./values.js";

/** Levels closer than this share of the whole spectrum count as one, and do not mix. */
const DEGENERATE = 1e-12;

/** `value`, with the derivatives of `likeness`, which is itself never computed. */
function varyingAs(value: Real, likeness: Real): Real {
  return likeness.constant === undefined ? withDerivative(independent(value), [likeness, () => real(1)]) : value;
}

export function differentiableEigensystem(matrix: ComplexMatrix): Eigensystem<Complex> {
  const { values, vectors } = hermitianEigensystem(matrix);
  for (const held of [...values, ...vectors.flat().flatMap(({ re, im }) => [re, im])]) withDerivative(held);
  // With the eigenstates held fixed, the derivative of this is the perturbation in their basis.
  const basis = transpose(vectors);
  const perturbation = product(product(adjoint(basis), matrix), basis);
  const resolution = values[values.length - 1].sub(values[0]).mul(DEGENERATE);
  const mixing = squareMatrix(values.length, (m, n) => {
    const gap = values[n].sub(values[m]);
    return perturbation[m][n].scale(m === n ? 0 : select(gap.abs().greaterThan(resolution), gap.reciprocal(), 0));
  });
  const changes = transpose(product(basis, mixing));
  return {
    values: values.map((value, n) => varyingAs(value, perturbation[n][n].re)),
    vectors: vectors.map((vector, n) =>
      vector.map(({ re, im }, k) => new Complex(varyingAs(re, changes[n][k].re), varyingAs(im, changes[n][k].im))),
    ),
  };
}
