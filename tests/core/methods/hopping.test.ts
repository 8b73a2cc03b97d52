import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ensembleMethod } from "../../../core/dynamics/trajectories/ensemble.js";
import { symmetricEigensystem } from "../../../core/kernel/eigen.js";
import { sin } from "../../../core/kernel/elementary/trigonometric.js";
import { real } from "../../../core/kernel/values.js";
import { hoppingDynamics } from "../../../core/methods/hopping/family.js";
import { fsshScheme } from "../../../core/methods/hopping/fssh.js";
import { populationsScheme } from "../../../core/methods/hopping/fssh2.js";
import { netFluxScheme } from "../../../core/methods/hopping/net-flux.js";
import { Walk } from "../../../core/methods/hopping/walker.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { Basis } from "../../../core/models/electronic/basis.js";
import { ManyLevelAdiabats } from "../../../core/models/electronic/many-level.js";
import { System } from "../../../core/models/nuclear/system.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";
import { paperJob } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { final, outcomeOf, solve } from "../../support/solve.js";

const MASSES = [1, 9];

/** One attempt to hop from the lower to the upper of two states, from (x, y, px, py). */
function hopUp(potential, rules) {
  const { model } = resolveModel({ coordinates: { x: { mass: MASSES[0] }, y: { mass: MASSES[1] } }, potential });
  const run = compiled(4, ([x, y, ...momentum]) => {
    const walk = new Walk(new System(model), 1, rules, undefined);
    const nuclei = { position: [x, y], momentum, pending: [] };
    const surfaces = walk.system.surfacesAt(nuclei);
    const force = surfaces.force(0);
    const after = walk.attempt(
      { nuclei, force, active: real(0), hops: real(0), frustrated: real(0) },
      surfaces,
      real(1),
    );
    return [after.active, ...after.nuclei.momentum, ...after.force];
  });
  return (point) => {
    const [[active, ...rest]] = run(point);
    return { active, momentum: rest.slice(0, 2), force: rest.slice(2) };
  };
}

describe("one hop at a cone, with unequal masses", () => {
  // The energies are -r and r, and the coupling vector is the tangent (-y, x).
  const cone = [
    ["x", "y"],
    ["y", "-x"],
  ];
  const number = (limit) => fc.integer({ min: -1000, max: 1000 }).map((n) => (limit * (n + 0.5)) / 1000);
  const points = fc.tuple(number(0.5), number(0.5), number(5), number(9));
  const kinetic = (p) => p[0] ** 2 / (2 * MASSES[0]) + p[1] ** 2 / (2 * MASSES[1]);
  const cross = (a, b) => a[0] * b[1] - a[1] * b[0];
  const velocityAlong = (d, p) => (d[0] * p[0]) / MASSES[0] + (d[1] * p[1]) / MASSES[1];

  function forBothOutcomes(rules, check) {
    const hop = hopUp(cone, rules);
    const seen = new Set();
    fc.assert(
      fc.property(points, ([x, y, ...p]) => {
        const after = hop([x, y, ...p]);
        const r = Math.hypot(x, y);
        seen.add(after.active);
        expectNear(kinetic(after.momentum) + (after.active ? r : -r), kinetic(p) - r, 1e-12);
        expectNear(
          after.force,
          [x, y].map((q) => ((after.active ? -1 : 1) * q) / r),
          1e-12,
        );
        check({ ...after, p, d: [-y / r, x / r], gap: 2 * r, change: after.momentum.map((value, k) => value - p[k]) });
      }),
      { numRuns: 500 },
    );
    expect(seen.size).toBe(2);
  }

  test("it conserves energy, changes momentum only along the coupling, and is frustrated when that motion cannot pay", () => {
    forBothOutcomes({ rescale: "coupling", frustrated: "keep" }, ({ active, momentum, p, d, gap, change }) => {
      const available = velocityAlong(d, p) ** 2 / (2 * velocityAlong(d, d));
      expect(active).toBe(available >= gap ? 1 : 0);
      expectNear(cross(change, d), 0, 1e-12);
      expect(Math.sign(velocityAlong(d, momentum))).toBe(Math.sign(velocityAlong(d, p)));
      if (!active) expect(momentum).toEqual(p);
    });
  });

  test("a reversal flips only the part along the coupling", () => {
    forBothOutcomes({ rescale: "coupling", frustrated: "reverse" }, ({ active, momentum, p, d, change }) => {
      expectNear(cross(change, d), 0, 1e-12);
      if (!active) expectNear(velocityAlong(d, momentum), -velocityAlong(d, p), 1e-12);
    });
  });

  test("rescaling along the momentum keeps its direction, and may draw on all the kinetic energy", () => {
    forBothOutcomes({ rescale: "momentum", frustrated: "reverse" }, ({ active, momentum, p, gap }) => {
      expect(active).toBe(kinetic(p) >= gap ? 1 : 0);
      expectNear(cross(momentum, p), 0, 1e-12);
      if (!active)
        expectNear(
          momentum,
          p.map((value) => -value),
          1e-12,
        );
    });
  });
});

test.each(["keep", "reverse"])("a hop at zero coupling, or from rest, stays finite (%s)", (frustrated) => {
  const uncoupled = [
    ["x", 0],
    [0, "-x"],
  ];
  const hop = hopUp(uncoupled, { rescale: "coupling", frustrated });
  expectNear(hop([0.1, 0, 3, 1]).momentum, [Math.sqrt(9 - 2 * 0.2), 1], 1e-14);
  expectNear(hop([0, 0, 3, 1]).momentum, [3, 1], 0);
  expectNear(hopUp(uncoupled, { rescale: "momentum", frustrated })([0.1, 0, 0, 0]).momentum, [0, 0], 0);
  // Parallel surfaces give no direction, so the momentum itself serves.
  const parallel = hopUp(
    [
      ["x", 0],
      [0, "x + 0.1"],
    ],
    { rescale: "coupling", frustrated },
  );
  const { active, momentum } = parallel([0.1, 0, 3, 1]);
  expect(active).toBe(1);
  expectNear(momentum[0] / momentum[1], 3, 1e-14);
});

test("a coupling whose square underflows still gives a direction", () => {
  const { active, momentum } = hopUp(
    [
      [0.1, "1e-200*y"],
      ["1e-200*y", -0.1],
    ],
    { rescale: "coupling", frustrated: "keep" },
  )([0, 1, 1, 3]);
  expect(active).toBe(1);
  expectNear(momentum, [1, Math.sqrt(9 - 2 * 9 * 0.2)], 1e-14);
});

test.each([
  ["fssh", "coupling", "keep"],
  ["fssh2", "coupling", "reverse"],
  ["fssh2", "momentum", "keep"],
])(
  "%s (%s, %s) keeps the energy across hops and in the steps after them, to second order in the step",
  (name, rescale, frustrated) => {
    const [coarse, fine] = [32, 64].map((substeps) => {
      const job = paperJob("well2d", name, substeps, { rescale, frustrated });
      return solve({ ...job, samples: 500, time: { ...job.time, every: job.time.step } }).results;
    });
    expect(fine.hops.mean).toBeGreaterThan(0.5);
    // The gaps that hops cross are 0.02 and more. A force left stale after a hop would make the error first order.
    expect(fine["largest-energy-drift"].mean).toBeLessThan(3e-5);
    expect(coarse["largest-energy-drift"].mean / fine["largest-energy-drift"].mean).toBeGreaterThan(3);
  },
);

function crossing(
  slopes,
  coupling,
  {
    name = "fssh2",
    step = 10,
    state = { diabatic: 0 },
    position = -1.0137,
    momentum = 20,
    samples = 200,
    end = 200,
  } = {},
) {
  const potential = slopes.map((slope, m) => slopes.map((_, n) => (m === n ? `${slope}*x` : coupling)));
  return solve({
    samples,
    model: { coordinates: { x: { mass: 2000 } }, potential },
    initial: { state, position: [position], momentum: [momentum] },
    method: { name },
    time: { step, end },
  });
}

describe("as the diabatic coupling goes to zero", () => {
  const cases = [0, 1e-300, 1e-12, 1e-7].flatMap((coupling) => [0.5, 10, 100, 200].map((step) => [coupling, step]));

  test.each(cases)("at coupling %d and step %d the trajectory stays on its diabat", (coupling, step) => {
    const document = crossing([0.01, -0.01], coupling, { step });
    expectNear(final(document, "diabatic-population"), [1, 0], 1e-4);
    expectNear(final(document, "adiabatic-population"), [0, 1], 0);
    expectNear(final(document, "momentum"), [20 - 0.01 * 200], 0.03);
  });

  test("it does so with too little energy to pay for a hop after overshooting the crossing", () => {
    const document = crossing([0.01, -0.01], 1e-10, { step: 150, position: -0.02, momentum: 1.1, end: 150 });
    expectNear(final(document, "diabatic-population"), [1, 0], 1e-4);
    expectNear(final(document, "momentum"), [1.1 - 0.01 * 150], 1e-9);
  });

  test("it does so when both states are populated alike", () => {
    const { results } = crossing([0.01, -0.01], 0, {
      state: {
        amplitudes: [
          [1, 0],
          [0, 1],
        ],
      },
      samples: 2000,
    });
    // Momenta of 18 and 22 in equal shares; trajectories that changed diabat at the crossing would all have about 20.
    expectNear(results.momentum.stderr[1][0] * Math.sqrt(2000), 2, 0.02);
  });

  test("it does so when a step lands exactly on the crossing", () => {
    for (const coupling of [0, 1e-12]) {
      expectNear(
        final(crossing([0, -0.01], coupling, { position: -1, momentum: 25 }), "diabatic-population"),
        [1, 0],
        1e-4,
      );
    }
  });

  test("standard hopping cannot see such a crossing, and says so", () => {
    expect(crossing([0.01, -0.01], 0, { name: "fssh" }).warnings.join()).toMatch(/cannot follow\. Use fssh2/);
  });
});

test.each(["fssh", "fssh2"])("%s gives the Landau-Zener probability", (name) => {
  const [slope, coupling, velocity] = [1e-4, 2e-3, 0.5];
  const { results } = crossing([slope, -slope], coupling, {
    name,
    state: { adiabatic: 0 },
    position: -1000,
    momentum: 2000 * velocity,
    step: 4,
    end: 4000,
    samples: 20_000,
  });
  const { mean, stderr } = results["adiabatic-population"];
  expectNear(mean[1][1], Math.exp((-Math.PI * coupling ** 2) / (slope * velocity)), 4 * stderr[1][1]);
});

describe("three states that cross at once", () => {
  test.each([0, 1, 2])("with no coupling, diabat %i is followed through the triple point", (diabatic) => {
    for (const coupling of [0, 1e-10]) {
      const document = crossing([0.01, 0, -0.01], coupling, { state: { diabatic }, step: 20 });
      expectNear(final(document, "diabatic-population")[diabatic], 1, 1e-6);
      expectNear(final(document, "momentum"), [20 + 2 * (diabatic - 1)], 1e-6);
    }
  });

  test.each(["fssh", "fssh2"])("%s gives the exact populations of a spin 1 in a sweeping field", (name) => {
    const [slope, coupling, velocity] = [2e-4, 4e-3, 0.5];
    const document = solve({
      samples: 10_000,
      model: {
        coordinates: { x: { mass: 2e6 } },
        potential: [
          [`${slope}*x`, coupling, 0],
          [coupling, 0, coupling],
          [0, coupling, `-${slope}*x`],
        ],
      },
      initial: { state: { adiabatic: 0 }, position: [-1000], momentum: [2e6 * velocity] },
      method: { name },
      time: { step: 5, end: 4000 },
    });
    // Majorana: two independent spins 1/2, each with the Landau-Zener probability p.
    const p = Math.exp((-Math.PI * coupling ** 2) / (slope * velocity));
    const wanted = [(1 - p) ** 2, 2 * p * (1 - p), p ** 2];
    expectNear(final(document, "amplitude-population"), wanted, 1e-3);
    expectNear(final(document, "adiabatic-population"), wanted, 0.02);
  });
});

describe.each([
  ["fssh", fsshScheme],
  ["fssh2", populationsScheme],
])("%s", (name, scheme) => {
  function withSolver(key, solver) {
    const schemeOf = name === "fssh2" && key === "modelx" ? netFluxScheme : scheme;
    const job = resolveJob({ ...paperJob(key, name, 8), samples: 300 });
    const method = ensembleMethod(job.method, (given) =>
      hoppingDynamics(given, schemeOf(given.options), (model) => new System(model, solver)),
    );
    return outcomeOf(job, { method }).results;
  }

  test.each(["well2d", "modelx"])("flipping eigenvector signs at random changes nothing on %s", (key) => {
    const flipping = (rate) => (matrix) => {
      const { values, vectors } = symmetricEigensystem(matrix);
      const signs = values.map((value) => sin(value.mul(rate)));
      return new ManyLevelAdiabats(
        values,
        new Basis(vectors.map((vector, n) => vector.map((c) => c.withSignOf(signs[n])))),
      );
    };
    const [steady, flipped] = [withSolver(key, flipping(0)), withSolver(key, flipping(1e7))];
    expect(steady.hops.mean[0]).toBeGreaterThan(0.5);
    for (const result of Object.keys(steady)) expectNear(flipped[result].mean, steady[result].mean, 1e-12);
  });

  test("the closed form for two states agrees with the general solver", () => {
    const [closed, general] = [
      withSolver("well2d", undefined),
      withSolver("well2d", (matrix) => {
        const { values, vectors } = symmetricEigensystem(matrix);
        return new ManyLevelAdiabats(values, new Basis(vectors));
      }),
    ];
    for (const result of Object.keys(closed)) expectNear(closed[result].mean, general[result].mean, 1e-9);
  });
});

test("a start on a diabat has that diabatic population, with the active state drawn by its weight", () => {
  const { results } = crossing([0.01, -0.01], 0.01, { position: -1, samples: 20_000, step: 1, end: 1 });
  expectNear(results["diabatic-population"].mean[0], [1, 0], 4 * results["diabatic-population"].stderr[0][0]);
  expectNear(
    results["adiabatic-population"].mean[0][0],
    (1 + Math.SQRT1_2) / 2,
    4 * results["adiabatic-population"].stderr[0][0],
  );
});
