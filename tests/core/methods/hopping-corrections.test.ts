import { describe, expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { final, solve } from "../../support/solve.js";

const diagonal = (values) => values.map((value, m) => values.map((_, n) => (m === n ? value : 0)));

// With three states fssh2 takes another path.
describe.each([
  ["fssh", 2],
  ["fssh2", 2],
  ["fssh2", 3],
])("%s with %i states", (name, states) => {
  test.each([
    ["energy", 1],
    ["energy-populations", 0.5],
  ])("%s damps a coherence between flat surfaces at its rate", (decoherence, share) => {
    const [gap, kinetic, C, end] = [0.02, 0.1, 0.3, 200];
    const document = solve({
      samples: 8,
      model: { coordinates: { x: { mass: 2000 } }, potential: diagonal([0, gap, 1].slice(0, states)) },
      initial: {
        state: { amplitudes: [1, 1, 0].slice(0, states).map((re) => [re, 0]) },
        position: [0],
        momentum: [20],
      },
      method: { name, decoherence, "decoherence-energy": C },
      time: { step: 5, end },
    });
    const other = Math.exp((-share * end * gap * kinetic) / (kinetic + C)) / Math.SQRT2;
    expectNear(Math.hypot(...final(document, "diabatic-coherence")[0]), other * Math.sqrt(1 - other ** 2), 1e-12);
  });

  test("each estimator gives its own population of a diabat that is an uneven mixture", () => {
    const potential = diagonal([0.03, -0.03, 1].slice(0, states));
    potential[0][1] = potential[1][0] = 0.04;
    const start = (estimator) =>
      solve({
        samples: 4000,
        model: { coordinates: { x: { mass: 2000 } }, potential },
        initial: { state: { diabatic: 0 }, position: [0] },
        method: { name, "diabatic-estimator": estimator },
        time: { step: 1, end: 1 },
      }).results["diabatic-population"];
    // The diabat is 0.8 of the upper adiabat and 0.2 of the lower.
    for (const [estimator, exact] of Object.entries({ amplitude: 1, mixed: 1, surface: 0.8 ** 2 + 0.2 ** 2 })) {
      const { mean, stderr } = start(estimator);
      expectNear(mean[0][0], exact, 3.5 * stderr[0][0] + 1e-12);
      expect(stderr[0][0] < 1e-9).toBe(estimator === "amplitude");
    }
  });
});

describe.each(["fssh", "fssh2"])("instantaneous decoherence in %s", (name) => {
  /** A step of the diabats that is far too sharp for the state to follow. */
  const upperAfter = (decoherence, momentum) => {
    const document = solve({
      samples: 500,
      model: {
        coordinates: { x: { mass: 2000 } },
        potential: [
          ["-0.01*cos(1.5708*(1 + tanh(x/0.01)))", "0.01*sin(1.5708*(1 + tanh(x/0.01)))"],
          ["0.01*sin(1.5708*(1 + tanh(x/0.01)))", "0.01*cos(1.5708*(1 + tanh(x/0.01)))"],
        ],
      },
      initial: { state: { adiabatic: 0 }, position: [-0.05], momentum: [momentum] },
      method: { name, decoherence },
      time: { step: 2 / momentum, end: 200 / momentum },
    });
    return ["amplitude-population", "adiabatic-population"].map((result) => final(document, result)[1]);
  };

  test("collapses after a frustrated hop, unless it is to wait for an accepted one", () => {
    const [plain, onUpper] = upperAfter("none", 8);
    expect([plain > 0.9, onUpper]).toEqual([true, 0]);
    expectNear(upperAfter("instantaneous-accepted", 8)[0], plain, 1e-12);
    expect(upperAfter("instantaneous", 8)[0]).toBeLessThan(0.5);
  });

  test("makes a renewal process of the accepted hops", () => {
    // The basis turns by pi/2. A state lasts through an angle a with the chance cos^2 a, and the other one then starts afresh.
    expectNear(upperAfter("instantaneous-accepted", 200)[1], (1 - Math.cos((Math.sqrt(6) * Math.PI) / 2)) / 3, 0.07);
    expect(upperAfter("none", 200)[1]).toBeGreaterThan(0.95);
  });
});
