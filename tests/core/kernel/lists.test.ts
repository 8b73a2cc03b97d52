import fc from "fast-check";
import { expect, test } from "vitest";
import { math } from "../../../core/formulas/math.js";
import { dot, pick, placeOfSum, sum } from "../../../core/kernel/algebra.js";
import { repeat, repeatWhile, when } from "../../../core/kernel/control.js";
import { asLong, joined, reversed, scan, sliceOf } from "../../../core/kernel/lists.js";
import { elementOf } from "../../../core/kernel/long-list.js";
import { SparseRows } from "../../../core/kernel/sparse-rows.js";
import { real } from "../../../core/kernel/values.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";

const SIZE = 19;
const lanes = [0.1, 0.7, -0.4].map((x) => Array.from({ length: SIZE }, (_, k) => Math.sin(x * (k + 1)) + x));

test.each(
  Object.entries({
    "sums and picks": (x) => [sum(x), dot(x, reversed(x)), pick(x, placeOfSum(math("x^2", { x }), real(2)))],
    "parts and running sums": (x) =>
      joined(
        sliceOf(x, 3),
        [real(5)],
        scan(sliceOf(x, 0, 3), real(1), (a, b) => a.mul(b)),
      ),
    "a loop whose lists are views of each other": (x) =>
      joined(...repeat(3, [x, math("2 * x", { x })], ([a, b]) => [reversed(b), reversed(a)])),
    "a branch that only some lanes take": (x) =>
      when(x[0].greaterThan(0.5), x, () => math("exp(x) + y", { x, y: reversed(x) })),
    "a loop that lanes leave at different times": (x) =>
      repeatWhile(
        50,
        x,
        (y) => dot(y, y).lessThan(100),
        (y) => math("1.5 * y", { y: reversed(y) }),
      ),
  }),
)("a long list gives the bits of a short one in %s", (_, work) => {
  const [short, long] = [(x) => x, asLong].map((form) => compiled(SIZE, (x) => [...work(form(x))])(...lanes));
  expect(long).toEqual(short);
});

test("sparse rows of any pattern add up as a dense product does", () => {
  const entry = fc.record({ number: fc.integer({ min: -9, max: 9 }), place: fc.nat(SIZE - 1) });
  const scattered = fc.array(fc.array(entry, { maxLength: 14, size: "max" }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  const banded = fc
    .array(entry, { maxLength: 3 })
    .map((band) =>
      lanes[0].map((_, row) => band.map(({ number, place }) => ({ number, place: (row + place) % SIZE }))),
    );
  fc.assert(
    fc.property(fc.oneof(scattered, banded), (rows) => {
      const matrix = new SparseRows(
        rows.map((row) => row.map(({ number, place }) => ({ numbers: [number], places: [place] }))),
      );
      const times = compiled(SIZE, (inputs) => {
        const x = matrix.readable(inputs);
        return [...matrix.sums({ start: () => real(0), add: (total, [a], [k]) => total.add(a.mul(elementOf(x, k))) })];
      });
      const [x] = lanes;
      expectNear(
        times(x)[0],
        rows.map((row) => row.reduce((total, { number, place }) => total + number * x[place], 0)),
        1e-13,
      );
    }),
    { numRuns: 15 },
  );
});
