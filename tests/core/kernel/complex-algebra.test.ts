import fc from "fast-check";
import { test } from "vitest";
import { squareMatrix } from "../../../core/kernel/algebra.js";
import { Complex } from "../../../core/kernel/complex.js";
import {
  determinant,
  loopedProduct,
  principalRoot,
  product,
  solveLinear,
} from "../../../core/kernel/complex-algebra.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";

const numbers = (length) =>
  fc.array(
    fc.integer({ min: -8, max: 8 }).map((n) => n / 8),
    { minLength: length, maxLength: length },
  );
const parts = (values) => values.flat().flatMap(({ re, im }) => [re, im]);
const matrixAt = (inputs, size, first) =>
  squareMatrix(size, (m, n) => new Complex(...inputs.slice(2 * (first + m * size + n)).slice(0, 2)));

test.each([2, 3, 5])("determinants of size %i multiply, singular ones too", (size) => {
  const run = compiled(4 * size * size, (inputs) => {
    const [a, b] = [0, size * size].map((first) => matrixAt(inputs, size, first));
    return parts([determinant(loopedProduct(a, b)).sub(determinant(a).mul(determinant(b)))]);
  });
  fc.assert(
    fc.property(numbers(4 * size * size), (row) =>
      expectNear(
        run(
          row,
          row.map(() => 0),
        ),
        [0, 0, 0, 0],
        1e-10,
      ),
    ),
  );
});

test("a linear system is solved when every leading element is 0, and an odd permutation has determinant -1", () => {
  const cycle = () => squareMatrix(4, (m, n) => new Complex(n === (m + 1) % 4 ? 1 : 0));
  const run = compiled(32, (inputs) =>
    parts([product(cycle(), solveLinear(cycle(), matrixAt(inputs, 4, 0))).flat(), [determinant(cycle())]]),
  );
  fc.assert(fc.property(numbers(32), (row) => expectNear(run(row), [...row, -1, 0], 1e-14)));
});

test("the principal root has half the argument", () => {
  const run = compiled(2, ([re, im]) => parts([principalRoot(new Complex(re, im))]));
  fc.assert(
    fc.property(numbers(2), ([re, im]) => {
      const [size, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
      expectNear(run([re, im]), [size * Math.cos(angle), size * Math.sin(angle)], 1e-15);
    }),
  );
});
