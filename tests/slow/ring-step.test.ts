/** The springs of a ring add no error of the step to a rate. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { expectWithinErrors } from "../support/rate-checks.js";
import { solve } from "../support/solve.js";

test("16 beads at a step that turns the fastest spring by 0.84 give the rate of the transfer matrix", () => {
  const document = solve({
    samples: 64,
    temperature: "330 K",
    model: {
      coordinates: { x: { mass: 1000 } },
      potential: "0.011 * (x^2/1.69 - 1)^2 - 0.0013 * x + 0.0025 * exp(-(x - 0.25)^2 / 0.18)",
    },
    method: {
      name: "rpmd-rate",
      beads: 16,
      variable: "x",
      surface: 0.15,
      friction: 0.008,
      windows: [{ from: -1.9, to: 0.35625, count: 20, spring: 0.15 }],
      sampling: { records: 1000 },
    },
    time: { step: 25, end: 2500, every: 250 },
  });
  expectWithinErrors(document, "rate-tst", 5.632e-7);
  expect(document.results["rate-tst"].stderr).toBeLessThan(0.03 * 5.632e-7);
});

const [MASS, BETA, FREQUENCY] = [100, 1000, 0.0004];
const oscillator = { coordinates: { x: { mass: MASS } }, potential: `${(MASS * FREQUENCY ** 2) / 2} * x^2` };

test.each([2, 5, 64])("a ring of %i beads has the size of its normal modes, at a step far beyond Verlet's", (beads) => {
  const { mean, stderr } = solve({
    beta: BETA,
    model: oscillator,
    method: {
      name: "free-energy",
      beads,
      variable: "x",
      windows: [{ centres: [0], spring: 0 }],
      profile: [{ from: -1, to: 1, points: 3 }],
      observables: { size: "mean(x^2) - x^2" },
      sampling: { step: 600, redraw: 3000 },
    },
  }).results.observable;
  const springs = Array.from(
    { length: beads - 1 },
    (_, k) => ((2 * beads) / BETA) * Math.sin((Math.PI * (k + 1)) / beads),
  );
  // The step's own error in a harmonic well is the same for every mode.
  const well = FREQUENCY ** 2;
  const size = springs.reduce((sum, w) => sum + 1 / (BETA * MASS * (w * w + well)), 0) / (1 - (well * 600 ** 2) / 4);
  expectNear(mean[0], size, 3 * stderr[0]);
  expect(stderr[0]).toBeLessThan(0.02 * size);
});

test("a ring held by a mean over its beads, and released under friction, has the factors of a short step", () => {
  const [long, short] = [50, 3].map(
    (step) =>
      solve({
        samples: 2048,
        beta: BETA,
        model: { coordinates: { x: { mass: 1000 } }, potential: "0.004 * (x^2 - 1)^2" },
        method: {
          name: "rpmd-rate",
          beads: 16,
          variable: "mean(tanh(3 * x))",
          surface: 0,
          friction: 0.005,
          chains: 2,
          windows: [{ centres: [-0.1, 0], spring: 0.2 }],
          sampling: { redraw: 300, "burn-in": 3000, duration: 30_000, "between-releases": 600 },
        },
        time: { step, end: 900, every: 300 },
      }).results,
  );
  expect(long["failed-trajectories"].mean).toEqual([0, 0]);
  for (const name of ["mean-gradient", "transmission-coefficient"]) {
    const [a, b] = [long, short].map(({ [name]: { mean, stderr } }) => [mean, stderr].map((x) => [x].flat().at(-1)));
    expectNear(a[0], b[0], 3 * Math.hypot(a[1], b[1]));
  }
});
