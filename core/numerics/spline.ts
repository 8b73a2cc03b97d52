/** Cubic splines with not-a-knot ends, which reproduce any cubic. Through three points they are a parabola. */

/** The slope at each of the rising `knots`. */
function slopesAt(knots: readonly number[], values: readonly number[]): number[] {
  const n = knots.length;
  const h = knots.slice(1).map((knot, k) => knot - knots[k]);
  const d = h.map((width, k) => (values[k + 1] - values[k]) / width);
  if (n <= 3) {
    const bend = n === 3 ? (d[1] - d[0]) / (h[0] + h[1]) : 0;
    return knots.map((x) => d[0] + bend * (2 * x - knots[0] - knots[1]));
  }
  // The third derivative is continuous at the knots next to the ends, and the second at all inner ones.
  const end = (a: number, b: number): number =>
    ((3 * h[a] + 2 * h[b]) * h[b] * d[a] + h[a] * h[a] * d[b]) / (h[a] + h[b]);
  const inner = <Row>(row: (k: number) => Row): Row[] => Array.from({ length: n - 2 }, (_, k) => row(k + 1));
  const below = [0, ...inner((k) => h[k]), h[n - 2] + h[n - 3]];
  const diagonal = [h[1], ...inner((k) => 2 * (h[k - 1] + h[k])), h[n - 3]];
  const above = [h[0] + h[1], ...inner((k) => h[k - 1])];
  const slopes = [end(0, 1), ...inner((k) => 3 * (h[k] * d[k - 1] + h[k - 1] * d[k])), end(n - 2, n - 3)];
  for (let k = 1; k < n; k++) {
    const factor = below[k] / diagonal[k - 1];
    diagonal[k] -= factor * above[k - 1];
    slopes[k] -= factor * slopes[k - 1];
  }
  for (let k = n - 1; k >= 0; k--) slopes[k] = (slopes[k] - (k < n - 1 ? above[k] * slopes[k + 1] : 0)) / diagonal[k];
  return slopes;
}

/** For each power from 0 to 3 of the distance from an interval's lower knot, its coefficient in each interval. */
export function splineOf(knots: readonly number[], values: readonly number[]): number[][] {
  const slopes = slopesAt(knots, values);
  const intervals = knots.slice(1).map((knot, k) => {
    const h = knot - knots[k];
    const d = (values[k + 1] - values[k]) / h;
    return [
      values[k],
      slopes[k],
      (3 * d - 2 * slopes[k] - slopes[k + 1]) / h,
      (slopes[k] + slopes[k + 1] - 2 * d) / (h * h),
    ];
  });
  return [0, 1, 2, 3].map((power) => intervals.map((coefficients) => coefficients[power]));
}

/**
 * The tensor product on a grid of `values`, in which the last axis runs fastest. Products of powers, and cells, are in
 * that order too.
 */
export function splineOnGrid(
  [knots, ...others]: readonly (readonly number[])[],
  values: readonly number[],
): number[][] {
  if (others.length === 0) return splineOf(knots, values);
  const size = values.length / knots.length;
  const slices = knots.map((_, k) => splineOnGrid(others, values.slice(k * size, (k + 1) * size)));
  const along = slices[0].map((cells, powers) =>
    cells.map((_, cell) =>
      splineOf(
        knots,
        slices.map((slice) => slice[powers][cell]),
      ),
    ),
  );
  return [0, 1, 2, 3].flatMap((power) =>
    along.map((cells) => knots.slice(1).flatMap((_, k) => cells.map((spline) => spline[power][k]))),
  );
}
