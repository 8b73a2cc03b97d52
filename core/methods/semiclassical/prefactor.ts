/** Semiclassical prefactors from monodromy matrices (Appendix A of Church et al.). */
import { combination } from "../../dynamics/mapping/herman-kluk.js";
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
import type { IvrProblem } from "./problem.js";

type Widths = Pick<IvrProblem, "gamma" | "filter">;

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
