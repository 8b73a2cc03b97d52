import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, outcomeOf, solve } from "../../support/solve.js";
import { changed } from "../../support/validation-jobs.js";

const H = 0.01;
const upper = ({ results }) => results["adiabatic-population"].mean.map((row) => row[1]);
const paper = (settings = {}) => changed(example("single-switch"), settings);

/** Just under the weight of the 16^4 grid's points whose squared distance from the centre is up to `most` squared spacings. */
function wholeShells(most) {
  const offsets = Array.from({ length: 16 }, (_, k) => (k - 7.5) ** 2);
  const pairs = offsets.flatMap((a) => offsets.map((b) => a + b));
  const kept = pairs.flatMap((a) => pairs.map((b) => a + b)).filter((distance) => distance <= most);
  return kept.reduce((sum, distance) => sum + (4 / 9 / Math.PI) ** 2 * Math.exp((-4 / 9) * distance), 0) - 1e-12;
}

const onePoint = (method = {}) => ({
  model: {
    coordinates: { q: { mass: 1 / H } },
    potential: [
      ["100*q", 5],
      [5, "-100*q"],
    ],
  },
  initial: { state: { adiabatic: 1 }, position: [0.5], momentum: [-1 / H] },
  method: { name: "single-switch", ...method },
  time: { step: 0.02, end: 1 },
});

test("one point at an avoided crossing splits by the Landau-Zener formula", () => {
  const { results } = solve(onePoint());
  expectNear(results["adiabatic-population"].mean[1][0], 0.5661, 1e-4);
  expectNear((results["momentum-at-minima"].mean * H) ** 2, 1.90499, 1e-5);
});

test("Voronin's fit to three gaps gives the same chance", () => {
  expectNear(
    solve({ ...onePoint({ switching: "voronin" }), samples: 2 }).results["chance-at-minima"].mean,
    0.5661,
    1e-3,
  );
});

test("a trajectory through the very tip of a cone stays on its diabat", () => {
  const document = solve(
    changed(paper(), {
      initial: { state: { adiabatic: 1 }, position: [0.5, 0], momentum: [-100, 0] },
      method: { name: "single-switch" },
      time: { step: 0.02, end: 0.6 },
    }),
  );
  expectNear(final(document, "diabatic-population"), [1, 0], 1e-12);
  expectNear(final(document, "adiabatic-population"), [1, 0], 1e-12);
});

test("observables follow a free packet as it spreads", () => {
  const document = solve({
    model: {
      coordinates: { x: { mass: 2 } },
      potential: [
        [1, 0],
        [0, -1],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [1], momentum: [3], width: [0.5] },
    observables: { xx: "x^2", pp: "p_x^2", xp: "x * p_x" },
    method: { name: "single-switch", sampling: "grid", points: 20, coverage: 1 },
    time: { step: 1, end: 4 },
  });
  // The mean position is 7 by then, and the variance of the momentum is 1.
  expectNear(final(document, "observable"), [49 + 0.25 + 4, 9 + 1, 21 + 2], 1e-8);
});

test("a branch whose observable is not finite fails its tree, and is warned of", () => {
  const job = changed(onePoint(), { samples: 64, "initial.width": [0.2], observables: { root: "sqrt(0.7 - q)" } });
  expect(solve(job).warnings).toEqual([expect.stringMatching(/of 64 trees stopped being finite/)]);
});

describe("the Jahn-Teller model on the paper's grid", () => {
  const observables = {
    x: "x",
    p: "p_y",
    first: [
      [1, 0],
      [0, 0],
    ],
    across: [
      [0, 0.5],
      [0.5, 0],
    ],
  };
  const document = solve(paper({ "method.by-state": true, observables }));
  const { results } = document;
  const trees = results.trees.mean;

  test("passes the cone three times, and keeps its weight", () => {
    expectNear(
      [5, 8, 10].map((k) => upper(document)[k]),
      [0.2717, 0.1437, 0.743],
      0.002,
    );
    const weights = results["adiabatic-population"].mean.map(([a, b]) => a + b);
    expectNear(weights, Array(11).fill(weights[0]), 1e-12);
    expect(document.warnings).toEqual([]);
  });

  test("has observables that equal its own results", () => {
    const [x, p, first, across] = ["position", "momentum", "diabatic-population", "diabatic-coherence"].map((name) =>
      final(document, name),
    );
    expectNear(final(document, "observable"), [x[0], p[1], first[0], across[0][0]], 1e-12);
  });

  test("branches as often as an independent calculation, with its chances", () => {
    expectNear([trees / 2180, (final(document, "branches") * trees) / 8720], [1, 1], 0.01);
    expectNear(results["chance-at-minima"].mean, 0.524, 0.01);
    expectNear((results["chance-histogram"].mean[9] * trees) / 1461, 1, 0.03);
    expectNear(
      results["momentum-histogram"].mean.reduce((a, b) => a + b),
      results.minima.mean,
      1e-12,
    );
  });

  // The paper's cut takes 260 of 512 points of equal weight, and with the choice the count below 0.1 ranges from 972 to
  // 1155. So the counts are compared for all 512, with a separate program that finds the minima by bisection.
  test("has the counts of small and of large chances, where the cut does not fall between equal weights", () => {
    const whole = solve(paper({ "method.coverage": wholeShells(21) })).results;
    const counts = whole["chance-histogram"].mean.map((count) => count * whole.trees.mean);
    expectNear([whole.trees.mean, counts[0], counts[9]], [2432, 1287, 1611], 1e-6);
  });

  test("has its sums of position, momentum and energy on each level", () => {
    const sums = [1, 0].map((n) => [
      final(document, "weighted-position")[n][0],
      H * final(document, "weighted-momentum")[n][0],
      H * final(document, "weighted-energy")[n],
    ]);
    expectNear(sums, [0.3879, 0.4659, 1.337, 0.1955, 0.2119, 0.433], 0.003);
    expectNear(final(document, "position-by-state")[1][0], 0.3879 / 0.743, 0.003);
  });

  test("accounts for all that a weight cut-off drops", () => {
    const cut = solve(paper({ "method.weight-cutoff": 0.05 }));
    const kept = cut.results["adiabatic-population"].mean.map(
      ([a, b], k) => a + b + cut.results["dropped-weight"].mean[k],
    );
    expectNear(kept, Array(11).fill(upper(document)[0]), 1e-12);
    expect(cut.warnings.join()).toMatch(/was dropped/);
  });

  test.each(["branching", "voronin"])("%s from random points agrees with a fine grid", (switching) => {
    const { mean, stderr } = solve(paper({ samples: 2000, method: { name: "single-switch", switching } })).results[
      "adiabatic-population"
    ];
    expectNear(mean[5][1], 0.2722, 4 * stderr[5][1]);
    expectNear(mean[10][1], 0.7437, 4 * stderr[10][1]);
  });
});

describe("a straight path past a complex cone", () => {
  const MASS = 1e9;
  const block = (sign) => ({
    re: [
      ["z", "x"],
      ["x", "-z"],
    ],
    im: [
      [0, `${sign}*y`],
      [`${-sign}*y`, 0],
    ],
  });
  const coordinates = { x: { mass: MASS }, y: { mass: MASS }, z: { mass: MASS } };
  const twofold = (part) => [
    ...block(1)[part].map((row) => [...row, 0, 0]),
    ...block(-1)[part].map((row) => [0, 0, ...row]),
  ];

  test("splits by the distance of closest approach, in any direction", () => {
    const angle = fc.double({ min: 0, max: 6.28, noNaN: true });
    fc.assert(
      fc.property(angle, angle, fc.double({ min: 0.05, max: 1, noNaN: true }), (a, b, miss) => {
        const along = [Math.sin(a) * Math.cos(b), Math.sin(a) * Math.sin(b), Math.cos(a)];
        const across = [-Math.sin(b), Math.cos(b), 0];
        const document = solve({
          model: { coordinates, potential: block(1).re, imaginary: block(1).im },
          initial: {
            state: { adiabatic: 0 },
            position: along.map((u, k) => -3 * u + miss * across[k]),
            momentum: along.map((u) => 2 * MASS * u),
          },
          method: { name: "single-switch" },
          time: { step: 0.5, end: 3 },
        });
        expectNear(final(document, "adiabatic-population")[1], Math.exp((-Math.PI * miss * miss) / 2), 1e-7);
      }),
      { numRuns: 6 },
    );
  });

  /** The state after the Schrödinger equation of one block has been solved along the path, in small exact steps. */
  function exactly([x0, y0, z0], [u, v, w], end, sign, start) {
    let [[ar, ai], [br, bi]] = start;
    for (let k = 0, steps = 400_000, h = end / steps; k < steps; k++) {
      const t = (k + 0.5) * h;
      const [x, y, z] = [x0 + u * t, sign * (y0 + v * t), z0 + w * t];
      const r = Math.hypot(x, y, z);
      const [c, s] = [Math.cos(r * h), Math.sin(r * h) / r];
      const [pr, pi, qr, qi] = [
        z * ar + x * br - y * bi,
        z * ai + x * bi + y * br,
        x * ar + y * ai - z * br,
        x * ai - y * ar - z * bi,
      ];
      [ar, ai, br, bi] = [c * ar + s * pi, c * ai - s * pr, c * br + s * qi, c * bi - s * qr];
    }
    return [
      [ar, ai],
      [br, bi],
    ];
  }

  test("with twofold levels keeps the coherence between the two pairs that the Schrödinger equation gives", () => {
    // The path comes down the z axis from far away, where diabatic and adiabatic states are the same.
    const [position, velocity, end] = [[0.25, 0.3, -100], [0, 0, 1], 200];
    const amplitudes = [
      [0.6, 0],
      [0, 0],
      [0.48, 0.64],
      [0, 0],
    ];
    const document = solve({
      model: { coordinates, potential: twofold("re"), imaginary: twofold("im") },
      initial: { state: { amplitudes }, position, momentum: velocity.map((u) => MASS * u) },
      method: { name: "single-switch" },
      time: { step: 1, end },
    });
    const state = [1, -1].flatMap((sign, pair) =>
      exactly(position, velocity, end, sign, amplitudes.slice(2 * pair, 2 * pair + 2)),
    );
    const coherence = (m, n) => [
      state[m][0] * state[n][0] + state[m][1] * state[n][1],
      state[m][1] * state[n][0] - state[m][0] * state[n][1],
    ];
    // What the method leaves out, the coherence between the levels, enters as the miss over the distance, 0.004.
    expectNear(
      final(document, "diabatic-population"),
      [0, 1, 2, 3].map((a) => coherence(a, a)[0]),
      0.005,
    );
    const [, first, , , second] = final(document, "diabatic-coherence");
    expectNear([first, second], [coherence(0, 2), coherence(1, 3)], 0.005);
    expect(Math.min(Math.hypot(...first), Math.hypot(...second))).toBeGreaterThan(0.15);
  });

  test("with any other four states is refused", () => {
    const job = { ...onePoint(), initial: { state: { adiabatic: 0 }, position: [1, 1, 1] } };
    const potential = twofold("re").with(3, [0, 0, "x", "z"]);
    expect(() => resolveJob({ ...job, model: { coordinates, potential, imaginary: twofold("im") } })).toThrow(
      /takes four states only as two twofold levels/,
    );
  });
});

test.each(["branching", "voronin"])("pausing %s changes no bit", (switching) => {
  const job = resolveJob(paper({ samples: 20, method: { name: "single-switch", switching }, "time.every": 0.0213758 }));
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test("a tree that would never end is stopped, with the remedy", () => {
  const job = changed(onePoint(), { "model.common": "300*q^2", "time.end": 40, "time.step": 0.2 });
  expect(() => solve(job)).toThrow(/Raise method.weight-cutoff/);
});

test.each([
  [{ "initial.width": undefined }, /initial.width is missing, and sampling: grid needs it/],
  [{ "method.points": 100 }, /100000000 points in phase space/],
  [{ "method.switching": "voronin" }, /gives random hops no error bars/],
  [{ model: { name: "model-x" }, initial: { state: { adiabatic: 0 }, position: [0] } }, /this model has 3 states/],
])("%j is refused", (settings, message) => {
  expect(() => resolveJob(paper(settings))).toThrow(message);
});
