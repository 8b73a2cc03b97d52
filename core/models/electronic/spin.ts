/**
 * Hermitian matrices as vectors in the generalised Gell-Mann basis S, with Tr(S_a S_b) = 2 delta_ab. For each state n
 * from 1 there come a symmetric and an antisymmetric matrix for every m < n, and then a diagonal one. For two states
 * these are the Pauli matrices x, y and z.
 */
import { squareMatrix, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { ComplexMatrix } from "../../kernel/complex-algebra.js";
import type { Real } from "../../kernel/values.js";

/** The density matrix trace/N + vector . S/2. It need not be positive. */
export interface Spin {
  readonly vector: Vector;
  readonly trace: Real;
}

const diagonalScale = (n: number): number => Math.sqrt(2 / (n * (n + 1)));

export function statesOf(vector: Vector): number {
  return Math.sqrt(vector.length + 1);
}

/** Tr(matrix S_a) for every a. */
export function componentsOf(matrix: ComplexMatrix): Real[] {
  return matrix.flatMap((row, n) => {
    if (n === 0) return [];
    const earlier = sum(matrix.slice(0, n).map((other, m) => other[m].re));
    const diagonal = earlier.sub(row[n].re.mul(n)).mul(diagonalScale(n));
    return [...row.slice(0, n).flatMap(({ re, im }) => [re.mul(2), im.mul(2)]), diagonal];
  });
}

/** vector . S/2: the traceless matrix with these components. */
export function matrixOf(vector: Vector): Complex[][] {
  const states = statesOf(vector);
  const lower = (n: number, m: number): Complex =>
    new Complex(vector[n * n - 1 + 2 * m], vector[n * n + 2 * m]).scale(0.5);
  const diagonal = (m: number): Real =>
    sum(
      Array.from({ length: states }, (_, n) =>
        n === 0 || n < m ? 0 : vector[n * n + 2 * n - 1].mul((n === m ? -n : 1) * (diagonalScale(n) / 2)),
      ),
    );
  return squareMatrix(states, (row, column) =>
    row === column ? new Complex(diagonal(row)) : row > column ? lower(row, column) : lower(column, row).conjugate(),
  );
}

/** The density (z z^+ - zeroPoint)/2 of the mapping variables z = X + iP. */
export function spinOf(variables: readonly Complex[], zeroPoint: number): Spin {
  const outer = squareMatrix(variables.length, (m, n) => variables[m].mul(variables[n].conjugate()).scale(0.5));
  const action = sum(outer.map((row, n) => row[n].re));
  return { vector: componentsOf(outer), trace: action.sub((variables.length * zeroPoint) / 2) };
}

export function densityOfSpin({ vector, trace }: Spin): Complex[][] {
  return matrixOf(vector).map((row, n) => row.with(n, new Complex(row[n].re.add(trace.div(row.length)))));
}
