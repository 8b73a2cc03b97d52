import fc from "fast-check";
import { test } from "vitest";
import { BlockTridiagonal } from "../../../core/numerics/block-tridiagonal.js";
import { denseEigensystem } from "../../../core/numerics/dense-eigen.js";
import { logBesselI, logGamma } from "../../../core/numerics/logarithms.js";
import { gaussLegendre } from "../../../core/numerics/quadrature.js";
import { expectNear } from "../../support/assertions.js";

const between = (min, max) => fc.double({ min, max, noNaN: true });

test("a Gauss-Legendre rule of n points is exact to degree 2 n - 1", () => {
  const property = fc.property(fc.integer({ min: 1, max: 200 }), fc.integer({ min: 1, max: 3 }), (points, panels) => {
    const integral = gaussLegendre(points, panels).reduce(
      (sum, { at, weight }) => sum + weight * at ** (2 * points - 1),
      0,
    );
    expectNear(2 * points * integral, 1, 1e-11);
  });
  fc.assert(property, { numRuns: 30 });
});

test("the Bessel function has its closed form at order 1/2, and its recurrence at any order", () => {
  expectNear([logGamma(0.5), logGamma(21)], [Math.log(Math.PI) / 2, Math.log(2_432_902_008_176_640_000)], 1e-13);
  const property = fc.property(between(0, 300), between(-5, 8), (order, logX) => {
    const x = Math.exp(logX);
    expectNear(logBesselI(0.5, logX), x + Math.log(-Math.expm1(-2 * x) / Math.sqrt(2 * Math.PI * x)), 1e-10);
    const [middle, above] = [1, 2].map((step) => Math.exp(logBesselI(order + step, logX) - logBesselI(order, logX)));
    expectNear(above + (2 * (order + 1) * middle) / x, 1, 1e-10);
  });
  fc.assert(property);
});

test("an indefinite chain matrix has the eigenvalues, determinant and solutions of its dense form", () => {
  const property = fc.property(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 1000 }), (width, seed) => {
    const size = 5 * width;
    const element = (m, n) =>
      Math.floor(m / width) === Math.floor(n / width)
        ? 2 * Math.sin(seed * (m + 1) * (n + 1))
        : Math.abs(m - n) === width
          ? -0.7
          : 0;
    const blocks = new Float64Array(size * width).map((_, k) => {
      const row = Math.floor(k / width);
      return element(row, row - (row % width) + (k % width));
    });
    const [chain, { values, vectors }] = [new BlockTridiagonal(blocks, width, -0.7), denseEigensystem(size, element)];
    expectNear(
      [0, 1, size - 1].map((k) => chain.eigenvalue(k)),
      [values[0], values[1], values[size - 1]],
      1e-7,
    );
    const lowest = chain.lowestVector(values[0], values[1] - values[0]);
    expectNear(Math.abs(lowest.reduce((sum, x, k) => sum + x * vectors[0][k], 0)), 1, 1e-9);
    chain.factorise(0.1);
    expectNear(
      chain.logDeterminant(),
      values.reduce((sum, value) => sum + Math.log(Math.abs(value - 0.1)), 0),
      1e-7,
    );
    expectNear(
      chain.solve(vectors[2]).map((x) => x * (values[2] - 0.1)),
      vectors[2],
      1e-7,
    );
  });
  fc.assert(property, { numRuns: 30 });
});
