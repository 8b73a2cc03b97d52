import fc from "fast-check";
import { test } from "vitest";
import { Fourier } from "../../../core/numerics/fft.js";
import { expectNear } from "../../support/assertions.js";

test("transforms of any shape match the defining sum, and the backward one undoes them", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 16 }), (rows, columns) => {
      const size = rows * columns;
      const input = {
        re: Float64Array.from({ length: size }, (_, k) => Math.sin(k * k + 1)),
        im: Float64Array.from({ length: size }, (_, k) => Math.cos(3 * k)),
      };
      const wanted = { re: new Float64Array(size), im: new Float64Array(size) };
      for (let k = 0; k < size; k++) {
        for (let j = 0; j < size; j++) {
          const turns =
            ((Math.floor(j / columns) * Math.floor(k / columns)) % rows) / rows + ((j * k) % columns) / columns;
          const [cos, sin] = [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
          wanted.re[k] += input.re[j] * cos + input.im[j] * sin;
          wanted.im[k] += input.im[j] * cos - input.re[j] * sin;
        }
      }
      const [fourier, field] = [new Fourier([rows, columns]), structuredClone(input)];
      fourier.forward(field);
      for (const part of ["re", "im"]) expectNear(field[part], wanted[part], 1e-12);
      fourier.backward(field);
      for (const part of ["re", "im"])
        expectNear(
          field[part].map((x) => x / size),
          input[part],
          1e-14,
        );
    }),
    { numRuns: 40 },
  );
});

test.each([[[1024]], [[2310]], [[34, 19]], [[6, 16, 9]], [[8, 5, 4, 64]]])(
  "a plane wave on a grid of %j becomes one point",
  (shape) => {
    const size = shape.reduce((a, b) => a * b);
    const placesOf = (point) =>
      shape.map((length, k) => Math.floor(point / shape.slice(k + 1).reduce((a, b) => a * b, 1)) % length);
    const peak = Math.floor(0.618 * size);
    const turns = Array.from({ length: size }, (_, point) =>
      placesOf(point).reduce((sum, j, k) => sum + ((j * placesOf(peak)[k]) % shape[k]) / shape[k], 0),
    );
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      Float64Array.from(turns, (turn) => wave(2 * Math.PI * turn) / size),
    );
    new Fourier(shape).forward({ re, im });
    re[peak] -= 1;
    expectNear(Math.max(...[...re, ...im].map(Math.abs)), 0, 1e-14);
  },
);
