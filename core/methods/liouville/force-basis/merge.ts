/** Merges threads that share a cell of phase space. The paper leaves open how close threads are found. */

/** Columns: position, momentum, the numbers of the matrix, and last the weight, which is the sum of its moduli. */
export type Threads = readonly Float64Array[];

const GROWTH = 1.05;

function extentOf(values: Float64Array): { least: number; span: number } {
  const least = values.reduce((a, b) => Math.min(a, b));
  return { least, span: values.reduce((a, b) => Math.max(a, b)) - least };
}

function distinct(keys: Float64Array): Float64Array {
  const sorted = keys.slice().sort();
  let count = 0;
  for (const key of sorted) if (count === 0 || key !== sorted[count - 1]) sorted[count++] = key;
  return sorted.subarray(0, count);
}

function placeIn(sorted: Float64Array, key: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Matrices add. Positions are averaged by weight and never by trace, which may be 0 or negative. */
function combine(threads: Threads, cellOf: Float64Array, cells: number): Threads {
  const weights = threads[threads.length - 1];
  const sums = threads.map((values, column) => {
    const sum = new Float64Array(cells);
    for (let k = 0; k < values.length; k++) sum[cellOf[k]] += column < 2 ? values[k] * weights[k] : values[k];
    return sum;
  });
  return sums.map((sum, column) => (column < 2 ? sum.map((value, k) => value / sums[sums.length - 1][k]) : sum));
}

/**
 * Cells measure `side` in position and `aspect` times that in momentum. The side starts a little below its last value,
 * and grows until at most `limit` cells are occupied.
 */
export function merge(
  threads: Threads,
  limit: number,
  aspect: number,
  lastSide: number,
): { threads: Threads; side: number } {
  const [positions, momenta] = threads;
  if (positions.length <= limit) return { threads, side: lastSide };
  const [across, up] = [extentOf(positions), extentOf(momenta)];
  const span = Math.max(across.span, up.span / aspect);
  if (!Number.isFinite(span)) return { threads: threads.map(() => Float64Array.of(Number.NaN)), side: lastSide };
  for (let side = Math.max(lastSide / (GROWTH * GROWTH), span / limit, 1e-300); ; side *= GROWTH) {
    const keys = positions.map(
      (x, k) =>
        Math.floor((x - across.least) / side) * (limit + 2) + Math.floor((momenta[k] - up.least) / aspect / side),
    );
    const cells = distinct(keys);
    if (cells.length > limit) continue;
    const cellOf = keys.map((key) => placeIn(cells, key));
    return { threads: combine(threads, cellOf, cells.length), side };
  }
}
