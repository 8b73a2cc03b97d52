import { describe, expect, test } from "vitest";
import { wasmBackend } from "../../../../core/kernel/kernel.js";
import { expectNear } from "../../../support/assertions.js";
import { exampleWith } from "../../../support/comparisons.js";
import { expectAgreement } from "../../../support/path-integral-checks.js";
import { fixedStart } from "../../../support/path-integral-jobs.js";
import { resolveJob } from "../../../support/resolve.js";
import { outcomeOf, solve } from "../../../support/solve.js";
import { evenPoints, transferMatrix } from "../../../support/transfer-matrix.js";

const thermal = (model, beta, method, rest = {}) => ({ seed: 1, samples: 32, beta, model, method, ...rest });

describe("three states whose couplings are frustrated and change sign meet the transfer matrix", () => {
  const potential = (x) => [
    [x, 1.5, 2 * Math.sin(x)],
    [1.5, 0.5 - x, 1.2],
    [2 * Math.sin(x), 1.2, 0.3 * x * x],
  ];
  const model = {
    coordinates: { x: { mass: 2 } },
    common: "x^2 / 2",
    potential: [
      ["x", 1.5, "2 * sin(x)"],
      [1.5, "0.5 - x", 1.2],
      ["2 * sin(x)", 1.2, "0.3 * x^2"],
    ],
  };
  const problem = { potential, common: (x) => (x * x) / 2, mass: 2, beta: 1, beads: 3, points: evenPoints(-6, 6, 31) };
  test.each([
    ["pi-st", {}, 0.03],
    ["mv-rpmd", { "slice-matrix": "symmetric" }, 0.1],
    ["mean-field-rpmd", { "slice-matrix": "asymmetric" }, 0.015],
    ["mean-field-rpmd", { "slice-matrix": "symmetric" }, 0.015],
  ])("%s %o", (name, options, largestError) => {
    const document = solve(thermal(model, 1, { name, beads: 3, sweeps: 6000, ...options }));
    expectAgreement(
      document,
      transferMatrix({ ...problem, symmetric: options["slice-matrix"] === "symmetric" }),
      largestError,
    );
  });
});

/** The energy of an oscillator with this many beads. */
const ringEnergy = (frequency, beta, beads) =>
  Array.from(
    { length: beads },
    (_, k) => 1 / (1 + ((2 * beads * Math.sin((Math.PI * k) / beads)) / (beta * frequency)) ** 2),
  ).reduce((a, b) => a + b) / beta;

test("the moves tune themselves to a long, cold ring and to a heavy, warm one", () => {
  const run = (mass, beta, beads) =>
    solve(
      thermal({ coordinates: { x: { mass } }, potential: "x^2 / 2" }, beta, {
        name: "mean-field-rpmd",
        beads,
        sweeps: 1000,
      }),
    );
  const [cold, warm] = [run(1, 60, 128), run(1e8, 1, 2)];
  expectAgreement(cold, { energy: ringEnergy(1, 60, 128), "squared-centroid": 1 / 60 }, 0.003);
  expectAgreement(warm, { energy: 1, "squared-centroid": 1 }, 0.03);
  expectNear([...cold.results.acceptance.mean, warm.results.acceptance.mean[0]], [0.4, 0.4, 0.4], 0.05);
});

describe("an oscillator with a bath on its coordinate", () => {
  const model = {
    coordinates: { x: { mass: 2 } },
    potential: "(x - 1)^2",
    baths: [{ coordinate: "x", frequencies: [3], couplings: [8], mass: 4 }],
  };
  // The mass-weighted Hessian is [[a, b], [b, 9]].
  const [a, b] = [1 + 16 / 18, -8 / Math.sqrt(8)];
  const squares = [-1, 1].map((side) => (a + 9) / 2 + side * Math.hypot((a - 9) / 2, b));
  const shares = squares.map((square) => b ** 2 / (b ** 2 + (square - a) ** 2));

  test("has the energy of its normal modes", () => {
    const energy = squares.reduce((sum, square) => sum + ringEnergy(Math.sqrt(square), 3, 6), 0);
    expectAgreement(
      solve(thermal(model, 3, { name: "pi-st", beads: 6, sweeps: 2000 })),
      { energy, position: 1, "squared-centroid": 1 + 1 / 6 },
      0.01,
    );
  });

  test("has their exact Kubo correlation in ring-polymer dynamics", () => {
    const method = { name: "mean-field-rpmd", beads: 3, trajectories: 60, "sweeps-between": 5 };
    const document = solve(thermal(model, 3, method, { time: { step: 0.1, end: 3, every: 1 } }));
    const kubo = (t) =>
      squares.reduce((sum, square, k) => sum + (shares[k] * Math.cos(Math.sqrt(square) * t)) / (6 * square), 1);
    expectAgreement(document, { "position-correlation": [0, 1, 2, 3].map(kubo), position: [1, 1, 1, 1] }, 0.03);
  });
});

test("a bath on the states has the equilibrium of the same mode as a coordinate", () => {
  const bath = {
    operator: [
      [1, 0],
      [0, -1],
    ],
    frequencies: [1],
    couplings: [1],
  };
  const model = {
    potential: [
      [3, 0.1],
      [0.1, 0],
    ],
    baths: [bath],
  };
  for (const name of ["pi-st", "mean-field-rpmd"]) {
    const document = solve(thermal(model, 1, { name, beads: 5, sweeps: 3000 }));
    expectAgreement(document, { energy: 0.719372, "diabatic-population": [0.0478727, 0.9521273] }, 0.02);
  }
});

test("weights that leave the range of doubles are rescaled", () => {
  // The trace of 600 slices is about 5^600. Both states are alike, so it gives the energy -coupling / (1 + tau coupling).
  const model = {
    potential: [
      [-1000, 4],
      [4, -1000],
    ],
  };
  const document = solve(
    thermal(model, 600, { name: "mean-field-rpmd", beads: 600, sweeps: 1, "burn-in": 0 }, { samples: 2 }),
  );
  expectNear(document.results.energy.mean, -1000.8, 1e-9);
});

test("a coordinate that nothing confines, and a potential that is nowhere defined, are reported", () => {
  const run = (potential) =>
    solve(thermal({ coordinates: { x: { mass: 1 } }, potential }, 1, { name: "pi-st", beads: 2, sweeps: 50 }));
  expect(run("exp(-x^2)").warnings).toEqual([expect.stringMatching(/"shift x", .* does not confine/)]);
  expect(() => run("sqrt(-1 - x^2)")).toThrow(/no path of finite weight/);
  // This one is undefined where the chains start.
  expectAgreement(run("x^2 / 2 - log(x - 1)"), { "mean-sign": 1 }, 1e-9);
});

const SMALL = {
  "pi-st": exampleWith("pi-st", { "method.sweeps": 1500, "method.density": { from: -3, to: 3, bins: 4 } }),
  "pi-st-correlation": exampleWith("pi-st-correlation", { "method.sweeps": 20, "method.trajectories": 200 }),
  "mv-rpmd": exampleWith("mv-rpmd", { "method.sweeps": 20, "method.trajectories": 3, "method.force-call-limit": 3000 }),
};

test.each(Object.keys(SMALL))("%s: pauses change no bit, and a chain does the same whatever its neighbours", (name) => {
  const job = resolveJob({ ...SMALL[name], samples: 11 });
  const stage = job.method.forecast(job).at(-1);
  const run = job.method.prepare(job, stage, wasmBackend);
  const tallyOf = (block) => run(block, undefined, () => false).tally;
  const [whole, alone] = [tallyOf({ first: 0, count: 11 }), tallyOf({ first: 9, count: 1 })];
  for (const [field, { kind, columns }] of Object.entries(stage.shape)) {
    if (kind === "rows") expect(alone[field]).toEqual(whole[field].slice(9 * columns, 10 * columns));
  }
  let [step, pauses] = [{}, -1];
  for (; !step.tally; pauses++) {
    step = run({ first: 0, count: 11 }, step.state, () => true);
    // Whatever else the kernel does in between must not matter.
    if (pauses < 0) tallyOf({ first: 20, count: 2 });
  }
  expect(pauses).toBeGreaterThan(0);
  expect(step.tally).toEqual(whole);
});

test("one chain has no error bars, and says so", () => {
  const { results, warnings } = outcomeOf(resolveJob({ ...SMALL["pi-st"], samples: 1 }));
  expect([results.energy.stderr[0], warnings]).toEqual([Number.NaN, ["One chain gives no error bars. Raise samples."]]);
});

test.each([
  ["pi-st", { temperature: undefined }, /^temperature is missing/],
  ["pi-st", { temperature: "0 K" }, /^temperature is 0/],
  [
    "pi-st",
    { "method.density": { coordinate: "r", from: 0, to: 1, bins: 2 } },
    /density.coordinate is "r".*Did you mean "R"/,
  ],
  ["pi-st", { samples: 1e9 }, /^samples needs .* GB/],
  ["pi-st-correlation", { model: { name: "pcet-1" } }, /cannot give correlation functions with a bath.*mv-rpmd/],
  ["pi-st-correlation", { model: { potential: 1 } }, /one state/],
  [
    "pi-st-correlation",
    { "method.representation": "herman-kluk", "method.widths": [1, 1] },
    /widths has 2 values for 1 coordinate/,
  ],
  ["pcet", { "method.surface.populations": [0.5, 0.5] }, /populations has 2 values for 4 states/],
  ["pcet", { "method.surface.populations": [1, 1, 0, 0] }, /add up to 2/],
  ["pcet", { "method.correlation": "displacement" }, /start in equilibrium/],
  ["pcet", { "method.fixed-start": fixedStart(10, 4) }, /Keep one of them/],
  ["pcet", { "model.parameters.modes": 50_000, "method.beads": 1000 }, /^method.beads needs .* GB/],
  ["mean-field-rpmd", { "method.fixed-start": fixedStart(3, 0) }, /position has 3 values for 4 beads/],
  [
    "mean-field-rpmd",
    { "method.fixed-start": fixedStart(4, 0, { coordinates: 2 }) },
    /position.0 has 2 values for 1 coordinate/,
  ],
  ["mean-field-rpmd", { "method.density": { from: 0, to: 1, bins: 2 } }, /density is an equilibrium average/],
])("%s refuses %j", (name, settings, message) => {
  expect(() => resolveJob(exampleWith(name, settings))).toThrow(message);
});
