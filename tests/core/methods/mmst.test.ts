import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { largestGap, oneMode, SCHEMES, START, single, THREE_STATES, threeStates } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, outcomeOf, solve } from "../../support/solve.js";

const ENDS = referenceRows("mmst-endpoints");
const run = (model, scheme, step, end, options = {}) =>
  solve(single(oneMode(model), { name: "mmst", ...SCHEMES[scheme], ...options }, step, end));
const pointOf = (document, time = -1) => {
  const at = (name) => document.results[name].mean.at(time);
  const variables = at("mapping-variables");
  return [at("position"), variables.map(([x]) => x), at("momentum"), variables.map(([, p]) => p)].flat();
};
const expected = ({ x, X1, X2, p, P1, P2 }) => [x, X1, X2, p, P1, P2];

test.each(ENDS.filter(({ steps }) => steps === 1))(
  "$scheme on model $model meets the reference end points",
  ({ model, scheme }) => {
    const job = single(oneMode(model), { name: "mmst", ...SCHEMES[scheme], diagnostics: true }, 0.1, 10);
    const document = solve({ ...job, time: { ...job.time, every: 0.1 } });
    for (const row of ENDS.filter((each) => each.model === model && each.scheme === scheme)) {
      const at = (name) => document.results[name].mean[row.steps];
      expectNear([pointOf(document, row.steps), at("energy")], [expected(row), row.energy], 1e-10);
      expectNear(at("symplectic-error"), row.symplectic_error, row.symplectic_error === 0 ? 1e-10 : 1e-6);
      expect(Math.sqrt(at("liouville-error"))).toBeLessThan(1e-10);
    }
  },
);

test("a shorter step makes split-Liouvillian more nearly symplectic, and degenerate-eigenvalue no better", () => {
  const error = (scheme) => final(run(3, scheme, 0.01, 10, { diagnostics: true }), "symplectic-error");
  expect(error("MInt-212")).toBeLessThan(1e-10);
  expectNear([error("SL") / 8.61216e-4, error("DE-212") / 8.265449], [1, 1], 1e-5);
});

test.each([
  ["MInt-212", 2, 2.43e-3],
  ["SL", 2, 6.94e-3],
  ["DE-212", 0, 2.06],
  ["MInt-121", 2],
  ["DE-121", 0],
])("%s is of order %i against the exact flow", (scheme, order, coarse = undefined) => {
  const exact = expected(ENDS.find((row) => row.model === 3 && row.scheme === "exact-flow"));
  const errors = [0.1, 0.01].map((step) => largestGap(pointOf(run(3, scheme, step, 10)), exact));
  expectNear(Math.log10(errors[0] / errors[1]), order, 0.01);
  const fine = { "MInt-212": 2.43e-5, SL: 6.91e-5, "DE-212": 2.06 }[scheme];
  if (coarse) expectNear([errors[0] / coarse, errors[1] / fine], [1, 1], 0.01);
});

test("with three states and two coordinates the monodromy matrix is the derivative of the end point, and symplectic", () => {
  const job = threeStates({ name: "mmst", diagnostics: true }, 0.2, 3);
  const document = solve(job);
  expect(final(document, "symplectic-error")).toBeLessThan(1e-10);
  const direction = [0.3, -0.7, 0.2, 0.5, -0.4, 0.6, 0.1, -0.8, 0.9, 0.35];
  const [ahead, behind] = [1e-6, -1e-6].map((h) => {
    const shift = (values, first) => values.map((value, k) => value + h * direction[first + k]);
    const variables = job.method["mapping-variables"].map(([x, p], n) => [
      x + h * direction[2 + n],
      p + h * direction[7 + n],
    ]);
    const initial = { position: shift(job.initial.position, 0), momentum: shift(job.initial.momentum, 5) };
    return pointOf(solve({ ...job, initial, method: { name: "mmst", "mapping-variables": variables } }));
  });
  const predicted = final(document, "monodromy").map((row) => row.reduce((sum, m, k) => sum + m * direction[k], 0));
  expectNear(
    predicted,
    ahead.map((value, k) => (value - behind[k]) / 2e-6),
    1e-7,
  );
});

test.each(["drift-kick-drift", "kick-drift-kick"])(
  "%s keeps the mapping norm, and the energy to second order",
  (splitting) => {
    for (const integrator of ["mint", "split-liouvillian"]) {
      const [coarse, fine] = [0.02, 0.01].map((step) =>
        solve(threeStates({ name: "mmst", integrator, splitting }, step, 3)),
      );
      const ratio = coarse.results["largest-energy-drift"].mean / fine.results["largest-energy-drift"].mean;
      expectNear(ratio, 4, 0.05);
      expectNear(Math.hypot(...final(fine, "mapping-variables").flat()), Math.hypot(...START.flat(), 0.6, 0.3), 1e-12);
    }
  },
);

test("the traceless split moves the mean of the diagonal out of the mapping matrix", () => {
  const mean = "(x + 0.3*y + 0.5 - 0.4*x + tanh(y) - 0.3) / 3";
  const potential = THREE_STATES.potential.map((row, m) =>
    row.map((formula, n) => (m === n ? `${formula} - ${mean}` : formula)),
  );
  const moved = { ...THREE_STATES, potential, common: `${THREE_STATES.common} + ${mean}` };
  const end = (split, model) => pointOf(solve(threeStates({ name: "mmst", split }, 0.1, 3, model)));
  expectNear(end("traceless", THREE_STATES), end("as-written", moved), 1e-11);
  expect(largestGap(end("traceless", THREE_STATES), end("as-written", THREE_STATES))).toBeGreaterThan(0.01);
});

const thermal = (model, samples, step, end, method = {}) => {
  const job = example("mmst", { model, samples, time: { step, end } });
  return { ...job, method: { ...job.method, ...method } };
};
const expectWithinErrors = ({ mean, stderr }, pick, value) => expectNear(pick(mean), value, 4 * pick(stderr));

test.each([
  [1, 1.292531, 0.387105, 0.5],
  [2, 1.917316, 0.036154, 0.050348],
  [3, 1.822231, 0.46772, 0.5],
])("thermal means of model %i at t = 0 equal those by quadrature", (model, position, population, equilibrium) => {
  const { results } = solve(thermal(oneMode(model), 1e6, 0.1, 0.1));
  expectWithinErrors(results["position-correlation"], (values) => values[0][0], position);
  expectWithinErrors(results["population-correlation"], (values) => values[0][0], population);
  expectWithinErrors(results["equilibrium-population"], (values) => values[0], equilibrium);
});

test("thermal sampling is exact in an anharmonic well, from any Gaussian that covers it", () => {
  const model = {
    coordinates: { x: { mass: 3 } },
    common: "x^4",
    potential: [
      [0, 1],
      [1, 0],
    ],
  };
  expect(() => resolveJob(thermal(model, 1, 0.1, 0.1))).toThrow(/initial.width is missing.*curvature in x is 0/);
  const { results } = solve({ ...thermal(model, 1e5, 0.1, 0.1), initial: { position: [0.2], width: [0.8] } });
  // Gamma(3/4) / Gamma(1/4)
  expectWithinErrors(results["position-correlation"], (values) => values[0][0], 0.337989);
});

test.each([
  ["MInt-212", 1.22e-5],
  ["SL", 1.11e-5],
  ["DE-212", 0.75],
])("the thermal mean of the squared energy error of %s", (scheme, value) => {
  expectNear(final(solve(thermal(oneMode(3), 1e5, 0.1, 10, SCHEMES[scheme])), "squared-energy-error") / value, 1, 0.4);
});

test("weighted diagnostics tell the integrators apart, and pausing changes no bit", () => {
  const job = (scheme) =>
    resolveJob({ ...thermal(oneMode(1), 100, 0.1, 5, { ...SCHEMES[scheme], diagnostics: true }) });
  const errors = ["MInt-212", "SL", "DE-212"].map(
    (scheme) => outcomeOf(job(scheme)).results["symplectic-error"].mean[1],
  );
  expect(errors[0]).toBeLessThan(1e-11);
  expect(errors[1]).toBeGreaterThan(1e-3);
  expect(errors[2]).toBeGreaterThan(10 * errors[1]);
  const long = resolveJob({
    ...example("spin-mapping"),
    samples: 40,
    method: { name: "mmst" },
    time: { step: 0.0002, end: 10, every: 5 },
  });
  expect(outcomeOf(long, { pause: true })).toEqual(outcomeOf(long));
});

test.each([
  [{ beta: undefined }, /temperature is missing or 0/],
  [{ method: { name: "mmst", sampling: "thermal", "zero-point": 0.5 } }, /holds only for 1/],
  [{ method: { name: "mmst", sampling: "thermal", "mapping-variables": START } }, /leaves nothing for thermal/],
  [{ initial: { position: [0] }, method: { name: "mmst", "mapping-variables": [[1, 0]] } }, /has 1 pair/],
  [
    { model: { name: "spin-boson" }, method: { name: "mmst", sampling: "thermal", diagnostics: true } },
    /leaves out baths/,
  ],
  [{ method: { name: "mmst", sampling: "thermal", "stop-outside": { y: { below: 0 } } } }, /y is not a coordinate/],
])("a job that cannot run is refused with its cause (%#)", (changes, message) => {
  expect(() => resolveJob(example("mmst", changes))).toThrow(message);
});
