/** Herman-Kluk prefactors from monodromy matrices, and the branch of their roots. */

import { math } from "../../formulas/math.js";
import { type Matrix, squareMatrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import {
  adjoint,
  type ComplexMatrix,
  determinant,
  loopedProduct,
  principalRoot,
} from "../../kernel/complex-algebra.js";
import { type Mask, mask, type Real, real, select } from "../../kernel/values.js";

/** A diag(a) + B diag(b), where A = Mpp - i gamma Mqp and B = gamma Mqq + i Mpq. */
export function combination(
  monodromy: Matrix,
  gamma: readonly number[],
  a: (k: number) => number,
  b: (k: number) => number,
): ComplexMatrix {
  const size = gamma.length;
  return squareMatrix(size, (m, n) => {
    const [[qq, qp], [pq, pp]] = [m, size + m].map((row) => [monodromy[row][n], monodromy[row][size + n]]);
    const at = { qq, qp, pq, pp, a: a(n), b: b(n), g: gamma[m] };
    return new Complex(math("pp * a + qq * (g * b)", at), math("pq * b - qp * (g * a)", at));
  });
}

/** C^2, of Herman and Kluk. */
export function squaredHermanKluk({ gamma }: { readonly gamma: readonly number[] }, monodromy: Matrix): Complex {
  return determinant(
    combination(
      monodromy,
      gamma,
      () => 0.5,
      (k) => 0.5 / gamma[k],
    ),
  );
}

/** D^2 for a pair with a Filinov filter (Church et al. 2018, Appendix A). The filters are either all 0 or all positive. */
export function squaredPrefactor(
  widths: { readonly gamma: readonly number[]; readonly filter: readonly number[] },
  monodromy: Matrix,
  partner: Matrix,
): Complex {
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

/** A square root that is followed in time. */
export interface Branch {
  readonly square: Complex;
  /** The root over the principal root. */
  readonly sign: Real;
  /** Whether the square ever turned by over a right angle between two looks, which puts the branch in doubt. */
  readonly leapt: Mask;
}

export function firstBranch(square: Complex): Branch {
  return { square, sign: real(1), leapt: mask(false) };
}

/** The sign changes when the straight way from the last square to this one crosses the negative real axis. */
export function followBranch({ square: last, sign, leapt }: Branch, square: Complex): Branch {
  const turn = last.conjugate().mul(square);
  const [was, is] = [last, square].map(({ im }) => im.lessThan(0));
  const crossed = is
    .and(was.not())
    .and(turn.im.greaterThan(0))
    .or(was.and(is.not()).and(turn.im.lessThan(0)));
  return { square, sign: select(crossed, sign.neg(), sign), leapt: leapt.or(turn.re.lessThan(0)) };
}

export function rootOn({ square, sign }: Branch): Complex {
  return principalRoot(square).scale(sign);
}
