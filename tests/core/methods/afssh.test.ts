import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { squareMatrix } from "../../../core/kernel/algebra.js";
import { real } from "../../../core/kernel/values.js";
import { follow } from "../../../core/methods/hopping/augmented/basis.js";
import { fitRate } from "../../../core/methods/hopping/augmented/rate.js";
import { logarithm } from "../../../core/methods/hopping/augmented/turning.js";
import { Walk } from "../../../core/methods/hopping/walker.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { Basis } from "../../../core/models/electronic/basis.js";
import { System } from "../../../core/models/nuclear/system.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";
import { protonLandmarks, WAVENUMBER } from "../../support/proton-transfer.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, outcomeOf, solve } from "../../support/solve.js";
import { changed, validationJob } from "../../support/validation-jobs.js";

const scattering = (samples, method, step = "0.5 fs") =>
  example("afssh", { samples, method: { name: "afssh", ...method }, time: { step, end: "85 fs" } });

describe("Tully's models at a momentum of 20", () => {
  test("decoherence gives the quantum reflection from the extended coupling", () => {
    const { results } = solve(scattering(5000, {}));
    expectNear([results.transmission.mean[0], ...results.reflection.mean], [0.604, 0.157, 0.24], 0.025);
  });

  test("the original protocol gives the quantum reflection too", () => {
    const { mean, stderr } = solve(scattering(1500, { protocol: "original" }, "0.1 fs")).results.reflection;
    expectNear(mean, [0.157, 0.24], 4 * stderr[1]);
  });

  test.each([
    ["logarithm", "0.5 fs"],
    ["finite-difference", "0.25 fs"],
    ["vectors", "0.25 fs"],
  ])("couplings by %s give the quantum transmission through the single crossing", (couplings, step) => {
    const { results } = solve({
      samples: 10_000,
      model: { name: "tully-1" },
      initial: { state: { adiabatic: 0 }, position: [-10], momentum: [20] },
      method: { name: "afssh", couplings, "energy-threshold": "0.05 cm^-1" },
      time: { step, end: "50 fs" },
    });
    expectNear(results.transmission.mean[0], 0.507, 0.02);
  });
});

test.each(["efficient", "original"])(
  "with the %s protocol, packets under different forces collapse at the rate of their parting",
  (protocol) => {
    // The other state's moment is F w t^2 / (2 m) for a population w, and the rate is F/2 times that.
    const [F, m, t] = [0.5, 2, 6];
    const { collapses } = solve({
      samples: 20_000,
      model: {
        coordinates: { x: { mass: m } },
        potential: [
          [0, 0],
          [0, `0.01 + ${F} * (x + 0.01)`],
        ],
        common: `-${F} * x`,
      },
      initial: {
        state: {
          amplitudes: [
            [1, 0],
            [1, 0],
          ],
        },
        position: [0],
      },
      method: { name: "afssh", protocol },
      time: { step: 0.025, end: t },
    }).results;
    expectNear(collapses.mean, 1 - Math.exp((-F * F * 0.5 * t ** 3) / (12 * m)), 4 * collapses.stderr);
  },
);

describe("two displaced wells", () => {
  const uncoupled = {
    samples: 1,
    model: { name: "marcus", parameters: { coupling: 0 } },
    initial: { state: { diabatic: 0 }, position: [-3.08615], momentum: [5.78461] },
    method: { name: "afssh", "energy-threshold": "0.1 cm^-1" },
    time: { step: "0.5 fs", end: "10 ps", every: "10 fs" },
  };

  test("with no coupling a trajectory keeps its diabat and its energy, and no step is refined", () => {
    const { results } = solve(uncoupled);
    expectNear(results["diabatic-population"].mean, Array(1001).fill([1, 0]), 1e-9);
    expect(results.hops.mean).toBe(0);
    expect(new Set(results["adiabatic-population"].mean.map(([lower]) => lower))).toEqual(new Set([0, 1]));
    expect(results["refined-steps"].mean).toBe(0);
    expectNear(results.energy.mean.at(-1), results.energy.mean[0], 0.1 * WAVENUMBER);
  });

  test("one fast passage stays adiabatic as often as the Schrödinger equation says", () => {
    const document = solve({
      samples: 100_000,
      model: { name: "marcus" },
      initial: { state: { adiabatic: 0 }, position: [-1.08615], momentum: [6.24466], width: [0.05] },
      method: { name: "afssh", momenta: "fixed" },
      time: { step: "0.5 fs", end: "28 fs" },
    });
    expectNear(final(document, "adiabatic-population")[0], 0.0105, 0.0012);
  });

  test("friction damps the mean motion as in the damped oscillator, and leaves kT in the well", () => {
    const { results } = solve({
      samples: 8000,
      beta: 2,
      model: {
        coordinates: { x: { mass: 3 } },
        common: "1.5*x^2",
        potential: [
          [0, 0],
          [0, 0.01],
        ],
      },
      initial: { state: { adiabatic: 0 }, position: [2] },
      method: { name: "afssh", friction: 0.6 },
      time: { step: 0.05, end: 24, every: 2 },
    });
    const w = Math.sqrt(1 - 0.09);
    const damped = results.position.axes[0].values.map(
      (t) => 2 * Math.exp(-0.3 * t) * (Math.cos(w * t) + (0.3 / w) * Math.sin(w * t)),
    );
    expectNear(results.position.mean, damped, 4 * results.position.stderr.at(-1)[0]);
    expectNear(results.energy.mean.at(-1), 0.5, 4 * results.energy.stderr.at(-1));
  });

  test("a bath of one mode gives what the same mode does as a coordinate, refined steps included", () => {
    const shared = { samples: 4000, beta: 1, time: { step: 0.2, end: 12 } };
    const method = { name: "afssh", "energy-threshold": 1e-3 };
    const [named, bath] = [
      {
        model: {
          coordinates: { x: { mass: 1 } },
          common: "x^2/2",
          potential: [
            ["1.5*x", 0.3],
            [0.3, "-1.5*x"],
          ],
        },
        initial: { state: { diabatic: 0 }, position: [0], width: [1] },
        method: { ...method, momenta: "thermal" },
      },
      {
        model: {
          potential: [
            [0, 0.3],
            [0.3, 0],
          ],
          baths: [
            {
              operator: [
                [1, 0],
                [0, -1],
              ],
              frequencies: [1],
              couplings: [1.5],
            },
          ],
        },
        initial: { state: { diabatic: 0 }, bath: { sampling: "classical" } },
        method,
      },
    ].map((job) => solve({ ...shared, ...job }).results);
    expect(named["refined-steps"].mean).toBeGreaterThan(1);
    expect(named.collapses.mean).toBeGreaterThan(1);
    for (const name of ["diabatic-population", "refined-steps", "collapses", "hops", "frustrated-hops"]) {
      expectNear([bath[name].mean], [named[name].mean], 1e-6);
    }
  });
});

describe("the overlap of two bases", () => {
  const product = (a, b) => a.map((row) => b[0].map((_, n) => row.reduce((sum, value, k) => sum + value * b[k][n], 0)));
  const identity = (size) => squareMatrix(size, (k, n) => (k === n ? 1 : 0));
  function exponential(matrix) {
    let [term, sum] = [identity(matrix.length), identity(matrix.length)];
    for (let k = 1; k < 60; k++) {
      term = product(term, matrix).map((row) => row.map((value) => value / k));
      sum = sum.map((row, m) => row.map((value, n) => value + term[m][n]));
    }
    return sum;
  }
  /** From the unit vectors to the first `kept` of these states: the overlap, and its logarithm. */
  function turning(size, kept) {
    const run = compiled(size * size, (elements) => {
      const basis = (vectors) => ({ vectors: new Basis(vectors.slice(0, kept)), transitionForces: [] });
      const after = basis(squareMatrix(size, (n, a) => elements[n * size + a]));
      const { overlap } = follow(new Basis(squareMatrix(kept, (k, n) => after.vectors.re[n][k])), after);
      return [...overlap.re.flat(), ...logarithm(overlap).re.flat()];
    });
    return (states) => {
      const [row] = run(states.flat());
      return [0, kept * kept].map((start) => squareMatrix(kept, (k, n) => row[start + k * kept + n]));
    };
  }

  test.each([
    [2, 2],
    [3, 3],
    [5, 5],
    [4, 2],
    [5, 3],
  ])("of %i states with %i kept is the exponential of its logarithm, whatever the signs", (size, kept) => {
    const turn = turning(size, kept);
    const angles = fc.array(fc.double({ min: -1.5, max: 1.5, noNaN: true }), {
      minLength: size * size,
      maxLength: size * size,
    });
    fc.assert(
      fc.property(angles, fc.nat(31), (angle, flips) => {
        const states = exponential(squareMatrix(size, (k, n) => angle[k * size + n] - angle[n * size + k]));
        const [overlap, log] = turn(
          states.map((state, n) => state.map((value) => ((flips >> n) & 1 ? -value : value))),
        );
        expectNear(exponential(log), overlap, 1e-8);
        if (kept === size)
          expectNear(
            overlap.flat().map(Math.abs),
            squareMatrix(size, (k, n) => Math.abs(states[n][k])),
            1e-14,
          );
      }),
    );
  });

  test("is a quarter turn in each pair when two trivial crossings fall in one step", () => {
    const [, log] = turning(4, 4)(squareMatrix(4, (k, n) => (n === (k ^ 1) ? 1 : 0)));
    expectNear(
      log.flat().map(Math.abs),
      squareMatrix(4, (k, n) => (n === (k ^ 1) ? Math.PI / 2 : 0)),
      1e-9,
    );
  });
});

test("a frustrated hop reverses the motion only if the target's force opposes both the present force and the motion", () => {
  const { model } = resolveModel({
    coordinates: { x: { mass: 1 } },
    potential: [
      ["x", 1],
      [1, "-x"],
    ],
    common: "if(x > 5, 3*x, 0)",
  });
  const attempt = compiled(2, ([x, p]) => {
    const walk = new Walk(new System(model), 1, { rescale: "coupling", frustrated: "jasper-truhlar" }, undefined);
    const nuclei = { position: [x], momentum: [p], pending: [] };
    const walker = { nuclei, active: real(0), force: [real(0)], survival: real(1), hops: real(0), frustrated: real(0) };
    return walk.attempt(walker, walk.system.surfacesAt(nuclei), real(1)).nuclei.momentum;
  });
  // At x = 1 the upper state pushes to the left and the lower to the right. At x = 6 both push to the left.
  expectNear(attempt([1, 0.5], [1, -0.5], [-1, -0.5], [6, 0.5]), [-0.5, -0.5, 0.5, 0.5], 1e-14);
});

test("the proton transfer model has the splitting and the barrier of an independent calculation on the same grid", () => {
  const { splitting, well, ridge } = protonLandmarks();
  expectNear(splitting, 54.37, 0.1);
  expectNear(ridge - well, 430.8, 0.5);
});

describe("a fitted rate", () => {
  test("is that of an exact decay", () => {
    fc.assert(
      fc.property(
        fc.double({ min: 1e-4, max: 2, noNaN: true }),
        fc.double({ min: 0, max: 0.6, noNaN: true }),
        (rate, share) => {
          const decay = Array.from(
            { length: 21 },
            (_, k) => share + (0.9 - share) * Math.exp((-rate * k * 0.5) / (1 - share)),
          );
          expectNear(fitRate(decay, 0.5, share) / rate, 1, 1e-8);
        },
      ),
    );
  });

  test("leaves out the trajectories that have reacted by the time it starts", () => {
    // Free flight from 0 with thermal momenta: half go below 0.5 for good, and those with p < 0.5/t are there at t.
    const { results } = solve({
      samples: 20_000,
      beta: 1,
      model: {
        coordinates: { x: { mass: 1 } },
        potential: [
          [0, 0],
          [0, 0.01],
        ],
      },
      initial: { state: { adiabatic: 0 }, position: [0] },
      method: { name: "afssh", momenta: "thermal", rate: { coordinate: "x", below: 0.5, equilibrium: 0.7, after: 1 } },
      time: { step: 0.5, end: 2, every: 0.5 },
    });
    expectNear(results["counted-share"].mean, [1, 1, 0.6915, 0.6915, 0.6915], 0.013);
    expectNear(results["reactant-population"].mean, [1, 0.8413, 1, 0.6306 / 0.6915, 0.5987 / 0.6915], 0.013);
    expect(results.rate.stderr).toBeGreaterThan(0);
  });
});

test("a step that no refinement can save makes its trajectory a counted failure", () => {
  const job = changed(scattering(1, {}), { "time.end": "0.5 fs", "initial.position": [-0.1] });
  const cliff = {
    coordinates: { x: { mass: 2000 } },
    common: "if(x < 0, 0, 0.001)",
    potential: [
      [0, 0],
      [0, 0.01],
    ],
  };
  expect(() => solve({ ...job, model: cliff })).toThrow(/needed more refinement/);
});

test("pausing changes no bit", () => {
  const job = resolveJob(
    changed(example("electron-transfer"), { samples: 40, "time.end": "2 ps", "time.every": "1 ps" }),
  );
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test.each([
  [{ "method.states": 3 }, /method.states is 3, but the model has 2 states/],
  [{ temperature: undefined }, /temperature is missing, and momenta: thermal needs it/],
  [{ "method.rate.after": "0.3 ps" }, /after must be an output time/],
  [{ "method.rate": { coordinate: "y", below: 0, equilibrium: 0.5 } }, /"y", which is not a coordinate/],
  [{ "method.rate": { equilibrium: 0.5 } }, /needs one reactant/],
  [
    {
      model: { name: "holstein", parameters: { sites: 3 } },
      initial: { state: { diabatic: 0 }, position: [0, 0, 0] },
      "method.states": 2,
    },
    /must be one of the 2 adiabatic states/,
  ],
])("%j is refused", (settings, message) => {
  expect(() => resolveJob(validationJob("marcus-rate", settings))).toThrow(message);
});
