import fc from "fast-check";
import { expect, test } from "vitest";
import { squareMatrix } from "../../../core/kernel/algebra.js";
import { Complex } from "../../../core/kernel/complex.js";
import { entry } from "../../../core/kernel/control.js";
import { hermitianEigensystem, symmetricEigensystem } from "../../../core/kernel/eigen.js";
import { LaneArray } from "../../../core/kernel/memory.js";
import { schedule } from "../../../core/kernel/schedule.js";
import { trace } from "../../../core/kernel/trace.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";

/** The upper triangle of `flat` holds the real parts, and the lower one the imaginary parts. */
function hermitian(flat, size, isReal, make) {
  return squareMatrix(size, (m, n) => {
    const [low, high] = [Math.min(m, n), Math.max(m, n)];
    return make(flat[low * size + high], isReal || m === n ? undefined : flat[high * size + low], m > n);
  });
}

function solver(size, isReal) {
  return compiled(size * size, (flat) => {
    const matrix = hermitian(flat, size, isReal, (re, im, below) => new Complex(re, below ? im?.neg() : im));
    const { values, vectors } = hermitianEigensystem(matrix);
    return [...values, ...vectors.flat().flatMap(({ re, im }) => [re, im])];
  });
}

// Small integers make exact degeneracies and zeros common.
const element = fc.oneof(
  fc.integer({ min: -1, max: 1 }),
  fc.integer({ min: -1e9, max: 1e9 }).map((n) => n / 1e9),
  fc.constant(1e-12),
);
const product = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const sumOf = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d]);

test.each([
  [1, true],
  [3, true],
  [4, true],
  [7, true],
  [3, false],
  [6, false],
])(
  "eigenvectors of size %i (real: %s) are orthonormal, sorted and solve the equation, whatever the other lanes hold",
  (size, isReal) => {
    const solve = solver(size, isReal);
    const matrices = fc.array(element, { minLength: size * size, maxLength: size * size });
    fc.assert(
      fc.property(matrices, matrices, (flat, neighbour) => {
        const [output] = solve(flat, neighbour);
        expect(output).toEqual(solve(flat, flat)[0]);
        const matrix = hermitian(flat, size, isReal, (re, im = 0, below) => [re, below ? -im : im]);
        const values = output.slice(0, size);
        const vectors = squareMatrix(size, (n, k) => output.slice(size + 2 * (n * size + k)).slice(0, 2));
        expect(values).toEqual(values.toSorted((a, b) => a - b));
        const images = vectors.map((vector) => matrix.map((row) => sumOf(row.map((m, k) => product(m, vector[k])))));
        expectNear(
          images,
          vectors.map((vector, n) => vector.map((c) => product([values[n], 0], c))),
          1e-14,
        );
        const overlaps = squareMatrix(size, (m, n) =>
          sumOf(vectors[m].map(([re, im], k) => product([re, -im], vectors[n][k]))),
        );
        expectNear(
          overlaps,
          squareMatrix(size, (m, n) => [m === n ? 1 : 0, 0]),
          1e-14,
        );
      }),
      { numRuns: 60 },
    );
  },
);

test("a chain of twenty sites has the analytic band", () => {
  const chain = squareMatrix(20, (m, n) => (Math.abs(m - n) === 1 ? -1 : 0)).flat();
  const band = Array.from({ length: 20 }, (_, k) => -2 * Math.cos((Math.PI * (k + 1)) / 21));
  expectNear(solver(20, true)(chain)[0].slice(0, 20), band, 1e-14);
});

test("a matrix that is not finite gives NaN and leaves its neighbour alone", () => {
  const [broken, sound] = solver(3, true)([1, Number.NaN, 0, 0, 2, 0, 0, 0, 3], [3, 0, 0, 0, 1, 0, 0, 0, 2]);
  expect(broken.slice(0, 3)).toEqual([Number.NaN, Number.NaN, Number.NaN]);
  expect(sound.slice(0, 3)).toEqual([1, 2, 3]);
});

test("the code of the rotations does not grow with the matrix", () => {
  const loopCode = (size) => {
    const { program } = trace(() => {
      const array = new LaneArray(size * size);
      entry("solve", () =>
        array.set(0, symmetricEigensystem(squareMatrix(size, (m, n) => array.get(m * size + n))).values[0]),
      );
    });
    const count = (steps) => steps.reduce((total, step) => total + 1 + count(step.steps ?? []), 0);
    return count(schedule(program.entries[0]).filter(({ kind }) => kind === "loop"));
  };
  expect(loopCode(30)).toBe(loopCode(5));
});
