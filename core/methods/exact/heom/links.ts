/** The part of the equations that joins one matrix of the hierarchy to another. It is sparse, and bound by memory. */
import type { Matrix } from "../../../kernel/algebra.js";
import type { Ladder } from "./hierarchy.js";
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

/** A ladder with places for numbers. The links of chunk c run from bounds[c] to bounds[c + 1]. */
interface PlacedLadder extends Ladder {
  readonly bounds: Int32Array;
}

function placed({ above, below, roots }: Ladder, places: Int32Array): PlacedLadder {
  const bounds = new Int32Array(Math.ceil(places.length / CHUNK) + 1);
  for (const matrix of above) bounds[Math.floor(matrix / CHUNK) + 1]++;
  for (let chunk = 1; chunk < bounds.length; chunk++) bounds[chunk] += bounds[chunk - 1];
  return { above: above.map((matrix) => places[matrix]), below: below.map((matrix) => places[matrix]), roots, bounds };
}

/** An entry of a term's operator, with offsets in place of elements and with the term's strengths in its factors. */
interface Pass {
  readonly ladder: PlacedLadder;
  readonly slope: number;
  readonly mirroredSlope: number;
  readonly source: number;
  readonly mirroredSource: number;
  readonly up: number;
  readonly downRe: number;
  readonly downIm: number;
}

interface Block {
  readonly ladders: readonly PlacedLadder[];
  readonly mixing: readonly [number, number];
}

export class Links {
  private readonly passes: Pass[] = [];
  private readonly blocks: Block[] = [];

  constructor(
    baths: readonly Expanded[],
    private readonly states: number,
    numbered: readonly Ladder[],
    private readonly storage: Storage,
  ) {
    const { places, stride, toSlope } = storage;
    const terms = baths.flatMap(({ operator, terms }) => {
      const entries = entriesOf(operator);
      return terms.map((term) => ({ ...term, entries }));
    });
    const ladders = numbered.map((ladder) => placed(ladder, places));
    for (const [k, { up, down, mixing, entries }] of terms.entries()) {
      if (mixing) this.blocks.push({ ladders: ladders.slice(k, k + 2), mixing });
      for (const { to, from, anti, commutator } of entries) {
        if (commutator === 0 && anti * down.im === 0) continue;
        this.passes.push({
          ladder: ladders[k],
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
  }

  addToSlopes(): void {
    const { storage, passes, blocks, states } = this;
    for (let chunk = 0; chunk * CHUNK < storage.places.length; chunk++) {
      for (const pass of passes) joinLevels(storage, pass, chunk);
      for (const block of blocks) mix(storage, block, states * states, chunk);
    }
  }
}

/**
 * With m = n + 1_k, rho_n gains -i up [A, rho_m] and rho_m gains -i (down A rho_n - conj(down) rho_n A), both times
 * sqrt(m_k). The `| 0` spares each index a test for overflow.
 */
function joinLevels({ data }: Storage, pass: Pass, chunk: number): void {
  const { ladder, up, downRe, downIm } = pass;
  const { above, below, roots, bounds } = ladder;
  const slope = pass.slope | 0;
  const mirroredSlope = pass.mirroredSlope | 0;
  const source = pass.source | 0;
  const mirroredSource = pass.mirroredSource | 0;
  for (let link = bounds[chunk], end = bounds[chunk + 1]; link < end; link++) {
    const n = above[link];
    const m = below[link];
    const root = roots[link];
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
function mix({ data, stride, toSlope }: Storage, block: Block, elements: number, chunk: number): void {
  const [one, other] = block.ladders;
  for (let link = one.bounds[chunk]; link < one.bounds[chunk + 1]; link++) {
    const root = one.roots[link] * other.roots[link];
    const toOne = root * block.mixing[0];
    const toOther = root * block.mixing[1];
    for (let k = 0, a = one.below[link], b = other.below[link]; k < elements; k++) {
      data[(a + toSlope) | 0] -= toOne * data[b];
      data[(b + toSlope) | 0] -= toOther * data[a];
      a = (a + stride) | 0;
      b = (b + stride) | 0;
    }
  }
}
