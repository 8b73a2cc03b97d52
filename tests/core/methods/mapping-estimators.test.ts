import { expect, test } from "vitest";
import { ensembleMethod } from "../../../core/dynamics/trajectories/ensemble.js";
import { Complex } from "../../../core/kernel/complex.js";
import { real } from "../../../core/kernel/values.js";
import { partlyLinearised } from "../../../core/methods/mapping/partly-linearised.js";
import { pldm } from "../../../core/methods/mapping/pldm.js";
import { sqc, sqcDynamics, windowEstimator } from "../../../core/methods/mapping/sqc.js";
import { expectNear } from "../../support/assertions.js";
import { absorbing, expectExactWithoutBath, oneTrajectory } from "../../support/estimator-jobs.js";
import { resolveJob } from "../../support/resolve.js";
import { solve } from "../../support/solve.js";

const Z1 = [
  [1.5, 0.6],
  [0.3, -0.7],
  [-0.5, 0.4],
];
const vectorOf = (pairs, factor = 1) => pairs.map(([re, im]) => new Complex(re * factor, im * factor));

test.each([
  ["adjusted", [1.88869, -0.08116]],
  ["fixed", [1.99392, 0.06404]],
])("an SQC trajectory with the %s zero point ends where SemiClassical-NAMD has it", (zeroPoint, position) => {
  const method = ensembleMethod(sqc, (job) =>
    sqcDynamics(
      job,
      windowEstimator(0, zeroPoint === "adjusted", () => vectorOf(Z1, Math.SQRT1_2)),
    ),
  );
  const end = oneTrajectory(method, 0.002, 5);
  expectNear([end.position, end["diabatic-population"]], [...position, 0, 1, 0], 5e-4);
});

const GAMMA = 2 / 3;
const focusedOn = (focus, phases) =>
  phases.map((phase, n) =>
    [Math.cos(phase), Math.sin(phase)].map((part) => part * Math.sqrt(GAMMA + 2 * (n === focus))),
  );

test.each([
  [
    "PLDM",
    0,
    [
      Z1,
      [
        [1.2, -0.9],
        [-0.6, 0.2],
        [0.1, 0.8],
      ],
    ],
    [1.60712, 0.02585, -0.05845, 1.13164, 0.79318],
  ],
  [
    "spin-PLDM",
    GAMMA,
    [focusedOn(0, [0, 1, 2]), focusedOn(1, [3, 4, 6])],
    [-1.18308, -0.14361, 0.7309, -0.074, -0.0924],
  ],
])("a %s trajectory ends where SemiClassical-NAMD has it", (_, gamma, sides, expected) => {
  let drawn = 0;
  // The vectors are drawn in a basis whose states after the first have the opposite sign.
  const draw = () => ({ z: vectorOf(sides[drawn++ % 2]).map((z, n) => z.scale(n === 0 ? 1 : -1)), weight: real(1) });
  const end = oneTrajectory(
    ensembleMethod(pldm, (job) => partlyLinearised(job, { gamma, draw })),
    0.002,
    5,
  );
  const unnormalised = end["diabatic-population"].map((share) => share * end["mean-weight"][0]);
  expectNear([end.position, unnormalised], expected, 5e-4);
});

test.each([{ name: "sqc" }, { name: "pldm" }, { name: "spin-pldm" }])(
  "with no nuclei, %o has the exact density matrix of two states",
  (method) => expectExactWithoutBath(method, 2),
);

test("focused PLDM has the analytic absorption of a state in a bath, with honest errors", () => {
  const { results, warnings } = solve(absorbing([[2]], [1], 64, { name: "pldm" }, 4000));
  const { mean, stderr } = results.absorption;
  expectNear(
    [4, 8].map((k) => results["dipole-correlation"].mean[k]),
    [-0.1728, -0.6423, -0.2902, 0.0977],
    0.045,
  );
  for (const [k, expected] of [
    [20, 0.275],
    [24, 0.474],
    [28, 0.148],
  ])
    expectNear(mean[k], expected, 4 * stderr[k]);
  expect(Math.max(...stderr)).toBeLessThan(0.015);
  expect(warnings).toEqual([]);
});

test("what SQC and the spectra cannot do is refused by name", () => {
  const job = absorbing([[2]], [1], 4, { name: "pldm" }, 10);
  const adiabatic = { ...job, initial: { state: { adiabatic: 0 } } };
  expect(() => resolveJob({ ...adiabatic, method: { name: "sqc" } })).toThrow(/one diabatic state for its windows/);
  expect(() => resolveJob(adiabatic)).toThrow(/one diabatic state for a spectrum/);
  expect(() => resolveJob({ ...job, time: { step: 0.025, end: 5, every: 1 } })).toThrow(/too long for the spectrum/);
  expect(() =>
    resolveJob({
      ...job,
      model: {
        ...job.model,
        dipole: [
          [0, 0],
          [0, 1],
        ],
      },
    }),
  ).toThrow(/nothing absorbs/);
});

test("on the sphere of spin-pldm, a force sigma_x has the quantum mean square of 1", () => {
  const { results } = solve({
    samples: 20_000,
    model: {
      coordinates: { x: { mass: 1 } },
      potential: [
        [0, "x"],
        ["x", 0],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0] },
    observables: { squared: "(p_x / 0.1)^2" },
    method: { name: "spin-pldm" },
    time: { step: 0.1, end: 0.1 },
  });
  expectNear(results.observable.mean[1], [1], 4 * results.observable.stderr[1][0]);
});
