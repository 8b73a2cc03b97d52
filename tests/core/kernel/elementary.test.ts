import Decimal from "decimal.js";
import fc from "fast-check";
import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { cosh, exp, expm1, log, pow, sinh, tanh } from "../../../core/kernel/elementary/exponential.js";
import { atan, cos, sin } from "../../../core/kernel/elementary/trigonometric.js";
import * as scalar from "../../../core/kernel/scalar.js";
import { real } from "../../../core/kernel/values.js";
import { compiled } from "../../support/kernels.js";

const Exact = Decimal.clone({ precision: 60 });
const exact = (x) => new Exact(x.toPrecision(60));
const ulpOf = (x) => Math.max(Number.MIN_VALUE, 2 ** (Math.floor(Math.log2(Math.abs(x))) - 52));
const ulpsBetween = (found, wanted) => (found === wanted ? 0 : Math.abs(found - wanted) / ulpOf(wanted));
const unary = (f) => {
  const run = compiled(1, ([x]) => [f(x)]);
  return (values) => run(...values.map((x) => [x])).map(([y]) => y);
};

/** Half are uniform over the range, and half are spread over twelve decades below it. */
function spread(count, from, to) {
  const random = seedrandom.alea(`${from} ${to}`);
  return Array.from(
    { length: count },
    (_, k) => (from + (to - from) * random()) * (k % 2 ? 1 : 10 ** (-12 * random())),
  );
}

const FUNCTIONS = [
  ["exp", exp, (x) => x.exp(), -745, 709.7, 1.5],
  ["expm1", expm1, (x) => x.exp().minus(1), -50, 50, 2.5],
  ["log", log, (x) => x.ln(), 0, 3, 1.5],
  ["sin", sin, (x) => x.sin(), -1000, 1000, 2],
  ["cos", cos, (x) => x.cos(), -1000, 1000, 2],
  ["tanh", tanh, (x) => x.tanh(), -20, 20, 3],
  ["sinh", sinh, (x) => x.exp().minus(x.neg().exp()).div(2), -710, 710, 3],
  ["cosh", cosh, (x) => x.exp().plus(x.neg().exp()).div(2), -710, 710, 2],
  ["atan", atan, (x) => x.atan(), -0.9, 0.9, 2.5],
];

describe.each(FUNCTIONS)("%s", (name, symbolic, reference, from, to, ulps) => {
  const run = unary(symbolic);

  test(`is within ${ulps} ulp of 60-digit arithmetic`, () => {
    const inputs = spread(300, from, to);
    for (const [k, found] of run(inputs).entries()) {
      const wanted = reference(exact(inputs[k]));
      const error = exact(found)
        .minus(wanted)
        .abs()
        .div(exact(ulpOf(wanted.toNumber())));
      expect(error.toNumber(), `at ${inputs[k]}`).toBeLessThanOrEqual(ulps);
    }
  });

  test("agrees with the C library's on any double, however large or small", () => {
    const inputs = [
      ...fc.sample(fc.double({ noNaN: true }), 20_000),
      ...spread(40_000, -4, 4),
      ...spread(4000, -1e6, 1e6),
    ];
    const errors = run(inputs).map((found, k) => {
      const wanted = Math[name](inputs[k]);
      return Number.isFinite(wanted)
        ? ulpsBetween(found, wanted)
        : Object.is(found, wanted)
          ? 0
          : Number.POSITIVE_INFINITY;
    });
    // The other side may itself be one ulp off.
    expect(inputs.filter((_, k) => !(errors[k] <= ulps + 1))).toEqual([]);
  });

  test("treats zero, infinities and NaN as the C library does", () => {
    const inputs = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, Number.NaN];
    expect(run(inputs)).toEqual(inputs.map(Math[name]));
  });
});

test("exp overflows and underflows gradually at the right arguments", () => {
  expect(unary(exp)([709.78, 709.79, -745.13, -745.14, -720]).map((y) => y.toPrecision(8))).toEqual(
    [1.7928228e308, Number.POSITIVE_INFINITY, Number.MIN_VALUE, 0, 2.0322308e-313].map((y) => y.toPrecision(8)),
  );
});

test("sin and cos keep their relative precision next to multiples of pi/2", () => {
  // The last is the double nearest to any multiple of pi/2 (Muller, Elementary Functions).
  const inputs = [Math.PI, Math.PI / 2, 355, 52174, 45.553093477052, 1e22, 6381956970095103 * 2 ** 797];
  for (const [ours, theirs] of [
    [sin, Math.sin],
    [cos, Math.cos],
  ]) {
    for (const [k, found] of unary(ours)(inputs).entries())
      expect(ulpsBetween(found, theirs(inputs[k])), `at ${inputs[k]}`).toBeLessThan(4);
  }
});

test("a power is good to a few ulp and half an ulp for each unit of its exponent", () => {
  const run = compiled(2, ([x, y]) => [pow(x, y)]);
  fc.assert(
    fc.property(
      fc.double({ min: 1e-30, max: 1e30, noNaN: true }),
      fc.double({ min: -9, max: 9, noNaN: true }),
      (x, y) => {
        expect(ulpsBetween(run([x, y])[0][0], x ** y)).toBeLessThanOrEqual(3 + Math.abs(y) / 2);
      },
    ),
    { numRuns: 3000 },
  );
  const edges = [
    [-2, 3],
    [-2, 4],
    [-2, 0.5],
    [0, 0],
    [0, 2.5],
    [0, -1],
    [1e300, 2],
    [1e-300, 2],
    [Number.NaN, 0],
    [2, Number.NaN],
  ];
  expect(run(...edges).map(([z]) => z.toPrecision(14))).toEqual(edges.map(([x, y]) => (x ** y).toPrecision(14)));
});

test("a constant folded while tracing, the scalar version and the kernel give the same bits", () => {
  const inputs = [0.3, 2.5, 47.1, 123456.7];
  for (const [name, symbolic] of Object.entries({ exp, log, sin, cos, tanh, atan })) {
    const [folded] = compiled(1, () => inputs.map((x) => symbolic(real(x))))([0]);
    expect(folded).toEqual(unary(symbolic)(inputs));
    expect(folded).toEqual(inputs.map((x) => ({ ...scalar })[name](x)));
  }
});
