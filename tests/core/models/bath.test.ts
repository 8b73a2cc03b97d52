import { describe, expect, test } from "vitest";
import { reorganisationEnergy } from "../../../core/models/bath.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { expectNear } from "../../support/assertions.js";
import { final, solve } from "../../support/solve.js";

const modesOf = (bath) => resolveModel({ potential: 0, baths: [{ state: 0, ...bath }] }).model.baths[0];

function integrate(f, to, steps = 200_000) {
  let sum = 0;
  for (let k = 0.5; k < steps; k++) sum += f((k * to) / steps);
  return (sum * to) / steps;
}

test.each([
  ["ohmic", { kondo: 0.3, cutoff: 2, highest: 8, modes: 20_000 }, (w) => (Math.PI / 2) * 0.3 * w * Math.exp(-w / 2)],
  ["debye", { reorganisation: 0.4, cutoff: 2, highest: 8, modes: 20_000 }, (w) => (2 * 0.4 * w * 2) / (w * w + 4)],
])("%s modes reproduce integrals over their spectral density", (kind, density, J) => {
  const bath = modesOf({ [kind]: density, mass: 7 });
  expectNear(
    reorganisationEnergy(bath),
    integrate((w) => J(w) / (Math.PI * w), 8),
    1e-9,
  );
  const kernel = bath.couplings.reduce(
    (sum, c, j) => sum + (c / bath.frequencies[j]) ** 2 * Math.cos(bath.frequencies[j] * 0.7),
    0,
  );
  expectNear(
    kernel,
    integrate((w) => ((2 * J(w)) / (Math.PI * w)) * Math.cos(w * 0.7), 8),
    1e-4,
  );
  expectNear(bath.frequencies.at(-1), 8, 1e-12);
});

describe("sampling", () => {
  const [w, c, beta] = [[0.5, 2], [0.3, 0.4], 1.5];
  const reorganisation = c[0] ** 2 / (2 * 3 * w[0] ** 2) + c[1] ** 2 / (2 * 3 * w[1] ** 2);
  const quantum = w.reduce((sum, x) => sum + x / 2 / Math.tanh((beta * x) / 2), 0);

  test.each([
    ["wigner", "origin", quantum],
    ["classical", "origin", 2 / beta],
    ["wigner", "relaxed", quantum - 4 * reorganisation],
  ])("%s modes about the %s centre have the analytic mean energy", (sampling, centre, energy) => {
    const { results } = solve({
      samples: 100_000,
      beta,
      model: {
        potential: [
          [0, 0],
          [0, 0],
        ],
        baths: [
          {
            operator: [
              [1, 0],
              [0, -2],
            ],
            frequencies: w,
            couplings: c,
            mass: 3,
          },
        ],
      },
      initial: { state: { diabatic: 1 }, bath: { sampling, centre } },
      method: { name: "ehrenfest" },
      time: { step: 0.01, end: 0.01 },
    });
    expectNear(results.energy.mean[0], energy, 4 * results.energy.stderr[0]);
  });
});

test("pure dephasing by a classical bath follows the analytic Gaussian decay", () => {
  const [w, c, beta, t] = [1.3, 0.4, 2, 1.5];
  const { results } = solve({
    samples: 50_000,
    beta,
    model: {
      potential: [
        [0, 0],
        [0, 0],
      ],
      baths: [
        {
          operator: [
            [1, 0],
            [0, -1],
          ],
          frequencies: [w],
          couplings: [c],
        },
      ],
    },
    initial: {
      state: {
        amplitudes: [
          [1, 0],
          [1, 0],
        ],
      },
      bath: { sampling: "classical" },
    },
    method: { name: "ehrenfest" },
    time: { step: 0.01, end: t },
  });
  const wanted = 0.5 * Math.exp((-4 * c * c * (1 - Math.cos(w * t))) / (beta * w ** 4));
  const { mean, stderr } = results["diabatic-coherence"];
  expectNear(mean[1][0][0], wanted, 4 * stderr[1][0][0]);
});

test.each([
  ["ehrenfest", {}],
  ["fssh", { rescale: "coupling" }],
  ["fssh2", { rescale: "coupling", frustrated: "reverse" }],
  ["fssh2", { rescale: "momentum" }],
])("%s %j treats a bath exactly as the same oscillators typed in as coordinates", (name, options) => {
  // So cold that classical modes start at rest. The unused draws shift the random stream, so only means can agree.
  const shared = { samples: 20_000, method: { name, ...options }, time: { step: 0.02, end: 6 } };
  const initial = { state: { diabatic: 0 } };
  const withBath = solve({
    ...shared,
    temperature: "0 K",
    model: {
      coordinates: { s: { mass: 2 } },
      potential: [
        ["s^2/2 + s", 0.4],
        [0.4, "s^2/2 - s"],
      ],
      baths: [
        { coordinate: "s", frequencies: [1.2], couplings: [0.9], mass: 3 },
        {
          operator: [
            [1, 0.5],
            [0.5, -1],
          ],
          frequencies: [0.8],
          couplings: [0.7],
          mass: 2,
        },
      ],
    },
    initial: { ...initial, position: [1.5], momentum: [-1], bath: { sampling: "classical" } },
  });
  const typedIn = solve({
    ...shared,
    model: {
      coordinates: { s: { mass: 2 }, a: { mass: 3 }, b: { mass: 2 } },
      common: "3*1.2^2*(a - 0.9*s/(3*1.2^2))^2/2 + 2*0.8^2*b^2/2",
      potential: [
        ["s^2/2 + s + 0.7*b", "0.4 + 0.35*b"],
        ["0.4 + 0.35*b", "s^2/2 - s - 0.7*b"],
      ],
    },
    initial: { ...initial, position: [1.5, 0, 0], momentum: [-1, 0, 0] },
  });
  for (const result of ["position", "momentum", "diabatic-population"]) {
    const error = Math.SQRT2 * typedIn.results[result].stderr[1][0];
    expectNear(final(withBath, result)[0], final(typedIn, result)[0], 4 * error + 1e-11);
  }
  expectNear(withBath.results["largest-energy-drift"].mean, 0, 2e-3);
  if (name !== "ehrenfest") expect(withBath.results.hops.mean).toBeGreaterThan(0.2);
});
