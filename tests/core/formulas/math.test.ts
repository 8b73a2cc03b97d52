import fc from "fast-check";
import { expect, test } from "vitest";
import { math } from "../../../core/formulas/math.js";
import { compiled } from "../../support/kernels.js";

test("a formula gives the bits of the same operations in JavaScript", () => {
  const run = compiled(3, ([a, b, k]) => [
    math("1 / (sqrt(k * (k/4 + 1)) + k/2 + 1)", { k }),
    math("a - b * c / k - a^2", { a, b, c: 0.3, k }),
  ]);
  const number = fc.double({ min: 1e-3, max: 1e3, noNaN: true });
  fc.assert(
    fc.property(number, number, number, (a, b, k) => {
      expect(run([a, b, k])).toEqual([[1 / (Math.sqrt(k * (k / 4 + 1)) + k / 2 + 1), a - (b * 0.3) / k - a * a]]);
    }),
  );
});

test("lists go element by element, and a list beside a matrix goes row by row", () => {
  const run = compiled(2, ([x, y]) => [
    ...math("v * sin + w", { v: [x, y], w: [10, 20], sin: 2 }),
    ...math("m * v", {
      m: [
        [x, 1],
        [y, 1],
      ],
      v: [2, 3],
    }).flat(),
  ]);
  expect(run([1, 5])).toEqual([[12, 30, 2, 2, 15, 3]]);
});

test("a mistake quotes the formula", () => {
  expect(() => math("a * (b + 1", { a: 1, b: 2 })).toThrow('The formula "a * (b + 1" ends where ")" should be');
  expect(() => math("a * c", { a: 1 })).toThrow('The formula "a * c" uses the unknown name "c"');
  expect(() => math("a * b", { a: [1, 2], b: [1, 2, 3] })).toThrow('"a * b" got lists of the lengths 2, 3');
});
