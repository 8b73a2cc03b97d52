/** Surface hopping where states are many, degenerate, uncoupled or crossed within a step. */
import { describe, expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { final, solve } from "../support/solve.js";

const [UP, DOWN] = ["0.01*tanh(x)", "-0.01*tanh(x)"];

const passage = (potential, method, changes = {}) =>
  solve({
    samples: 1000,
    model: { coordinates: { x: { mass: 2000 } }, potential },
    method: typeof method === "string" ? { name: method } : method,
    time: { step: 5, end: 1400 },
    ...changes,
    initial: { state: { diabatic: 0 }, position: [-6], momentum: [20], width: [0.7], ...changes.initial },
  });

const diabatic = (document) => final(document, "diabatic-population");

describe("fssh2 among many states", () => {
  const [a, c] = ["0.01*tanh(1.6*x)", "0.005*exp(-x^2)"];
  const twoPairs = [
    [a, c, 0, 0],
    [c, `-${a}`, 0, 0],
    [0, 0, `0.1 + ${a}`, c],
    [0, 0, c, `0.1 - ${a}`],
  ];
  const amplitudes = [1, 0, 1, 0].map((re) => [re, 0]);
  const inBoth = { samples: 4000, initial: { state: { amplitudes }, momentum: [15] }, time: { step: 10, end: 1800 } };

  test("moves nothing between pairs that nothing couples", () => {
    const document = passage(twoPairs, "fssh2", inBoth);
    const [start, end] = document.results["adiabatic-population"].mean;
    expectNear(end[0] + end[1], start[0] + start[1], 1e-12);
    expectNear(end, [0.3, 0.2, 0.3, 0.2], 0.03);
    expect(document.warnings).toEqual([]);
  });

  test("warns that the paper's probability does", () => {
    const document = passage(twoPairs, { name: "fssh2", probability: "populations" }, { ...inBoth, samples: 500 });
    const [lowest, next] = final(document, "adiabatic-population");
    expect(lowest + next).toBeGreaterThan(0.6);
    expect(document.warnings).toEqual([expect.stringContaining("method.probability")]);
  });

  test("shares out a very heavy nucleus as the squared amplitudes, over six states", () => {
    const upper = [[10, 8, 6, 10, 4], [7, 10, 3, 9], [5, 10, 6], [8, 10], [7]];
    const [rates, floors] = [
      [1, 1.3, 0.7, 1.7, 0.9, 1.1],
      [0, 0, 0, 0, 0.01, 0.012],
    ];
    const potential = rates.map((rate, m) =>
      rates.map((_, n) =>
        m === n ? `${floors[m]} + 0.004*sin(${rate}*x + ${m})` : 1e-4 * upper[Math.min(m, n)][Math.abs(m - n) - 1],
      ),
    );
    const document = solve({
      samples: 2000,
      model: { coordinates: { x: { mass: 1e9 } }, potential },
      initial: { state: { adiabatic: 0 }, position: [0], momentum: [1e7] },
      method: { name: "fssh2" },
      time: { step: 5, end: 1000 },
    });
    const exact = [0.509, 0.012, 0.028, 0.394, 0.019, 0.039];
    expectNear(final(document, "amplitude-population"), exact, 0.002);
    for (const [n, share] of final(document, "adiabatic-population").entries())
      expectNear(share, exact[n], 3.5 * Math.sqrt((exact[n] * (1 - exact[n])) / 2000));
  });
});

describe.each(["fssh", "fssh2", "afssh"])("%s", (name) => {
  test("gives a Kramers doublet the populations of one copy", () => {
    const doublet = [
      [UP, 0, 0.003, 0],
      [0, UP, 0, 0.003],
      [0.003, 0, DOWN, 0],
      [0, 0.003, 0, DOWN],
    ];
    const found = diabatic(passage(doublet, name, { samples: 500, time: { step: 10, end: 1400 } }));
    expectNear([found[0], found[2]], [0.7, 0.3], 0.06);
    expectNear([found[1], found[3]], [0, 0], 1e-6);
  });

  test("takes a triplet through a singlet as the wave packet does", () => {
    const potential = [[UP, 0.001, 0.001, 0.001], ...[1, 2, 3].map((m) => [0.001, 0, 0, 0].with(m, DOWN))];
    const changes = { samples: 500, initial: { state: { diabatic: 1 } }, time: { step: 10, end: 1400 } };
    expectNear(diabatic(passage(potential, name, changes)), [0.035, 0.964, 0.001, 0.001], 0.03);
  });

  test("starts on a cone as it does just beyond it", () => {
    const from = (position) =>
      solve({
        samples: 200,
        model: {
          coordinates: { x: { mass: 2000 }, y: { mass: 2000 } },
          common: "0.01 * (x^2 + y^2)",
          potential: [
            ["0.02*x", "0.02*y"],
            ["0.02*y", "-0.02*x"],
          ],
        },
        initial: { state: { diabatic: 0 }, position, momentum: [5, 3] },
        method: { name },
        time: { step: 2, end: 200 },
      });
    const found = diabatic(from([0, 0]));
    expectNear(found, diabatic(from([1e-7, 0.6e-7])), 0.01);
    expectNear(found[0], 0.84, 0.05);
  });
});

test.each(["fssh2", "afssh"])("%s hops where a step ends on flat ground", (name) => {
  const ramp = "0.005 * max(-1, min(1, 40*x))";
  const potential = [
    [ramp, 0.001],
    [0.001, `-${ramp}`],
  ];
  const initial = { state: { adiabatic: 0 }, position: [-2], width: [0.3] };
  const document = passage(potential, name, { initial, time: { step: 8, end: 400 } });
  expectNear(final(document, "adiabatic-population")[1], 0.96, 0.025);
});

test.each(["fssh2", "afssh"])("%s hops there also if a faint coupling is left across the motion", (name) => {
  const ramp = "0.005 * max(-1, min(1, 40*x))";
  const document = solve({
    samples: 500,
    model: {
      coordinates: { x: { mass: 2000 }, y: { mass: 2000 } },
      common: "0.01*y^2",
      potential: [
        [`${ramp} + 1e-4*y`, 0.001],
        [0.001, `-${ramp}`],
      ],
    },
    initial: { state: { adiabatic: 0 }, position: [-2, 0], momentum: [20, 0], width: [0.3, 0.3] },
    method: { name },
    time: { step: 8, end: 400 },
  });
  expectNear(final(document, "adiabatic-population")[1], 0.96, 0.03);
});

describe("afssh", () => {
  test("leaves a spectator empty", () => {
    const potential = [
      ["0.01*tanh(1.6*x)", "0.005*exp(-x^2)", 0],
      ["0.005*exp(-x^2)", "-0.01*tanh(1.6*x)", 0],
      [0, 0, "0.008*x + 0.004"],
    ];
    const changes = { initial: { momentum: [15], width: undefined }, time: { step: 20, end: 1800 } };
    expectNear(diabatic(passage(potential, "afssh", changes))[2], 0, 1e-9);
  });

  test("transfers nothing under friction when there is no coupling", () => {
    const document = solve({
      samples: 300,
      temperature: "575.5 K",
      model: { name: "marcus", parameters: { coupling: 0, bias: "3000 cm^-1" } },
      initial: { state: { diabatic: 0 }, position: [-3.08615], width: [1.09334] },
      method: { name: "afssh", friction: "200 cm^-1", momenta: "thermal" },
      time: { step: "0.5 fs", end: "2 ps" },
    });
    expectNear(diabatic(document)[1], 0, 1e-9);
  });

  test.each([{ protocol: "original" }, { couplings: "vectors" }])(
    "with %j warns of a crossing it steps over",
    (options) => {
      const weak = [
        [UP, 1e-7],
        [1e-7, DOWN],
      ];
      const document = passage(weak, { name: "afssh", ...options }, { samples: 100 });
      expect(document.warnings).toContainEqual(expect.stringMatching(/crossings each.*within a single step/));
    },
  );
});
