import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, outcomeOf, solve } from "../../support/solve.js";
import { axis, changed, crossingOnMesh } from "../../support/validation-jobs.js";

const cone = (settings = {}) => changed(example("eulerian-hopping"), settings);
const upper = ({ results }) => results["adiabatic-population"].mean.map((row) => row[1]);
const papersStep = { "time.step": 0.025, "method.courant-limit": 1.2 };

test("the coarse mesh gives the populations of an independent finite-volume code", () => {
  const isotropic = solve(cone(papersStep));
  expectNear([upper(isotropic)[5], upper(isotropic)[7]], [0.677, 0.568], 0.015);
  expect(isotropic.warnings.join()).toMatch(/Courant number of the step 0.025 is 1.0/);
  const confined = cone({
    ...papersStep,
    "model.parameters.confinement": 1,
    "method.grid": [axis(-1.2, 1.2, 24), axis(-0.6, 0.6, 12)],
    "method.momentum-grid": [axis(-220, 20, 24), axis(-120, 120, 24)],
    "time.step": 0.0125,
  });
  expectNear(upper(solve(confined))[7], 0.508, 0.015);
});

test("below a Courant number of 1 the first order stays positive, and both orders account for all mass", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(-0.3, 0.6), between(-0.2, 0.2), between(-40, 40), fc.constantFrom(1, 2), (x, y, p, order) => {
      const start = { state: { diabatic: 0 }, position: [x, y], momentum: [-100, p], width: [0.08, 0.08] };
      const { results } = solve(cone({ initial: start, "method.order": order, "time.end": 1, "time.every": 0.2 }));
      const masses = results["adiabatic-population"].mean.map((row, k) =>
        [...row, ...results.outflow.mean[k]].reduce((a, b) => a + b),
      );
      expectNear(masses, Array(6).fill(masses[0]), 1e-10);
      expect(Math.max(...results.outflow.mean[5])).toBeGreaterThan(0.01);
      if (order === 1) expect(Math.min(...results["least-cell-mass"].mean)).toBeGreaterThanOrEqual(0);
    }),
    { numRuns: 4 },
  );
});

test("the density is the packet's Gaussian at the start, and sums to the populations later", () => {
  const { results } = solve(crossingOnMesh(100, 2, { density: true }));
  const xs = results.density.axes[2].values;
  expectNear(
    results.density.mean[0][1],
    xs.map((x) => Math.exp(-(((x - 0.5) / 0.07) ** 2) / 2) / (0.07 * Math.sqrt(2 * Math.PI))),
    1e-9,
  );
  expectNear(
    results.density.mean[1].map((level) => 0.025 * level.reduce((a, b) => a + b)),
    results["adiabatic-population"].mean[1],
    1e-12,
  );
});

test("observables are the packet's moments at the start, and equal the method's own results later", () => {
  const observables = {
    xx: "q^2",
    pp: "(p_q / 100)^2",
    xp: "q * p_q",
    x: "q",
    p: "p_q",
    first: [
      [1, 0],
      [0, 0],
    ],
  };
  const document = solve({ ...crossingOnMesh(100, 2), observables });
  const [start, end] = document.results.observable.mean;
  expectNear(start.slice(0, 3), [0.25 + 0.07 ** 2, 1 + 1 / 14 ** 2, -50], 1e-9);
  expectNear(
    end.slice(3),
    ["position", "momentum", "diabatic-population"].map((name) => final(document, name)[0]),
    1e-10,
  );
});

test("a packet on one level of a complex potential has the density matrix of that eigenstate", () => {
  const { results } = solve(
    changed(crossingOnMesh(100, 1), {
      "model.potential": [
        [12, 3],
        [3, -12],
      ],
      "model.imaginary": [
        [0, 4],
        [-4, 0],
      ],
      "time.end": 0.004,
    }),
  );
  // The upper eigenvector is (5, 0.6 - 0.8 i) over the root of 26.
  expectNear(
    [results["diabatic-population"].mean[0], results["diabatic-coherence"].mean[0]],
    [25 / 26, 1 / 26, 3 / 26, 4 / 26],
    1e-9,
  );
});

test.each([1, 2])("pausing order %i changes no bit", (order) => {
  const job = resolveJob(crossingOnMesh(50, order));
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test("a run that a raised limit lets blow up is stopped", () => {
  expect(() => solve(changed(crossingOnMesh(100, 2, { "courant-limit": 9 }), { "time.step": 0.04 }))).toThrow(
    /had turned negative/,
  );
});

test.each([
  [{ "time.step": 0.05 }, /time.step is unstable on this grid: its Courant number is 2.1\d?. Use a step below 0.023/],
  [{ "method.grid.0.points": 100_000 }, /method.grid needs 69.7 GB/],
  [{ "method.grid": [axis(-1.05, 1.05, 21), axis(-0.55, 0.55, 11)] }, /centred on \(0, 0\), where the levels meet/],
  [{ "initial.momentum.0": 100 }, /initial.momentum.0 lies outside the grid/],
  [{ "method.momentum-grid": [axis(-1, 1, 8)] }, /has 1 axis for 2 coordinates/],
])("%j is refused before the run", (settings, message) => {
  expect(() => resolveJob(cone(settings))).toThrow(message);
});
