const SCALES = [0.01, 0.1, 0.3, 1, 3, 10, 30, 100];

/** Fixed, irregular points on many length scales round `centre`, for testing a property of formulas: a column for each axis. */
export function probePoints(centre: readonly number[]): number[][] {
  return centre.map((middle, axis) =>
    Array.from(
      { length: 256 },
      (_, k) => middle + SCALES[k % SCALES.length] * (2 * (((k + 1) * Math.sqrt(axis + 2.1)) % 1) - 1),
    ),
  );
}
