/** The estimators of an ensemble, on pretend trajectories whose answers are known. */
import { expect, test } from "vitest";
import { ensembleMethod } from "../../../core/dynamics/trajectories/ensemble.js";
import { exp } from "../../../core/kernel/elementary/exponential.js";
import { real } from "../../../core/kernel/values.js";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { example, outcomeOf } from "../../support/solve.js";

const SAMPLES = 100_003;
const job = resolveJob(example("bench-tully", { samples: SAMPLES, time: { step: 1, end: 2, every: 1 } }));

/** x is a standard normal, and the weight exp(t x / 2) moves its mean to t / 2. */
function run(verdicts = () => ({})) {
  const scalar = (name, value, more = {}) => ({ name, axes: [], measure: (seen) => [value(seen)], ...more });
  const method = ensembleMethod(job.method, () => ({
    observables: [
      scalar("weight", ({ weight }) => weight),
      scalar("x", ({ x, weight }) => x.mul(weight), { over: "weight" }),
      scalar("last", ({ unit }) => unit.neg().sub(1), { largest: true, final: true }),
    ],
    derived: [{ name: "squared", axes: [], from: ["x"], compute: (x) => [x[2] ** 2] }],
    deterministic: false,
    operationsPerStep: 1,
    build: (random, unit) => ({
      start: () => ({ x: random.normalPair()[0], t: real(0) }),
      advance: ({ x, t }, steps) => ({ x, t: t.add(steps.toReal()) }),
      inspect: ({ x, t }) => ({
        x,
        unit: unit(),
        weight: exp(x.mul(t).mul(0.5)),
        energy: real(0),
        kinetic: real(0),
        ...verdicts(unit(), t),
      }),
    }),
  }));
  return outcomeOf(job, { method });
}

test("a weighted mean has the analytic value and error, and the jackknife carries that error through a function", () => {
  const { x, squared, last } = run().results;
  for (const [t, shift] of [0, 0.5, 1].entries()) {
    const error = Math.sqrt((Math.exp(shift ** 2) * (1 + shift ** 2)) / SAMPLES);
    expectNear(x.mean[t], shift, 4 * error);
    expectNear(x.stderr[t] / error, 1, 0.2);
  }
  expectNear(squared.mean[0], x.mean[2] ** 2, 1e-12);
  // An error from 64 groups has an error of its own of 9%.
  expectNear(squared.stderr[0] / (2 * x.mean[2] * x.stderr[2]), 1, 0.3);
  expect(last.mean).toEqual([-1]);
});

test("a trajectory that is capped or rejected at any time is counted once, by its first cause, and left out", () => {
  const { results, warnings } = run((unit, t) => ({
    capped: unit.lessThan(10).and(t.equals(1)),
    rejected: unit.lessThan(25).and(t.equals(2)),
  }));
  expect(results["failed-trajectories"].mean).toEqual([0, 0, 10, 15]);
  expect(results.last.mean).toEqual([-26]);
  expect(warnings).toHaveLength(2);
});
