/** The lists n of whole numbers, one for each term, that have a matrix; and which of them are neighbours. */
import { total } from "../../../numerics/arrays.js";

/**
 * The sum of a list is at most `depth`. A count of a fast term is short-lived and matters less, so it takes two levels, and
 * a list has at most `fastDepth` of those.
 */
export interface Truncation {
  readonly terms: readonly { readonly rate: number; readonly isFast: boolean }[];
  readonly depth: number;
  readonly fastDepth: number;
}

/** The lists of `terms` numbers whose sum is at most `depth`. */
function listCount(terms: number, depth: number): number {
  let count = depth < 0 ? 0 : 1;
  for (let level = 1; level <= depth; level++) count = (count * (terms + level)) / level;
  return Math.round(count);
}

/** For each number of fast counts: the ways to share them out, and the levels that they leave to the slow terms. */
function layersOf({ terms, depth, fastDepth }: Truncation): { ways: number; left: number }[] {
  const fast = terms.filter(({ isFast }) => isFast).length;
  return Array.from({ length: fast > 0 ? Math.min(fastDepth, Math.floor(depth / 2)) + 1 : 1 }, (_, counts) => ({
    ways: listCount(fast, counts) - listCount(fast, counts - 1),
    left: depth - 2 * counts,
  }));
}

/** The number of matrices, the links of each term, and the largest sum of n_k rate_k. */
export function extentOf(truncation: Truncation): { matrices: number; links: number[]; decay: number } {
  const { terms } = truncation;
  const layers = layersOf(truncation);
  const [slow, fast] = [false, true].map((wanted) => terms.filter(({ isFast }) => isFast === wanted));
  const withRoom = (levels: number, among = layers): number =>
    total(among.map(({ ways, left }) => ways * listCount(slow.length, left - levels)));
  const [ofSlow, ofFast] = [withRoom(1), withRoom(2, layers.slice(0, -1))];
  const [slowest, fastest] = [slow, fast].map((kind) => Math.max(0, ...kind.map(({ rate }) => rate)));
  return {
    matrices: withRoom(0),
    links: terms.map(({ isFast }) => (isFast ? ofFast : ofSlow)),
    decay: Math.max(...layers.map(({ left }, counts) => left * slowest + counts * fastest)),
  };
}

/** The lists whose sum is at most a depth. They are numbered level by level, so those of a lesser depth come first. */
interface Lists {
  /** At list * terms + k, for all but the deepest level: the list with n_k larger by 1, and n_k itself. */
  readonly deeper: Int32Array;
  readonly counts: Uint8Array;
  /** The sum of n_k rate_k for each list. */
  readonly decays: Float64Array;
}

function listsOf(rates: readonly number[], depth: number): Lists {
  const terms = rates.length;
  const [size, inner] = [listCount(terms, depth), listCount(terms, depth - 1)];
  const [deeper, counts] = [new Int32Array(inner * terms), new Uint8Array(inner * terms)];
  const decays = new Float64Array(size);
  // Each list is made once: from its parent, by raising the last of its terms that is not 0, or a later one.
  const [parents, lasts] = [new Int32Array(size), new Int32Array(size)];
  let made = 1;
  for (let level = 0; level < depth; level++) {
    const [from, to] = [listCount(terms, level - 1), listCount(terms, level)];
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
  return { deeper, counts, decays };
}

/** The links of one term: the numbers of n, which rise, and of n + 1_k, and the root of n_k + 1. */
export interface Ladder {
  readonly above: Int32Array;
  readonly below: Int32Array;
  readonly roots: Float64Array;
}

export interface Hierarchy {
  /** The sum of n_k rate_k for each matrix. The list of zeros comes first. */
  readonly decays: Float64Array;
  readonly ladders: readonly Ladder[];
}

/** Each list of the fast terms has a block of matrices, one for each list of the slow terms that it leaves room for. */
export function hierarchyOf(truncation: Truncation): Hierarchy {
  const { terms, depth } = truncation;
  const [layers, { matrices, links }] = [layersOf(truncation), extentOf(truncation)];
  const [slowTerms, fastTerms] = [false, true].map((wanted) => terms.filter(({ isFast }) => isFast === wanted));
  const [slow, fast] = [slowTerms, fastTerms].map((kind, k) =>
    listsOf(
      kind.map(({ rate }) => rate),
      k === 0 ? depth : layers.length - 1,
    ),
  );
  const sizes = Array.from({ length: depth + 3 }, (_, k) => listCount(slowTerms.length, k - 2));
  const lefts = layers.flatMap(({ ways, left }) => new Array<number>(ways).fill(left));
  const sizeOf = (block: number, room: number): number => sizes[lefts[block] - room + 2];
  const decays = new Float64Array(matrices);
  const starts = [0];
  for (const block of lefts.keys()) {
    for (let list = 0; list < sizeOf(block, 0); list++)
      decays[starts[block] + list] = fast.decays[block] + slow.decays[list];
    starts.push(starts[block] + sizeOf(block, 0));
  }
  const ladders = terms.map((term, place) => {
    const [above, below] = [new Int32Array(links[place]), new Int32Array(links[place])];
    const roots = new Float64Array(links[place]);
    const [kind, lists] = term.isFast ? [fastTerms, fast] : [slowTerms, slow];
    const k = kind.indexOf(term);
    for (let block = 0, link = 0; link < links[place]; block++) {
      for (let list = 0; list < sizeOf(block, term.isFast ? 2 : 1); list++, link++) {
        const at = (term.isFast ? block : list) * kind.length + k;
        above[link] = starts[block] + list;
        below[link] = term.isFast ? starts[lists.deeper[at]] + list : starts[block] + lists.deeper[at];
        roots[link] = Math.sqrt(lists.counts[at] + 1);
      }
    }
    return { above, below, roots };
  });
  return { decays, ladders };
}
