import { expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { final, solve } from "../../support/solve.js";

const crossing = {
  model: {
    coordinates: { x: { mass: 2000 } },
    potential: [
      ["0.01*tanh(x)", "sqrt(5e-6)"],
      ["sqrt(5e-6)", "-0.01*tanh(x)"],
    ],
  },
  initial: { state: { adiabatic: 0 }, position: [-6], momentum: [20], width: [0.7] },
  method: { name: "wavepacket", grid: [{ from: -20, to: 20, points: 384 }] },
  time: { step: 5, end: 1400 },
};

test("a complex coupling acts as its modulus does, also on an adiabatic start", () => {
  const model = {
    ...crossing.model,
    potential: [
      ["0.01*tanh(x)", 0.001],
      [0.001, "-0.01*tanh(x)"],
    ],
    imaginary: [
      [0, 0.002],
      [-0.002, 0],
    ],
  };
  const [real, complex] = [crossing, { ...crossing, model }].map((job) => solve(job));
  for (const name of ["diabatic-population", "adiabatic-population", "momentum"])
    expectNear(final(complex, name), final(real, name), 1e-10);
});

test("a resonant pi pulse inverts the molecule, and its work is the gain in energy", () => {
  const field = `${Math.sqrt(Math.PI) / 150} * exp(-((t - 500) / 150)^2) * cos(0.2 * t)`;
  const document = solve({
    model: {
      time: "t",
      coordinates: { x: { mass: 2000 } },
      common: "0.01 * x^2",
      potential: [
        [0, field],
        [field, 0.2],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0], width: [0.3] },
    method: { name: "wavepacket", grid: [{ from: -2, to: 2, points: 32 }] },
    time: { step: 0.25, end: 1000 },
  });
  expectNear(final(document, "diabatic-population"), [0, 1], 0.005);
  expectNear(final(document, "field-work"), 0.2 * final(document, "diabatic-population")[1], 1e-4);
  expect(document.warnings).toEqual([]);
});

test("a short grid with absorbing ends gives the transmission of a long one, and a thin layer is said to reflect", () => {
  const model = { name: "tully-1" };
  const short = (momentum, absorb, end) =>
    solve({
      model,
      initial: { ...crossing.initial, momentum: [momentum] },
      method: { name: "wavepacket", grid: [{ from: -12, to: 10, points: 256 }], absorb },
      time: { step: 5, end },
      output: { results: ["transmission", "absorbed"] },
    });
  const absorbing = short(20, { x: 3 }, 4000);
  expectNear(absorbing.results.transmission.mean, solve({ ...crossing, model }).results.transmission.mean, 2e-4);
  expectNear(
    final(absorbing, "absorbed").reduce((a, b) => a + b),
    1,
    1e-3,
  );
  expect(absorbing.warnings).toEqual([]);
  expect(short(10, { x: { upper: 0.4 } }, 5000).warnings.join()).toMatch(/wavelength of .*reflected/);
});

test("three uncoupled oscillators swing as classical ones do", () => {
  const masses = { x: 1, y: 2, z: 4 };
  const document = solve({
    model: {
      coordinates: Object.fromEntries(Object.entries(masses).map(([name, mass]) => [name, { mass }])),
      potential: "(x^2 + y^2 + z^2) / 2",
    },
    initial: { position: 0.5, width: 0.6 },
    method: { name: "wavepacket", grid: Array(3).fill({ from: -4.5, to: 4.5, points: 18 }) },
    time: { step: 0.05, end: 2 },
  });
  expectNear(
    final(document, "position"),
    Object.values(masses).map((mass) => 0.5 * Math.cos(2 / Math.sqrt(mass))),
    1e-3,
  );
});

test("a displaced oscillator has the dipole correlation of its Huang-Rhys factor", () => {
  const [gap, shift, mu] = [3, 1.2, 0.7];
  const { results } = solve({
    model: {
      coordinates: { q: { mass: 1 } },
      potential: [
        ["q^2 / 2", 0],
        [0, `(q - ${shift})^2 / 2 + ${gap}`],
      ],
      dipole: [
        [0, mu],
        [mu, 0],
      ],
    },
    initial: { state: { diabatic: 0 }, position: [0], width: [Math.SQRT1_2] },
    method: {
      name: "wavepacket",
      grid: [{ from: -7, to: 9, points: 48 }],
      spectrum: { from: 2, to: 7, points: 51, damping: 0.25 },
    },
    time: { step: 0.01, end: 20, every: 0.25 },
  });
  const S = (shift * shift) / 2;
  const exact = results["dipole-correlation"].axes[0].values.map((t) => {
    const [size, angle] = [mu * mu * Math.exp(S * (Math.cos(t) - 1)), -gap * t - S * Math.sin(t)];
    return [size * Math.cos(angle), size * Math.sin(angle)];
  });
  expectNear(results["dipole-correlation"].mean, exact, 1e-3);
  const { axes, mean } = results.absorption;
  expectNear(axes[0].values[mean.indexOf(Math.max(...mean))], gap, 0.05);
});
