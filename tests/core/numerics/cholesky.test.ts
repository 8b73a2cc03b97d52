import fc from "fast-check";
import { expect, test } from "vitest";
import { Cholesky } from "../../../core/numerics/cholesky.js";
import { expectNear } from "../../support/assertions.js";

const entry = fc.oneof(fc.constant(0), fc.double({ min: -1, max: 1, noNaN: true }));

test("a positive definite system is solved, whatever its size and its pattern of zeros", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 14 }), fc.array(entry, { minLength: 210, maxLength: 210 }), (size, pool) => {
      const rows = [...Array(size).keys()];
      const matrix = rows.map((m) => rows.map((n) => (m === n ? size : pool[14 * Math.max(m, n) + Math.min(m, n)])));
      const wanted = pool.slice(196, 196 + size);
      const cholesky = new Cholesky(size);
      cholesky.matrix.set(matrix.flat());
      expect(cholesky.factorise()).toBe(true);
      const values = Float64Array.from(matrix, (row) => row.reduce((sum, value, n) => sum + value * wanted[n], 0));
      cholesky.solve(values);
      expectNear(values, wanted, 1e-13);
    }),
  );
});

test.each([[[1, 2, 2, 1]], [[1, 1, 1, 1]], [[1, 0, 0, Number.NaN]]])("%j is not positive definite", (values) => {
  const cholesky = new Cholesky(2);
  cholesky.matrix.set(values);
  expect(cholesky.factorise()).toBe(false);
});
