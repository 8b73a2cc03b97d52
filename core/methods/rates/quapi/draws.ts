/** Independent paths from the distribution Lambda of Eq. 63: the product of the moduli of a ring's links. */
import { total } from "../../../numerics/arrays.js";
import { addMultiple, squaredModulus } from "../../../numerics/fields.js";
import type { Link } from "./propagators.js";
import type { Stream } from "./stream.js";

/** Each row of a link's modulus with its largest elements first, so that a draw seldom looks at more than a few. */
interface Ranked {
  readonly weights: Float64Array;
  readonly columns: Int32Array;
}

function ranked(modulus: Float64Array, size: number): Ranked {
  const columns = new Int32Array(modulus.length).map((_, k) => k % size);
  for (let row = 0; row < modulus.length; row += size) {
    columns.subarray(row, row + size).sort((a, b) => modulus[row + b] - modulus[row + a] || a - b);
  }
  return { columns, weights: modulus.map((_, k) => modulus[k - (k % size) + columns[k]]) };
}

export class PathDraws {
  /** The sum of Lambda over all paths. */
  readonly norm: number;
  readonly size: number;
  /** Element (first, site) of table k is the sum of Lambda over the ways from `site`, at place k, round to `first`. */
  private readonly closing: Float64Array[] = [];
  private readonly ranks: Ranked[];
  private readonly firstSites: Ranked;

  constructor(links: readonly Link[]) {
    const size = Math.sqrt(links[0].re.length);
    const known = new Map(
      [...new Set(links)].map((link) => {
        const modulus = squaredModulus(link).map(Math.sqrt);
        const transposed = modulus.map((_, k) => modulus[(k % size) * size + Math.floor(k / size)]);
        return [link, { transposed, rank: ranked(modulus, size) }];
      }),
    );
    const tables = links.flatMap((link) => known.get(link) ?? []);
    const rowsOf = (matrix: Float64Array): Float64Array[] =>
      Array.from({ length: size }, (_, row) => matrix.subarray(row * size, (row + 1) * size));
    this.closing[links.length - 1] = tables[links.length - 1].transposed;
    for (let k = links.length - 2; k >= 0; k--) {
      this.closing[k] = new Float64Array(size * size);
      const steps = rowsOf(tables[k].transposed);
      for (const [first, row] of rowsOf(this.closing[k]).entries()) {
        for (let next = 0; next < size; next++) addMultiple(row, this.closing[k + 1][first * size + next], steps[next]);
      }
    }
    const diagonal = Float64Array.from({ length: size }, (_, site) => this.closing[0][site * (size + 1)]);
    this.size = size;
    this.norm = total(diagonal);
    this.firstSites = ranked(diagonal, size);
    this.ranks = tables.map(({ rank }) => rank);
  }

  draw(random: Stream, path: Int32Array): void {
    const { size, closing, firstSites } = this;
    let place = 0;
    for (let rest = random.uniform() * this.norm - firstSites.weights[0]; rest > 0 && place < size - 1; ) {
      rest -= firstSites.weights[++place];
    }
    path[0] = firstSites.columns[place];
    const home = path[0] * size;
    for (let k = 1; k < path.length; k++) {
      const { weights, columns } = this.ranks[k - 1];
      const onward = closing[k];
      let at = path[k - 1] * size;
      const last = at + size - 1;
      let rest = random.uniform() * closing[k - 1][home + path[k - 1]] - weights[at] * onward[home + columns[at]];
      while (rest > 0 && at < last) rest -= weights[++at] * onward[home + columns[at]];
      path[k] = columns[at];
    }
  }
}
