import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { final, solve } from "../../support/solve.js";

const METHODS = ["fssh", "fssh2", "afssh", "ehrenfest", "mmst", "spin-mapping"];

test.each(["fssh", "fssh2", "afssh", "ehrenfest"])(
  "giving the states constant phases changes no population in %s",
  (name) => {
    const matrix = [
      ["0.01 * x", "0.002", "0.001 * y"],
      ["0.002", "-0.01 * x + 0.003 * y", "0.001"],
      ["0.001 * y", "0.001", "0.004 - 0.005 * x"],
    ];
    const turned = (part, phases) =>
      matrix.map((row, m) => row.map((element, n) => `(${element}) * ${part}(${phases[m] - phases[n]})`));
    const job = (model) => ({
      samples: 32,
      model: { coordinates: { x: { mass: 2000 }, y: { mass: 1000 } }, common: "0.005 * y^2", ...model },
      initial: { state: { diabatic: 0 }, position: [-2, 0.5], momentum: [18, 0], width: [0.3, 0.3] },
      method: { name },
      time: { step: 4, end: 480 },
    });
    const phases = [0, 1, 2.5];
    const [real, complex] = [
      { potential: matrix },
      { potential: turned("cos", phases), imaginary: turned("sin", phases) },
    ].map((model) => solve(job(model)));
    for (const result of ["diabatic-population", "adiabatic-population", "momentum"])
      expectNear(final(complex, result), final(real, result), 1e-8);
    expect(Math.max(...final(real, "diabatic-population"))).toBeLessThan(0.9);
  },
);

test.each(METHODS)("a resonant pi pulse inverts a molecule in %s, and the field pays for it", (name) => {
  const [gap, width] = [0.2, 150];
  const field = `${Math.sqrt(Math.PI) / width} * exp(-((t - 500) / ${width})^2) * cos(${gap} * t)`;
  const document = solve({
    samples: 64,
    model: {
      time: "t",
      coordinates: { x: { mass: 2000 } },
      common: "0.01 * x^2",
      potential: [
        [0, field],
        [field, gap],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0.3], momentum: [2] },
    method: { name },
    time: { step: 0.25, end: 1000 },
  });
  // The counter-rotating term keeps it a little short of 1.
  const inverted = name.includes("fssh")
    ? final(document, "amplitude-population")[1]
    : final(document, "diabatic-population")[1];
  expectNear(inverted, 1, 0.01);
  expectNear(final(document, "adiabatic-population")[1], 1, 0.04);
  const { energy, "largest-energy-drift": drift } = document.results;
  expectNear(energy.mean[1] - energy.mean[0], gap * final(document, "adiabatic-population")[1], 1e-3);
  expect(drift.mean).toBeLessThan(1e-3);
  // Both states have one well, so the nuclei swing as if nothing had happened.
  const w = Math.sqrt(0.02 / 2000);
  expectNear(final(document, "momentum"), [2 * Math.cos(1000 * w) - 0.3 * 2000 * w * Math.sin(1000 * w)], 1e-5);
});
