import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { final, solve } from "../support/solve.js";

const [up, down] = ["0.01*tanh(x)", "-0.01*tanh(x)"];
const line = (potential) => ({ coordinates: { x: { mass: 2000 } }, potential });
const crossing = (coupling) =>
  line([
    [up, coupling],
    [coupling, down],
  ]);
const doublet = line([
  [up, 0, 0.003, 0],
  [0, up, 0, 0.003],
  [0.003, 0, down, 0],
  [0, 0.003, 0, down],
]);
const passing = { state: { adiabatic: 0 }, position: [-2], momentum: [20] };
const cone = {
  coordinates: { x: { mass: 2000 }, y: { mass: 2000 } },
  common: "0.01 * (x^2 + y^2)",
  potential: [
    ["0.02*x", "0.02*y"],
    ["0.02*y", "-0.02*x"],
  ],
};
const fromCone = (name, state, position, momentum = [5, 3]) =>
  solve({
    samples: 64,
    model: cone,
    initial: { state, position, momentum },
    method: { name },
    time: { step: 2, end: 200, every: 200 },
  });

test.each([
  ["single-switch", { diabatic: 0 }],
  ["qcle-trotter", { diabatic: 0 }],
  ["ehrenfest", { adiabatic: 0 }],
])("%s starts on an intersection as it does just along the velocity", (name, state) => {
  const [on, near] = [
    [0, 0],
    [1e-7, 0.6e-7],
  ].map((position) => final(fromCone(name, state, position), "diabatic-population"));
  expectNear(on, near, 1e-4);
  if (name === "single-switch") expectNear(on, [0.87, 0.13], 0.005);
  expect(() => fromCone(name, state, [0, 0], [0, 0])).toThrow(/lies on an intersection.*degenerate/);
});

test.each([
  { name: "qcle-trotter" },
  { name: "qcle-trotter", exhaustive: true, "hop-cap": 1 },
  { name: "qcle-series", order: 1, "time-points": 2 },
])("%o warns of a crossing that it steps over, and of no other", (method) => {
  const [weak, wide] = [1e-7, 0.003].map((coupling) =>
    solve({ samples: 8, model: crossing(coupling), initial: passing, method, time: { step: 5, end: 400, every: 400 } }),
  );
  expect(weak.warnings.join()).toMatch(/crossings each.*within a single step/);
  expect(wide.results["unresolved-crossings"].mean).toBe(0);
});

test.each([{ name: "adiabatic" }, { name: "qcle-trotter", exhaustive: true, "hop-cap": 1 }])(
  "%o gives a doublet the populations of one copy",
  (method) => {
    const [one, two] = [crossing(0.003), doublet].map((model) =>
      final(
        solve({ samples: 2, model, initial: passing, method, time: { step: 5, end: 400, every: 400 } }),
        "diabatic-population",
      ),
    );
    expectNear(two, [one[0], 0, one[1], 0], 1e-6);
  },
);

test("a packet in a degenerate level is smooth, and the job is told that its start is arbitrary", () => {
  const triplet = line([
    [up, 0.001, 0.001, 0.001],
    [0.001, down, 0, 0],
    [0.001, 0, down, 0],
    [0.001, 0, 0, down],
  ]);
  const found = solve({
    model: triplet,
    initial: { state: { adiabatic: 1 }, position: [-1], momentum: [20], width: [0.5] },
    method: { name: "wavepacket", grid: [{ from: -8, to: 8, points: 256 }] },
    time: { step: 5, end: 100 },
  });
  const [below, first, second] = final(found, "adiabatic-population");
  expectNear([below, first + second], [0, 1], 1e-10);
  expect(found.results.momentum.mean[0][0]).toBeCloseTo(20, 6);
  expect(found.warnings[0]).toMatch(/initial\.state.*degenerate/);
  expect(found.warnings.join()).not.toMatch(/grid/);
});
