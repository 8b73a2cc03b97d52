/** The part of the equations that joins one matrix of the hierarchy to another. It is sparse, and bound by memory. */
import type { Matrix } from "../../../kernel/algebra.js";
import type { Hierarchy } from "./hierarchy.js";
import type { Expanded } from "./problem.js";

/** Where the matrices lie in `data`. Element e of matrix i is at places[i] + e stride, and its slope `toSlope` further on. */
export interface Storage {
  readonly data: Float64Array;
  readonly places: Int32Array;
  readonly stride: number;
  readonly toSlope: number;
}

/** This many matrices and their deeper neighbours stay in the cache while all their links are followed. */
const CHUNK = 128;

/**
 * In packed matrices, the element `to` of {A, rho} has `anti` times the element `from`, and that of -i [A, rho] has
 * `commutator` times the mirror image of `from`. Between the mirror images of both, only `commutator` changes sign.
 */
interface Entry {
  readonly to: number;
  readonly from: number;
  anti: number;
  commutator: number;
}

const mirrorOf = (at: number, states: number): number => (at % states) * states + Math.floor(at / states);

/** One of each pair of mirror images. */
function entriesOf(operator: Matrix<number>): Entry[] {
  const states = operator.length;
  const entries = new Map<string, Entry>();
  for (const [m, row] of operator.entries()) {
    for (const [k, value] of row.entries()) {
      for (let n = 0; n < states && value !== 0; n++) {
        // These come from A rho, and their images from rho A.
        const isImage = m > n || (m === n && k > n);
        const [to, from] = [m * states + n, k * states + n].map((at) => (isImage ? mirrorOf(at, states) : at));
        const entry = entries.get(`${to} ${from}`) ?? { to, from, anti: 0, commutator: 0 };
        entries.set(`${to} ${from}`, entry);
        entry.anti += value;
        if (m !== n || k !== n) entry.commutator += isImage ? value : -value;
      }
    }
  }
  return [...entries.values()];
}

/** The links of one term. For each matrix above the deepest level: where n + 1_k lies, and the root of n_k + 1. */
interface Ladder {
  readonly below: Int32Array;
  readonly roots: Float64Array;
}

/** An entry of a term's operator, with offsets in place of elements and with the term's strengths in its factors. */
interface Pass extends Ladder {
  readonly slope: number;
  readonly mirroredSlope: number;
  readonly source: number;
  readonly mirroredSource: number;
  readonly up: number;
  readonly downRe: number;
  readonly downIm: number;
}

interface Block {
  readonly ladders: readonly Ladder[];
  readonly mixing: readonly [number, number];
}

export class Links {
  private readonly passes: Pass[] = [];
  private readonly blocks: Block[] = [];
  private readonly inner: number;

  constructor(
    baths: readonly Expanded[],
    private readonly states: number,
    { inner, deeper, counts }: Pick<Hierarchy, "inner" | "deeper" | "counts">,
    private readonly storage: Storage,
  ) {
    const { places, stride, toSlope } = storage;
    const terms = baths.flatMap(({ operator, terms }) => {
      const entries = entriesOf(operator);
      return terms.map((term) => ({ ...term, entries }));
    });
    const ladders = terms.map((_, k) => ({
      below: new Int32Array(inner).map((_, list) => places[deeper[list * terms.length + k]]),
      roots: new Float64Array(inner).map((_, list) => Math.sqrt(counts[list * terms.length + k] + 1)),
    }));
    for (const [k, { up, down, mixing, entries }] of terms.entries()) {
      if (mixing) this.blocks.push({ ladders: ladders.slice(k, k + 2), mixing });
      for (const { to, from, anti, commutator } of entries) {
        if (commutator === 0 && anti * down.im === 0) continue;
        this.passes.push({
          below: ladders[k].below,
          roots: ladders[k].roots,
          slope: to * stride + toSlope,
          mirroredSlope: mirrorOf(to, states) * stride + toSlope,
          source: from * stride,
          mirroredSource: mirrorOf(from, states) * stride,
          up: up * commutator,
          downRe: down.re * commutator,
          downIm: down.im * anti,
        });
      }
    }
    this.inner = inner;
  }

  addToSlopes(): void {
    for (let first = 0; first < this.inner; first += CHUNK) {
      const end = Math.min(this.inner, first + CHUNK);
      for (const pass of this.passes) joinLevels(this.storage, pass, first, end);
      for (const block of this.blocks) mix(this.storage, block, this.states * this.states, first, end);
    }
  }
}

/**
 * With m = n + 1_k, rho_n gains -i up [A, rho_m] and rho_m gains -i (down A rho_n - conj(down) rho_n A), both times
 * sqrt(m_k). The `| 0` spares each index a test for overflow.
 */
function joinLevels({ data, places }: Storage, pass: Pass, first: number, end: number): void {
  const { below, roots, up, downRe, downIm } = pass;
  const slope = pass.slope | 0;
  const mirroredSlope = pass.mirroredSlope | 0;
  const source = pass.source | 0;
  const mirroredSource = pass.mirroredSource | 0;
  for (let list = first; list < end; list++) {
    const n = places[list];
    const m = below[list];
    const root = roots[list];
    const fromAbove = root * data[(n + source) | 0];
    const mirroredAbove = root * data[(n + mirroredSource) | 0];
    const fromBelow = root * data[(m + source) | 0];
    const mirroredBelow = root * data[(m + mirroredSource) | 0];
    data[(m + slope) | 0] += downIm * fromAbove + downRe * mirroredAbove;
    data[(m + mirroredSlope) | 0] += downIm * mirroredAbove - downRe * fromAbove;
    data[(n + slope) | 0] += up * mirroredBelow;
    data[(n + mirroredSlope) | 0] -= up * fromBelow;
  }
}

/** Within a level, between the lists that differ by moving one count from a term to its partner. */
function mix({ data, stride, toSlope }: Storage, block: Block, elements: number, first: number, end: number): void {
  const [one, other] = block.ladders;
  for (let list = first; list < end; list++) {
    const root = one.roots[list] * other.roots[list];
    const toOne = root * block.mixing[0];
    const toOther = root * block.mixing[1];
    for (let k = 0, a = one.below[list], b = other.below[list]; k < elements; k++) {
      data[(a + toSlope) | 0] -= toOne * data[b];
      data[(b + toSlope) | 0] -= toOther * data[a];
      a = (a + stride) | 0;
      b = (b + stride) | 0;
    }
  }
}
