/** The influence of the bath on a closed path that is constant between the middles of its slices (Eqs. 34 to 36). */

import { math } from "../../../formulas/math.js";
import { scaled, squareMatrix } from "../../../kernel/algebra.js";
import { exp, expm1 } from "../../../kernel/elementary/exponential.js";
import { sincos } from "../../../kernel/elementary/trigonometric.js";
import { compilePointwise, type Pointwise } from "../../../kernel/pointwise.js";
import type { Modes } from "../../../models/bath.js";
import { total } from "../../../numerics/arrays.js";
import type { ComplexField } from "../../../numerics/fields.js";

export class Influence {
  private readonly modes: number[][];
  /** For each mode, its part in the correlation of two unit jumps of the path that lie t - i tau apart. */
  private readonly correlation: Pointwise;
  private readonly exponential = compilePointwise(2, ([re, im]) => scaled([sincos(im).cos, sincos(im).sin], exp(re)));

  constructor(
    baths: readonly Modes[],
    private readonly beta: number,
    private readonly slices: number,
  ) {
    this.modes = [baths.flatMap(({ frequencies }) => frequencies), baths.flatMap(({ couplings }) => couplings)];
    this.correlation = compilePointwise(4, ([w, c, t, tau]) => {
      // `ground` is the population of the mode's ground state.
      const strength = math("c^2 / (2 * w^3 * ground)", { c, w, ground: expm1(w.mul(-beta)).neg() });
      const [emitted, absorbed] = math("exp(w * span) * strength", { w, span: [tau.neg(), tau.sub(beta)], strength });
      const { sin, cos } = sincos(w.mul(t));
      return [emitted.add(absorbed).mul(cos), absorbed.sub(emitted).mul(sin)];
    });
  }

  /**
   * The real and imaginary parts of the matrix A for which the influence is exp(-s A s / 2). This is the paper's sum over
   * B, with the factor 2 that Eq. 36 lacks, written in the jumps of the path so that nothing overflows in the cold.
   */
  matrix(time: number): number[][][] {
    const { slices, modes } = this;
    const sites = 2 * slices;
    // Table I puts these one slice late.
    const realTime = (k: number): number => (time * Math.min(k + 0.5, sites - k - 0.5)) / slices;
    const jumps = squareMatrix(sites, (m, n) => {
      const [later, earlier] = [Math.max(m, n), Math.min(m, n)];
      const apart = [realTime(later) - realTime(earlier), (this.beta * (later - earlier)) / sites];
      return this.correlation([...modes, ...apart.map((span) => modes[0].map(() => span))]).map(total);
    });
    const before = (k: number): number => (k + sites - 1) % sites;
    return [0, 1].map((part) =>
      squareMatrix(
        sites,
        (m, n) =>
          jumps[m][n][part] + jumps[before(m)][before(n)][part] - jumps[before(m)][n][part] - jumps[m][before(n)][part],
      ),
    );
  }

  /**
   * Since a constant path feels nothing, the influence is a product over pairs of sites of a function of their distance.
   * Element (m sites + n) points + d is that function for sites m and n, d points of the grid apart.
   */
  pairFactors(time: number, points: number, spacing: number): ComplexField {
    const squares = Array.from({ length: points }, (_, d) => d * spacing * d * spacing);
    const exponents = this.matrix(time).map((part) =>
      part.flatMap((row, m) =>
        row.flatMap((element, n) => squares.map((square) => (m === n ? 0 : (element * square) / 2))),
      ),
    );
    const [re, im] = this.exponential(exponents);
    return { re, im };
  }
}
