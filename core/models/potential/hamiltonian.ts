/** A sparse Hermitian matrix inside a kernel. */
import { sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { fold, sized, viewOf, zip } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import type { RowSum } from "../../kernel/sparse-rows.js";
import { type IndexLike, type Real, real } from "../../kernel/values.js";
import type { PotentialTables } from "./tables.js";

export class Hamiltonian {
  readonly size: number;
  readonly isComplex: boolean;

  /** `varying` has an element for each of the tables' pairs. */
  constructor(
    private readonly tables: Pick<PotentialTables, "couplings" | "radii" | "isComplex">,
    readonly diagonal: Vector,
    readonly varying: readonly Complex[],
  ) {
    this.size = diagonal.length;
    this.isComplex = tables.isComplex;
  }

  /** Multiplications in a product with a vector. */
  get entries(): number {
    return this.size + this.tables.couplings.entries;
  }

  withDiagonal(diagonal: Vector): Hamiltonian {
    return new Hamiltonian(this.tables, diagonal, this.varying);
  }

  /** Hands over the real part (0) and the imaginary part (1) of each element of the product with a vector. */
  forEachOfProduct(vector: readonly Complex[], finish: (row: IndexLike, part: number, value: Real) => void): void {
    const { couplings } = this.tables;
    // Where it is written out, a real matrix takes one part at a time, which then fits in the registers.
    for (const parts of this.isComplex || couplings.isLooped ? [[0, 1]] : [[0], [1]]) {
      couplings.forEachSum(this.productRule(vector), (row, { re, im }) => {
        for (const part of parts) finish(row, part, part === 0 ? re : im);
      });
    }
  }

  times(vector: readonly Complex[]): readonly Complex[] {
    return sized(this.tables.couplings.sums(this.productRule(vector)), isLong(vector));
  }

  /** Every eigenvalue is within `radius` of `centre`, by Gershgorin's theorem. */
  spectrum(): { centre: Real; radius: Real } {
    const discs = viewOf([this.diagonal, this.radii()], (middle, radius) => ({
      low: middle.sub(radius),
      high: middle.add(radius),
    }));
    const { low, high } = fold(discs, discs[0], (all, disc) => ({
      low: all.low.min(disc.low),
      high: all.high.max(disc.high),
    }));
    return { centre: high.add(low).mul(0.5), radius: high.sub(low).mul(0.5) };
  }

  private radii(): readonly (Real | number)[] {
    const { couplings, radii } = this.tables;
    if (this.varying.length === 0) return radii;
    const moduli = couplings.readable(zip([this.varying], ({ re, im }) => sum([re.abs(), im.abs()])));
    return couplings.sums({
      start: () => real(0),
      add: (total, [present], [, pair]) => total.add(elementOf(moduli, pair).mul(present)),
    });
  }

  private productRule(factor: readonly Complex[]): RowSum<Complex> {
    const { couplings } = this.tables;
    const [diagonal, vector] = [couplings.readable(this.diagonal), couplings.readable(factor)];
    const varying = this.varying.length > 0 ? couplings.readable(this.varying) : undefined;
    const coupling = ([first, second]: Vector, pair: IndexLike): Complex => {
      if (!varying) return new Complex(first, second);
      const { re, im } = elementOf(varying, pair);
      return new Complex(re.mul(first), im.mul(second));
    };
    return {
      start: (row) => elementOf(vector, row).scale(elementOf(diagonal, row)),
      add: (total, numbers, [column, pair]) => total.add(elementOf(vector, column).mul(coupling(numbers, pair))),
    };
  }
}
