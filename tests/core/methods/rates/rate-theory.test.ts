import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { referenceRows } from "../../../support/paper-models.js";
import { byTheory, electronCases, LOG_RATE, protonElectronRates } from "../../../support/reference-rates.js";
import { solve } from "../../../support/solve.js";
import { validationJob } from "../../../support/validation-jobs.js";

const theory = (model, method = {}, rest = {}) =>
  solve({ temperature: "300 K", model, method: { name: "rate-theory", ...method }, ...rest });
const ratios = (found, wanted) => found.map((value, k) => value / wanted[k]);
const expectRatios = (found, wanted, tolerance) =>
  expectNear(
    ratios(found, wanted),
    wanted.map(() => 1),
    tolerance,
  );

describe("over a barrier", () => {
  const frequency = 500 / 219474.63;
  const kappa = (document, name) => byTheory(document)[name] / byTheory(document)["harmonic-tst"];

  test("harmonic transition-state theory and Kramers' factor have their closed forms", () => {
    const document = theory({ name: "double-well" }, { friction: 2 * frequency });
    expectRatios([byTheory(document)["harmonic-tst"]], [2.329e-8], 2e-4);
    expectNear(kappa(document, "kramers"), Math.SQRT2 - 1, 1e-5);
  });

  test.each([
    [1, 0.8022],
    [3, 0.4639],
  ])("the factor of Grote and Hynes at a friction of %d is that of the unstable normal mode", (ratio, expected) => {
    const baths = [{ coordinate: "x", viscous: { friction: ratio * 1836 * frequency, cutoff: frequency, modes: 12 } }];
    expectNear(kappa(theory({ name: "double-well", baths }), "grote-hynes"), expected, 1e-4);
  });

  test("the rates from the two sides of a tilted well are in detailed balance", () => {
    // The wells of x^4/4 - x^3/3 - x^2 lie at -1 and 2, with depths 5/12 and 8/3 and curvatures 3 and 6.
    const model = { coordinates: { x: { mass: 7 } }, potential: "x^4/4 - x^3/3 - x^2" };
    const [up, down] = ["above", "below"].map(
      (reactant) =>
        theory(model, { reactant, barrier: [0.3] }, { temperature: undefined, beta: 400 }).results[LOG_RATE].mean[0],
    );
    expectNear(down - up, (400 * (8 / 3 - 5 / 12)) / Math.LN10 + Math.log10(Math.SQRT1_2), 1e-8);
  });

  test("the top of a symmetric avoided crossing has its curvature", () => {
    const { results } = theory({ coordinates: { x: { mass: 1 } }, potential: "x^2/2 - sqrt(x^2 + 0.01)" });
    expectNear(results["barrier-frequency"].mean, 3, 1e-9);
  });
});

describe("Kretchmer and Miller 2016", () => {
  test.each([
    ["A1", "epsilon", ["marcus", "classical-golden-rule"], "300 K"],
    ["A2", "friction", ["zusman"], "300 K"],
    ["A3", "friction", ["quantum-golden-rule"], "460 K"],
    ["B", "q_frequency", ["averaged-marcus", "classical-golden-rule"], "300 K"],
  ])("system %s has its reference rates over %s", (system, key, theories, temperature) => {
    for (const { x, rate } of referenceRows("transfer-theories").filter((row) => row.system === system)) {
      const model = { name: `kc-${system.toLowerCase()}`, parameters: { [key]: x } };
      const [found] = theory(model, { theories }, { temperature }).results.rate.mean;
      expectRatios(
        found,
        theories.map(() => rate),
        1e-3,
      );
    }
  });

  test("system A3 has the classical adiabatic rate of Eq. 46", () => {
    const rates = byTheory(theory({ name: "kc-a3" }, {}, { temperature: "460 K" }));
    expectRatios([rates["classical-adiabatic"]], [3.295e-6], 2e-4);
  });

  test("with no friction, the golden rule over one passage is the Bessel form", () => {
    const rates = byTheory(theory({ name: "kc-a1", parameters: { friction: 0, epsilon: 0.2 } }));
    expectRatios([rates["quantum-golden-rule"]], [rates["bessel-golden-rule"]], 1e-6);
  });

  test("forward and backward golden rules are in detailed balance, whatever the wells", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const property = fc.property(
      between(-0.05, 0.05),
      between(1, 3),
      between(0, 20),
      (epsilon, displacement, friction) => {
        const theories = ["marcus", "classical-golden-rule", "quantum-golden-rule", "bessel-golden-rule"];
        const [forward, backward] = [0, 1].map(
          (reactant) =>
            theory(
              { name: "kc-a1", parameters: { epsilon, displacement, friction } },
              { theories, reactant },
              { temperature: undefined, beta: 900 },
            ).results[LOG_RATE].mean[0],
        );
        expectNear(
          forward,
          backward.map((value) => value + (900 * epsilon) / Math.LN10),
          1e-4,
        );
      },
    );
    fc.assert(property, { numRuns: 5 });
  });
});

test("the classical golden rule counts both crossings of unequal wells", () => {
  // x^2/2 and 2 (x - 1)^2 - 1/2 cross at 3 x^2 - 8 x + 3 = 0, where their slopes differ by sqrt(7).
  const model = {
    coordinates: { x: { mass: 3 } },
    potential: [
      ["x^2/2", 0.01],
      [0.01, "2*(x - 1)^2 - 0.5"],
    ],
  };
  const document = theory(model, {}, { temperature: undefined, beta: 0.5 });
  const weights = [-1, 1].map((sign) => Math.exp(-0.25 * ((4 + sign * Math.sqrt(7)) / 3) ** 2));
  const expected = (2 * Math.PI * 1e-4 * (weights[0] + weights[1])) / Math.sqrt(7) / Math.sqrt(4 * Math.PI);
  expectRatios([byTheory(document)["classical-golden-rule"]], [expected], 1e-6);
  expect(document.warnings.join()).toMatch(/reorganisation energies differ/);
  expect(byTheory(document)).not.toHaveProperty("quantum-golden-rule");
});

test("a bath on the states gives the rates of the same modes written as coordinates", () => {
  const rest = { temperature: undefined, beta: 2, time: { step: 0.2, end: 0.6, every: 0.2 } };
  const method = {
    theories: ["marcus", "quantum-golden-rule", "classical-golden-rule", "classical-adiabatic", "harmonic-tst"],
  };
  const potential = (shift) => [
    [`0.3 + 2 * x + ${shift}`, 0.2],
    [0.2, `-x - ${shift}`],
  ];
  const bath = {
    operator: [
      [1, 0],
      [0, -1],
    ],
    frequencies: [0.7, 1.9],
    couplings: [1.1, 2.3],
  };
  const [implicit, explicit] = [
    { coordinates: { x: { mass: 2 } }, common: "x^2", potential: potential(0), baths: [bath] },
    {
      coordinates: { x: { mass: 2 }, a: { mass: 1 }, b: { mass: 1 } },
      common: "x^2 + (0.7 * a)^2 / 2 + (1.9 * b)^2 / 2",
      potential: potential("(1.1 * a + 2.3 * b)"),
    },
  ].map((model) => theory(model, method, rest).results);
  for (const name of ["rate", "flux-correlation"]) expectRatios(implicit[name].mean[0], explicit[name].mean[0], 1e-6);
});

describe("Menzeleev, Ananth and Miller 2011", () => {
  const run = ({ settings }, more = {}) => solve(validationJob("electron-theories", { ...settings, ...more }));

  test("SB2 has the paper's diabats, and the golden rule's rate and correlation function", () => {
    const cases = electronCases("SB2");
    const [first, fourth] = [cases[0], cases[3]].map((row) => run(row));
    const { "diabat-fit": fit, "flux-correlation": flux } = first.results;
    expectRatios(
      [first, fourth].map(({ results }) => results.coupling.mean[0]),
      [2.0662e-5, 2.1524e-5],
      1e-3,
    );
    expectRatios(fit.mean.flat(), [-2.1576, -0.011308, 4.7722e-3, -2.1576, 0.011308, 4.7722e-3], 1e-3);
    expectRatios(
      ["reorganisation-energy", "driving-force"].map((name) => fourth.results[name].mean[0]),
      [0.02679, 0.028127],
      1e-3,
    );
    expectNear(
      [first, fourth].map((document) => byTheory(document, LOG_RATE)["quantum-golden-rule"]),
      [7.083, 9.739],
      0.01,
    );
    expectNear(
      flux.mean[0].map((value) => value / flux.mean[0][0]),
      [1, 0.869, 0.572, 0.289],
      1e-3,
    );
  });

  test("deep in the inverted regime of SB1, Marcus theory has turned over and the direct mechanism has not", () => {
    const rates = byTheory(run(electronCases("SB1")[5], { "method.theories": ["marcus", "direct"] }), LOG_RATE);
    const activationless = 2 * Math.PI * 4.4391e-7 ** 2 * Math.sqrt(1052.583 / (4 * Math.PI * 0.10977));
    expectNear([rates.marcus, rates.direct], [-10.4, Math.log10(activationless * 4.134137e16)], 0.01);
  });

  test("a grid that cuts the states off is reported, and states on one side are refused", () => {
    const { settings } = electronCases("SB2")[0];
    const grid = (reach) => ({ "method.diabatise.positions.q": { from: -reach, to: reach, points: 64 } });
    expect(run({ settings }, grid(8)).warnings.join()).toMatch(/on the edge of the grid/);
    expect(() => run({ settings }, { ...grid(14), "method.diabatise.solvent.to": 60 })).toThrow(/one on each side/);
  });
});

describe("Pierre, Duke, Hele and Ananth 2017", () => {
  test.each([
    [0, [2.133e7, 6.32e-19, 1.325e5], "AA"],
    [1, [1.457e7, 6.036e10, 3.903e5], "DA"],
    [2, [4.0e6, 1.857e4, 6.617e10], "AD"],
  ])("model %d has its three rates, and the paper's fastest channel", (model, expected, fastest) => {
    const rates = protonElectronRates(
      theory({ name: `pcet-${model + 1}` }, { theories: ["bessel-golden-rule", "kramers"] }),
      model,
    );
    expectRatios(rates, expected, 1e-3);
    expect(["AA", "DA", "AD"][rates.indexOf(Math.max(...rates))]).toBe(fastest);
  });

  test("the quasi-diabats of model I have their fits and couplings", () => {
    const { results } = solve(validationJob("proton-diabats", { "method.theories": ["marcus"] }));
    expectRatios(
      results["diabat-fit"].mean.slice(0, 2).flat(),
      [-0.003411, 0.007488, 0.001522, 0.007148, 0.005501, 0.001521],
      1e-3,
    );
    expectRatios(results["diabat-coupling"].mean.slice(0, 2), [-9.95e-5, 2.442e-3], 1e-3);
  });
});

test.each([
  [{ name: "double-well" }, { theories: ["marcus"] }, /method.theories.0 is marcus.*two diabatic states/],
  [{ name: "double-well" }, { theories: ["kramers"] }, /kramers does not apply.*no friction/],
  [
    { name: "double-well", baths: [{ coordinate: "x", frequencies: [1], couplings: [1] }] },
    { theories: ["kramers"] },
    /list of modes/,
  ],
  [{ name: "eckart" }, {}, /No theory applies.*no harmonic minimum/],
  [{ name: "kc-b" }, { theories: ["quantum-golden-rule"] }, /constant coupling/],
  [{ name: "kc-a1", parameters: { epsilon: 0.2 } }, { theories: ["kramers"] }, /no barrier/],
  [
    { name: "kc-a1", parameters: { displacement: 0.05, modes: 1 } },
    { theories: ["quantum-golden-rule"] },
    /does not decay/,
  ],
  [{ name: "kc-a1" }, { product: 0 }, /method.product is the reactant/],
  [{ name: "kc-a1" }, { reactant: 2 }, /method.reactant is 2/],
  [{ name: "kc-b" }, { gate: "Q" }, /method.gate.*Did you mean "q"/],
  [
    { name: "electron-sb1" },
    { diabatise: { positions: { q: { from: -9, to: 9, points: 32 } } } },
    /solvent is missing/,
  ],
])("what cannot be done is refused with its reason: %j, %j", (model, method, message) => {
  expect(() => theory(model, method)).toThrow(message);
});
