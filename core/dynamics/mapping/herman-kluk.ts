/** The Herman-Kluk prefactor from a monodromy matrix, and the branch of its root. */

import { math } from "../../formulas/math.js";
import type { Matrix } from "../../kernel/algebra.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { ComplexMatrix } from "../../kernel/complex-algebra.js";
import { determinant, principalRoot } from "../../kernel/complex-algebra.js";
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
