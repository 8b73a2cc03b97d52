/** Semiclassical prefactors from monodromy matrices (Appendix A of Church et al.). */
import { combination, squaredHermanKluk } from "../../dynamics/mapping/herman-kluk.js";
import { type Matrix, squareMatrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import {
  adjoint,
  type ComplexMatrix,
  determinant,
  loopedProduct,
  principalRoot,
  solveLinear,
} from "../../kernel/complex-algebra.js";
import type { Problem } from "./problem.js";

type Widths = Pick<Problem, "gamma" | "filter">;

/** D^2 for a pair. The filters are either all 0 or all positive. */
export function squaredPrefactor(widths: Widths, monodromy: Matrix, partner: Matrix): Complex {
  const { gamma, filter } = widths;
  if (filter.every((c) => c === 0))
    return squaredHermanKluk(widths, monodromy).mul(squaredHermanKluk(widths, partner).conjugate());
  const G = gamma.map((g, k) => filter[k] * (2 * filter[k] + g + 1 / g));
  const mixed = (k: number): number => (1 / G[k] + 1) / 2;
  const [one, none] = [() => 1, () => 0];
  const withA = combination(partner, gamma, (k) => (gamma[k] / 2 + filter[k]) / G[k], mixed);
  const withB = combination(partner, gamma, mixed, (k) => (0.5 / gamma[k] + filter[k]) / G[k]);
  const first = loopedProduct(combination(monodromy, gamma, one, none), adjoint(withA));
  const second = loopedProduct(combination(monodromy, gamma, none, one), adjoint(withB));
  return determinant(squareMatrix(gamma.length, (m, n) => first[m][n].add(second[m][n]).scale(G[m] / (2 * gamma[m]))));
}

/** Z, a contraction: all of a monodromy matrix that `filterCorrection` needs. */
export function squeezing({ gamma }: Widths, monodromy: Matrix): ComplexMatrix {
  const [sum, difference] = [1, -1].map((sign) =>
    combination(
      monodromy,
      gamma,
      (k) => Math.sqrt(gamma[k]),
      (k) => sign / Math.sqrt(gamma[k]),
    ),
  );
  return solveLinear(sum, difference);
}

/** D / (C conj(C')), from the end points alone. The branch is the principal one, which is right for nearly all pairs. */
export function filterCorrection({ gamma, filter }: Widths, own: ComplexMatrix, partner: ComplexMatrix): Complex {
  // G over c, which keeps G Z / G finite where a filter is 0.
  const reduced = gamma.map((g, k) => 2 * filter[k] + g + 1 / g);
  const skew = gamma.map((g) => (1 / g - g) / 2);
  const spread = (m: number, n: number, factor: number): Complex =>
    own[m][n].scale((filter[m] * reduced[m] * factor) / reduced[n]);
  const diagonal = (m: number, n: number, value: number): Complex => new Complex(m === n ? value : 0);
  const size = gamma.length;
  const mixing = squareMatrix(size, (m, n) => diagonal(m, n, filter[m] * skew[m]).sub(spread(m, n, filter[n])));
  const crossed = loopedProduct(mixing, adjoint(partner));
  const matrix = squareMatrix(size, (m, n) =>
    diagonal(m, n, (1 + filter[m] * gamma[m]) * (1 + filter[m] / gamma[m]))
      .add(spread(m, n, skew[n]))
      .add(crossed[m][n]),
  );
  return principalRoot(determinant(matrix));
}
