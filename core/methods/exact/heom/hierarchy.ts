/** The lists n of whole numbers, one for each term, whose sum is at most the depth. Each has a matrix. */

/** The binomial coefficient of depth + terms over terms. */
export function matrixCount(terms: number, depth: number): number {
  let count = depth < 0 ? 0 : 1;
  for (let level = 1; level <= depth; level++) count = (count * (terms + level)) / level;
  return Math.round(count);
}

/** They are numbered level by level, so those that have neighbours one level deeper come first. */
export interface Hierarchy {
  readonly size: number;
  /** How many lie above the deepest level. */
  readonly inner: number;
  /** At inner * terms + k: the list with n_k larger by 1. */
  readonly deeper: Int32Array;
  /** At the same place: n_k. */
  readonly counts: Uint8Array;
  /** The sum of n_k rate_k for each list. */
  readonly decays: Float64Array;
}

export function hierarchyOf(rates: readonly number[], depth: number): Hierarchy {
  const terms = rates.length;
  const [size, inner] = [matrixCount(terms, depth), matrixCount(terms, depth - 1)];
  const [deeper, counts] = [new Int32Array(inner * terms), new Uint8Array(inner * terms)];
  const decays = new Float64Array(size);
  // Each list is made once: from its parent, by raising the last of its terms that is not 0.
  const [parents, lasts] = [new Int32Array(size), new Int32Array(size)];
  let made = 1;
  for (let level = 0; level < depth; level++) {
    const [from, to] = [matrixCount(terms, level - 1), matrixCount(terms, level)];
    for (let list = from; list < to; list++) {
      for (let k = lasts[list]; k < terms; k++, made++) {
        deeper[list * terms + k] = made;
        parents[made] = list;
        lasts[made] = k;
        decays[made] = decays[list] + rates[k];
        if (made >= inner) continue;
        counts.copyWithin(made * terms, list * terms, (list + 1) * terms);
        counts[made * terms + k]++;
      }
    }
    for (let list = from; list < to; list++) {
      for (let k = 0; k < lasts[list]; k++)
        deeper[list * terms + k] = deeper[deeper[parents[list] * terms + k] * terms + lasts[list]];
    }
  }
  return { size, inner, deeper, counts, decays };
}
