import { expect, test } from "vitest";
import { centroidWeight, closedForm, SPIN_LENGTH, sineSeries } from "../../../core/methods/mapping/centroid.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, solve } from "../../support/solve.js";

const name = "spin-path-integral";
const weights = (beads, lengths, form = centroidWeight) =>
  compiled(1, ([s]) => [form(beads, s)])(...lengths.map((s) => [s])).flat();
const sum = (values) => values.reduce((a, b) => a + b, 0);
const MIDPOINTS = Array.from({ length: 4000 }, (_, k) => ((k + 0.5) * SPIN_LENGTH) / 4000);
const integral = (beads, f) => (sum(weights(beads, MIDPOINTS).map((w, k) => f(w, MIDPOINTS[k]))) * SPIN_LENGTH) / 4000;

test.each([
  [2, [-2, 0, 10]],
  [4, [-7.500704, 7.162196, 9.632991]],
  [6],
  [8, [-5.581722, 22.21062, 1.37973]],
  [12],
  [16, [11.631403, 64.342277, 0.007506]],
])("the weight of the centroid of %i beads meets the reference", (beads, quarters = undefined) => {
  const rows = referenceRows("spin-path-integral-weight");
  expectNear(
    weights(
      beads,
      rows.map(({ s }) => s),
    ),
    rows.map((row) => row[`N${beads}`]),
    1e-4,
  );
  if (quarters) expectNear(weights(beads, [0.25, 0.5, 0.75]), quarters, 1e-4);
});

test.each([2, 3, 4, 5, 8, 9, 13, 16, 32])(
  "with %i beads the weight has the trace 2 and the spin of one half",
  (beads) => {
    expectNear([integral(beads, (w) => w), integral(beads, (w, s) => w * s * s)], [2, 1.5], 1e-4);
  },
);

test("the spline and the sine series agree where both hold", () => {
  for (const beads of [7, 8])
    expectNear(weights(beads, MIDPOINTS, closedForm), weights(beads, MIDPOINTS, sineSeries), 1e-6);
});

const ISOLATED = {
  samples: 100_000,
  model: {
    potential: [
      [0.5, 1],
      [1, -0.5],
    ],
  },
  initial: { state: { diabatic: 0 } },
  time: { step: 0.9, end: 0.9 },
};

test.each([
  [1, 0.866],
  [2, 0.559],
  [4, 0.32],
  [8, 0.186],
  [16, 0.104],
])("%i beads have the mean sign %f, and are exact for an isolated spin", (beads, sign) => {
  const size = (w, s) => Math.abs(w) * (s > 0.5 ? (0.25 + s * s) / (2 * s) : 0.5);
  expectNear(1 / (beads === 1 ? size(2, SPIN_LENGTH) : integral(beads, size)), sign, 0.002);
  const { results } = solve({ ...ISOLATED, method: { name, beads } });
  expectNear(results["mean-sign"].mean, sign, 0.012);
  const { mean, stderr } = results["diabatic-population"];
  expectNear(mean[1][1], Math.sin(0.9 * Math.sqrt(1.25)) ** 2 / 1.25, 4 * stderr[1][1]);
  expectNear(results.impurity.mean[1], 0, 4 * results.impurity.stderr[1]);
});

const crossing = (options, samples = 100_000) => {
  const job = example(name, { samples });
  return {
    ...job,
    method: { ...job.method, "momentum-distribution": { from: -14.5, to: 15.5, bins: 30 }, ...options },
  };
};

test.each([
  [{ beads: 4 }, 0.24, 0.035],
  [{ beads: 1 }, 0.157, 0.237],
  [{ sampling: "ehrenfest" }, 0, 0.247],
])("the slow peak and the valley of the final momenta with %o", (options, slow, valley) => {
  const { results } = solve(crossing(options));
  const bins = results["momentum-histogram"].mean;
  expectNear([sum(bins.slice(0, 22)), sum(bins.slice(22, 24))], [slow, valley], 0.03);
  const [positive, negative] = results["momentum-histogram-by-sign"].mean;
  expectNear(
    positive.map((value, k) => value + negative[k]),
    bins,
    1e-10,
  );
  expectNear(sum([...results.transmission.mean, ...results.reflection.mean]), 1, 1e-10);
  const counts = [
    results["failed-trajectories"].mean,
    results["stopped-trajectories"].mean,
    results["unfinished-trajectories"].mean,
  ];
  expect(sum(counts.flat())).toBe(100_000);
});

test("the correction gives every trajectory the energy of the initial state, and those it cannot are counted", () => {
  const job = {
    ...crossing({ beads: 1 }, 20_000),
    initial: { state: { diabatic: 0 }, position: [-15], momentum: [8] },
    time: { step: 8, end: 8 },
  };
  const { results, warnings } = solve(job);
  expectNear([results.energy.mean[0], results.energy.stderr[0]], [0.016 - 0.01, 0], 1e-9);
  // The potential is 0.02 (1/2 - s_z) too high, which is over the kinetic energy for y = 1/2 + s_z below 0.2.
  const [lowest, highest] = [SPIN_LENGTH - 0.5, SPIN_LENGTH + 0.5];
  expectNear(
    results["failed-trajectories"].mean[3] / 20_000,
    (lowest ** 2 + 0.04) / (lowest ** 2 + highest ** 2),
    0.008,
  );
  expect(warnings.join()).toMatch(/rejected.*had not left method.stop-outside/);
});

test("one Ehrenfest trajectory stays pure, with the coherence of its own populations", () => {
  const job = example("validation/spin-path-integral-scattering", {
    method: { name, sampling: "ehrenfest" },
    time: { step: 4, end: 2000 },
  });
  const document = solve(job);
  expect(final(document, "population-product")).toBeGreaterThan(0.2);
  expectNear(
    [final(document, "impurity"), final(document, "coherence-magnitude") ** 2],
    [0, final(document, "population-product")],
    1e-12,
  );
});

test.each([
  [{ model: { name: "model-x" } }, /takes 2 states/],
  [{ initial: { state: { diabatic: 0 }, position: [0] } }, /no momentum to scale/],
  [{ method: { name, histogram: { from: 2, to: 1, bins: 3 } } }, /histogram is empty/],
  [{ method: { name, "stop-outside": { x: { below: 2, above: 1 } } } }, /leaves no room/],
])("a job that cannot run is refused with its cause (%#)", (changes, message) => {
  expect(() => resolveJob(example(name, changes))).toThrow(message);
});
