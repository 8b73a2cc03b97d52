import { expect, test } from "vitest";
import { ensembleMethod } from "../../../core/dynamics/trajectories/ensemble.js";
import { Complex } from "../../../core/kernel/complex.js";
import { compilePointwise } from "../../../core/kernel/pointwise.js";
import { real } from "../../../core/kernel/values.js";
import { mashWeights } from "../../../core/methods/hopping/mash.js";
import { mashDynamics } from "../../../core/methods/hopping/most-populated.js";
import { multiStateEstimator, multiStateMash } from "../../../core/methods/hopping/multi-state-mash.js";
import { diagonalise } from "../../../core/models/electronic/surfaces.js";
import { expectNear } from "../../support/assertions.js";
import {
  expectExactWithoutBath,
  modesOf,
  oneTrajectory,
  scattered,
  THREE_LEVELS,
} from "../../support/estimator-jobs.js";
import { resolveJob } from "../../support/resolve.js";
import { solve } from "../../support/solve.js";

test("a MASH trajectory of three states hops, turns back and ends where the multimash code has it", () => {
  const amplitudes = [
    [0.7, 0],
    [0.3, 0.4],
    [-0.1, 0.5],
  ];
  const draw = () => ({ amplitudes: amplitudes.map(([re, im]) => new Complex(re, im)) });
  const method = ensembleMethod(multiStateMash, (job) => mashDynamics(job, { ...multiStateEstimator(3, "cap"), draw }));
  const end = oneTrajectory(method, 0.001, 10);
  expect([...end.hops, ...end["frustrated-hops"]]).toEqual([4, 1]);
  expectNear([end.position, end["diabatic-population"]], [1.20162, 0.79744, -0.41819, 0.16733, 1.25086], 0.005);
});

test("the weights of a two-state trajectory", () => {
  const found = compilePointwise(1, () => {
    const { basis } = diagonalise(
      [
        [0.9, 0.4],
        [0.4, -0.9],
      ].map((row) => row.map(real)),
    );
    const [c, start] = [
      [new Complex(0.8), new Complex(0.36, 0.48)],
      [new Complex(1), new Complex(0)],
    ];
    return Object.values(mashWeights(basis.project(c), basis.project(start)));
  })([[0]]);
  expectNear(
    found.map(([value]) => value),
    [1.539606, 3.32486],
    1e-6,
  );
});

test.each([
  [{ name: "mash" }, 2],
  [{ name: "multi-state-mash" }, 3],
])("with no nuclei, %o has the exact density matrix of %i states", (method, states) => {
  expectExactWithoutBath(method, states);
});

test("mash leaves three states to multi-state-mash", () => {
  const job = { model: { potential: THREE_LEVELS }, initial: { state: { diabatic: 0 } }, time: { step: 1, end: 1 } };
  expect(() => resolveJob({ ...job, method: { name: "mash" } })).toThrow(/takes 2 states.*multi-state-mash/s);
});

test("a ring polymer tunnels through a barrier that its centroid alone cannot cross, and keeps its energy", () => {
  const method = { name: "ring-polymer-hopping", form: "bead" };
  const { results } = solve(scattered("tully-1", -5, 4.3, method, { step: 10, end: 5600 }, 400, { beta: 2000 }));
  expectNear(results.transmission.mean[0], 0.939, 0.05);
  expect(results["largest-energy-drift"].mean).toBeLessThan(1e-4);
});

test("a ring starts with the thermal energy and the radius of a free one", () => {
  const [beta, beads, mass, spring] = [2, 5, 3, 400];
  const { results } = solve({
    beta,
    samples: 8000,
    model: { coordinates: { x: { mass } }, potential: [[`${spring} * x^2 / 2`]] },
    initial: { position: [0] },
    method: { name: "ring-polymer-hopping", beads },
    time: { step: 0.001, end: 0.001 },
  });
  const squaredRadius = (beta * (1 - 1 / beads ** 2)) / (12 * mass);
  expectNear(results.energy.mean[0], (beads - 1) / beta + (spring * squaredRadius) / 2, 4 * results.energy.stderr[0]);
});

test("the rings of a bath start with their thermal energy, and keep it through hops", () => {
  // The energy for each bead is kT for each mode of each ring, and the dynamics conserves it.
  const [beta, beads, modes] = [4, 6, 5];
  const model = {
    potential: [
      [0, 0.5],
      [0.5, 0],
    ],
    baths: [
      {
        operator: [
          [1, 0],
          [0, -1],
        ],
        ...modesOf(0.1, 3, modes),
      },
    ],
  };
  const method = { name: "ring-polymer-hopping", form: "bead", beads };
  const time = { step: 0.02, end: 4, every: 4 };
  const { results } = solve({ beta, samples: 4000, model, method, time, initial: { state: { diabatic: 0 } } });
  expectNear(
    results.energy.mean,
    [0, 1].map(() => (beads * modes) / beta),
    4 * results.energy.stderr[0],
  );
  expect(results.hops.mean).toBeGreaterThan(0.2);
  expect(results["largest-energy-drift"].mean).toBeLessThan(0.03);
});
