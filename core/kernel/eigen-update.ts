/**
 * Eigenvectors from a good guess at them, by Jacobi rotations of the guess V and of H V. The matrix is known only by its
 * products, so it may be sparse or large. eigen.ts starts from the elements instead, which is faster where there is no guess.
 */

import type { Matrix, Vector } from "./algebra.js";
import { Complex } from "./complex.js";
import { innerProduct } from "./complex-algebra.js";
import { choose, forEach, onlyWhere, repeat, repeatWhile } from "./control.js";
import { jacobiRotation, MAX_SWEEPS, type Rotation, rotated, unsignedZero } from "./eigen.js";
import { computed, Holder } from "./holder.js";
import { asLong, LONGEST_UNROLLED, listOf, scan, sized, zip } from "./lists.js";
import { elementOf, forEachElement, forEachPlace, isLong, longList } from "./long-list.js";
import { IndexTable, LaneArray } from "./memory.js";
import { type IndexLike, index, type Mask, mask, real, select } from "./values.js";

/** A coupling below this share of the matrix counts as zero. */
const RESOLUTION = 1e-13;

/** Vectors in memory, which are real unless `isComplex`. */
class Rows {
  private readonly parts: LaneArray[];

  constructor(
    private readonly size: number,
    isComplex: boolean,
  ) {
    this.parts = Array.from({ length: isComplex ? 2 : 1 }, () => new LaneArray(size * size, "temporary"));
  }

  row(n: IndexLike): readonly Complex[] {
    const at = (k: IndexLike): Complex =>
      new Complex(this.parts[0].get(this.place(n, k)), this.parts[1]?.get(this.place(n, k)));
    return longList(this.size, at);
  }

  set(n: IndexLike, k: IndexLike, { re, im }: Complex): void {
    for (const [part, array] of this.parts.entries()) array.set(this.place(n, k), part === 0 ? re : im);
  }

  mix(p: IndexLike, q: IndexLike, mix: (x: Complex, y: Complex) => [Complex, Complex]): void {
    forEachPlace(this.size, this.size > LONGEST_UNROLLED, (k) => {
      const [x, y] = mix(elementOf(this.row(p), k), elementOf(this.row(q), k));
      this.set(p, k, x);
      this.set(q, k, y);
    });
  }

  private place(n: IndexLike, k: IndexLike): IndexLike {
    return index(n).mul(this.size).add(k);
  }
}

/** Every p < q, in rounds whose pairs have no index in common, so that the processor can overlap them. */
function pairsInRounds(size: number): number[][][] {
  const all = [...Array(size).keys()];
  return all.map((round) => all.map((p) => [p, (round - p + size) % size]).filter(([p, q]) => p < q));
}

/** The rows of `guess` are orthonormal. The values rise, and are NaN where the matrix is not finite. */
export function updatedEigensystem(
  times: (vector: readonly Complex[]) => readonly Complex[],
  guess: Matrix<Complex>,
  isComplex: boolean,
): { values: Vector; vectors: Matrix<Complex> } {
  const size = guess.length;
  const [vectors, images] = [new Rows(size, isComplex), new Rows(size, isComplex)];
  const values = new LaneArray(size, "temporary");
  const rows = asLong(guess);
  const squaredNorm = repeat(size, real(0), (total, n) => {
    // Rounding would otherwise let the lengths creep from one update to the next.
    const row = sized(elementOf(rows, n), size > LONGEST_UNROLLED);
    const correction = innerProduct(row, row).re.mul(-0.5).add(1.5);
    const vector = zip([row], (c) => c.scale(correction));
    const image = times(vector);
    forEachElement(vector, (c, k) => vectors.set(n, k, c));
    forEachElement(image, (c, k) => images.set(n, k, c));
    values.set(n, innerProduct(vector, image).re);
    return total.add(innerProduct(image, image).re);
  });
  const negligible = squaredNorm.mul(RESOLUTION * RESOLUTION).add(1e-290);

  const rounds = pairsInRounds(size);
  const starts = new IndexTable([0, ...scan(rounds, 0, (total, { length }) => total + length)]);
  const [firsts, seconds] = [0, 1].map((side) => new IndexTable(rounds.flat().map((pair) => pair[side])));
  const sweep = (isUnfinished: Mask): Mask => {
    // The angles of a round are found first, since each has a long wait for its roots.
    const largest = repeat(size, { sine: real(0), coupling: real(0) }, (before, round) => {
      const range = { from: starts.get(round), to: starts.get(round.add(1)) };
      const rotations = new Holder<Omit<Rotation, "shift">>(size, { isSetOnce: true });
      const after = repeat(range, before, (soFar, k) => {
        const [p, q] = [firsts.get(k), seconds.get(k)];
        const [first, second, coupling] = [values.get(p), values.get(q), innerProduct(vectors.row(p), images.row(q))];
        const needed = coupling.squaredModulus().greaterThan(negligible).and(isUnfinished);
        const { shift, ...rotation } = jacobiRotation(first, second, coupling, needed);
        rotations.set(p, rotation);
        values.set(p, first.sub(shift));
        values.set(q, second.add(shift));
        return {
          sine: soFar.sine.max(rotation.sine.squaredModulus()),
          coupling: soFar.coupling.max(coupling.squaredModulus()),
        };
      });
      forEach(range, (k) => {
        const [p, q] = [firsts.get(k), seconds.get(k)];
        const rotation = rotations.get(p);
        onlyWhere(rotation.sine.squaredModulus().greaterThan(0), () => {
          for (const each of [vectors, images]) each.mix(p, q, (x, y) => rotated(rotation, x, y));
        });
      });
      return after;
    });
    // What a sweep leaves is no more than its largest angle times the largest coupling that it met.
    return largest.sine.mul(largest.coupling).greaterThan(negligible);
  };
  repeatWhile(MAX_SWEEPS, mask(true), (isUnfinished) => isUnfinished, sweep);

  // States whose energies differ by rounding alone keep their order.
  const resolution = negligible.sqrt();
  const sortOnce = (): Mask =>
    repeat(size - 1, mask(false), (any, p) => {
      const [first, second] = [values.get(p), values.get(p.add(1))];
      const isDisordered = first.sub(second).greaterThan(resolution);
      onlyWhere(isDisordered, () => {
        values.setAll(choose(isDisordered, [second, first], [first, second]), p);
        vectors.mix(p, p.add(1), (x, y) => choose<[Complex, Complex]>(isDisordered, [y, x], [x, y]));
      });
      return any.or(isDisordered);
    });
  repeatWhile(size, mask(true), (hasExchanged) => hasExchanged, sortOnce);

  const long = isLong(guess);
  const energies = listOf(size, long, (n) => select(squaredNorm.isFinite(), unsignedZero(values.get(n)), Number.NaN));
  return {
    values: computed(energies),
    vectors: long ? longList(size, (n) => vectors.row(n), true) : guess.map((_, n) => [...vectors.row(n)]),
  };
}
