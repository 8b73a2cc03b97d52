import fc from "fast-check";
import { test } from "vitest";
import { denseEigensystem } from "../../../core/numerics/dense-eigen.js";
import { inner } from "../../../core/numerics/fields.js";
import { expectNear } from "../../support/assertions.js";

test("a chain of equal links has the levels of standing waves", () => {
  const { values } = denseEigensystem(40, (m, n) => (m - n === 1 ? -1 : 0));
  expectNear(
    values,
    Array.from(values, (_, k) => -2 * Math.cos((Math.PI * (k + 1)) / 41)),
    1e-14,
  );
});

test("any symmetric matrix, at any scale and however degenerate, is rebuilt from orthonormal vectors", () => {
  const element = fc.oneof(fc.constantFrom(0, 0, 1), fc.double({ min: -1, max: 1, noNaN: true }));
  const elements = fc.array(element, { minLength: 81, maxLength: 81 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 9 }), elements, fc.constantFrom(1, 1e-200, 1e200), (size, pool, scale) => {
      const at = (m, n) => pool[9 * Math.max(m, n) + Math.min(m, n)];
      const { values, vectors } = denseEigensystem(size, (m, n) => scale * at(m, n));
      const square = (of) => vectors.map((_, m) => vectors.map((_, n) => of(m, n)));
      const rebuilt = (m, n) =>
        vectors.reduce((sum, vector, k) => sum + (values[k] / scale) * vector[m] * vector[n], 0);
      expectNear(square(rebuilt), square(at), 1e-13);
      expectNear(
        square((m, n) => inner(vectors[m], vectors[n])),
        square((m, n) => (m === n ? 1 : 0)),
        1e-13,
      );
      expectNear(values, values.toSorted(), 0);
    }),
  );
});
