import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { largestGap, oneMode, START, single, THREE_STATES, threeStates } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { example, final, solve } from "../../support/solve.js";

const name = "spin-mapping";
const pointOf = (document) => ["position", "momentum", "spin-vector"].flatMap((result) => final(document, result));

const COMPLEX = {
  coordinates: { x: { mass: 1 } },
  common: "x^2 / 2",
  potential: [
    ["x", 1],
    [1, "-x/2"],
  ],
  imaginary: [
    [0, "-x/2"],
    ["x/2", 0],
  ],
};

function referenceJob({ system, scheme, dt, steps }) {
  const method = { name, integrator: scheme === "angle" ? "angle" : "spin-mint" };
  if (!system.startsWith("morse"))
    return single(system === "complex" ? COMPLEX : oneMode(system.at(-1)), method, dt, dt * steps);
  const letter = system.at(-1).toLowerCase();
  const variables = [8 / 3, 2 / 3, 2 / 3].map((size, n) =>
    [Math.cos(n), Math.sin(n)].map((part) => part * Math.sqrt(size)),
  );
  const position = [{ a: 2.9, b: 3.3, c: 2.1 }[letter]];
  return single(
    { name: `morse-${letter}` },
    { ...method, "mapping-variables": variables },
    dt,
    dt * steps,
    position,
    [0],
  );
}

test.each(referenceRows("spin-mint-endpoints"))("$scheme on $system after $steps steps meets the reference", (row) => {
  const point = pointOf(solve(referenceJob(row)));
  expectNear(point, Object.values(row).slice(4, 4 + point.length), 1e-10);
});

test("the monodromy matrix of Spin-MInt meets the reference and is symplectic, and that of the angle step is not", () => {
  const run = (integrator, step) => solve(single(oneMode(3), { name, integrator, diagnostics: true }, step, 10));
  const [mint, angle] = [run("spin-mint", 0.1), run("angle", 0.01)];
  expectNear(
    final(mint, "monodromy"),
    referenceRows("spin-mint-monodromy").map(({ R, phi, P, w }) => [R, phi, P, w]),
    1e-8,
  );
  expect(final(mint, "symplectic-error")).toBeLessThan(1e-10);
  expectNear(
    [1 + Math.sqrt(final(angle, "liouville-error")), final(angle, "symplectic-error")],
    [1.19666, 3.81854],
    1e-4,
  );
});

test("the monodromy matrix starts as the identity, even where the azimuth is a right angle", () => {
  const method = {
    name,
    diagnostics: true,
    "mapping-variables": [
      [1, 0],
      [0, 1],
    ],
  };
  const [first] = solve(single(oneMode(3), method, 0.1, 0.1)).results.monodromy.mean;
  expectNear(
    first,
    [0, 1, 2, 3].map((m) => [0, 1, 2, 3].map((n) => Number(m === n))),
    1e-14,
  );
});

const COMPLEX_THREE = {
  ...THREE_STATES,
  imaginary: [
    [0, "0.3*x", 0.2],
    ["-0.3*x", 0, "y/5"],
    [-0.2, "-y/5", 0],
  ],
};

test("with three states and a complex potential, Spin-MInt is symplectic and split-Liouvillian is not", () => {
  const error = (integrator) =>
    final(solve(threeStates({ name, integrator, diagnostics: true }, 0.2, 3, COMPLEX_THREE)), "symplectic-error");
  expect(error("spin-mint")).toBeLessThan(1e-10);
  expect(error("split-liouvillian")).toBeGreaterThan(1e-3);
});

test.each([
  ["spin-mint", 2],
  ["split-liouvillian", 2],
  ["angle", 1],
])("%s is of order %i against the exact flow", (integrator, order) => {
  const { x, p, X1, X2, P1, P2 } = referenceRows("mmst-endpoints").find(
    (row) => row.model === 2 && row.scheme === "exact-flow",
  );
  const exact = [x, p, X1 * X2 + P1 * P2, X1 * P2 - P1 * X2, (X1 ** 2 + P1 ** 2 - X2 ** 2 - P2 ** 2) / 2];
  const errors = [0.002, 0.001].map((step) =>
    largestGap(pointOf(solve(single(oneMode(2), { name, integrator }, step, 10))), exact),
  );
  expectNear(Math.log2(errors[0] / errors[1]), order, 0.05);
});

test("a step of the angle integrator over a pole is a failure of the trajectory", () => {
  expect(() => solve(single(oneMode(1), { name, integrator: "angle" }, 0.1, 10))).toThrow(
    /1 of 1 trajectories stopped being finite/,
  );
  const { results } = solve({ ...example(name), samples: 500, method: { name, integrator: "angle" } });
  expect(results["failed-trajectories"].mean[0]).toBeGreaterThan(0);
  expect(results["diabatic-population"].mean.flat().every(Number.isFinite)).toBe(true);
});

test("Spin-MInt equals Cartesian MInt at the matching zero-point energy, for any potential and any number of states", () => {
  const value = fc.integer({ min: -10, max: 10 }).map((n) => n / 10);
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const cases = fc.constantFrom(2, 3, 5).chain((n) => fc.tuple(list(list(value, n), n), list(list(value, 2), n)));
  fc.assert(
    fc.property(cases, ([numbers, offsets]) => {
      const variables = offsets.with(0, [1.5, offsets[0][1]]);
      const element = (m, n) => `${numbers[Math.min(m, n)][Math.max(m, n)]} * cos(x + ${m * n})`;
      const model = {
        coordinates: { x: { mass: 1 } },
        potential: numbers.map((row, m) => row.map((_, n) => element(m, n))),
      };
      const gamma = (Math.hypot(...variables.flat()) ** 2 - 2) / variables.length;
      const [spin, cartesian] = [{ name }, { name: "mmst", splitting: "drift-kick-drift", "zero-point": gamma }].map(
        (method) => {
          const document = solve(single(model, { ...method, "mapping-variables": variables }, 0.3, 3));
          return ["position", "momentum", "diabatic-population", "adiabatic-population"].map((result) =>
            final(document, result),
          );
        },
      );
      expectNear(spin, cartesian, 1e-11);
    }),
    { numRuns: 6 },
  );
});

test("focused sampling on the Q sphere is Ehrenfest dynamics, from an adiabatic state and from amplitudes", () => {
  for (const state of [
    { adiabatic: 1 },
    {
      amplitudes: [
        [0.3, 0.4],
        [-1, 0.2],
        [0.1, 0.5],
      ],
    },
  ]) {
    const [spin, meanField] = [{ name, sphere: "Q" }, { name: "ehrenfest" }].map((method) => {
      const job = threeStates({}, 0.1, 3);
      const document = solve({ ...job, initial: { ...job.initial, state }, method });
      return ["position", "energy", "diabatic-population", "adiabatic-population"].map((result) =>
        final(document, result),
      );
    });
    expectNear(spin, meanField, 1e-11);
  }
});

test.each(["Q", "W", "P"].flatMap((sphere) => ["focused", "full"].map((sampling) => [sampling, sphere])))(
  "%s sampling on %s is exact for an isolated system of three states",
  (sampling, sphere) => {
    // A chain with equal couplings: the amplitudes are cos^2, sqrt(2) sin cos and sin^2 of t/sqrt(2).
    const model = {
      potential: [
        [0, 1, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
    };
    const job = { samples: 20_000, model, initial: { state: { diabatic: 2 } }, time: { step: 0.8, end: 0.8 } };
    const { mean, stderr } = solve({ ...job, method: { name, sphere, sampling } }).results["diabatic-population"];
    const [c, s] = [Math.cos, Math.sin].map((f) => f(0.8 / Math.SQRT2) ** 2);
    for (const [n, exact] of [s * s, 2 * s * c, c * c].entries())
      expectNear(mean[1][n], exact, 4 * stderr[1][n] + 1e-12);
  },
);

test.each([
  [{ sampling: "full" }, 0.448, 0.025],
  [{ sampling: "focused" }, 0.447, 0.012],
  [{ sphere: "Q" }, 0.323, 0.012],
])("the one-mode model with %o", (options, expected, tolerance) => {
  // The thermal Wigner function of the mode is that of a bath of one.
  const model = {
    potential: [
      [0, 1],
      [1, 0],
    ],
    baths: [
      {
        operator: [
          [1, 0],
          [0, -1],
        ],
        frequencies: [1],
        couplings: [1],
      },
    ],
  };
  const job = example(name, { model, beta: 1, method: { name, ...options }, time: { step: 0.1, end: 4 } });
  expectNear(final(solve(job), "diabatic-population")[0], expected, tolerance);
});

test("on Morse model B, runaway trajectories are stopped and counted, and the populations meet the reference", () => {
  const document = solve(example("validation/spin-mapping-morse", { samples: 10_000, time: { step: 5, end: 3000 } }));
  expectNear(final(document, "diabatic-population"), [0.05, 0.335, 0.615], 0.02);
  expect(document.results["stopped-trajectories"].mean).toBeGreaterThan(0);
  expect(document.results["stopped-trajectories"].mean).toBeLessThan(30);
  expect(document.results["failed-trajectories"].mean).toEqual([0, 0, 0, 0]);
  expect(document.warnings.join()).toMatch(/left method.stop-outside/);
});

test("thermal correlation functions in spin variables equal those in Cartesian ones", () => {
  const [spin, cartesian] = [name, "mmst"].map((method) => {
    const { results } = solve(
      example("mmst", { samples: 200, method: { name: method, sampling: "thermal", splitting: "kick-drift-kick" } }),
    );
    return [results["position-correlation"].mean, results["population-correlation"].mean];
  });
  expectNear(spin, cartesian, 1e-9);
});

test.each([
  [threeStates({ name, integrator: "angle" }, 1, 1), /treats two states/],
  [single(oneMode(1), { name, integrator: "angle", splitting: "kick-drift-kick" }, 1, 1), /must be drift-kick-drift/],
  [example(name, { method: { name, sphere: "Q", integrator: "angle" } }), /starts on a pole/],
  [example(name, { method: { name, sampling: "full", "mapping-variables": START } }), /leaves nothing for full/],
])("a job that cannot run is refused with its cause (%#)", (job, message) => {
  expect(() => resolveJob(job)).toThrow(message);
});
