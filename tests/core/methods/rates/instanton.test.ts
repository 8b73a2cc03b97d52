import fc from "fast-check";
import { expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { electronCases, LOG_RATE } from "../../../support/reference-rates.js";
import { example, solve } from "../../../support/solve.js";
import { validationJob } from "../../../support/validation-jobs.js";

const instanton = (model, beta, method = {}) => solve({ beta, model, method: { name: "instanton", ...method } });
const rateOf = (...job) => instanton(...job).results.rate.mean;
const LIMIT = { solver: "low-temperature-limit" };

/** A metastable well of frequency 1 with a barrier of 3/2 at x = 3, and its rate of decay in the cold. */
const cubic = (x = "x") => `(${x})^2/2 - (${x})^3/9`;
const decay = (mass) => {
  const action = 7.2 * 1.5 * Math.sqrt(mass);
  return Math.sqrt((60 * action) / (2 * Math.PI * mass)) * Math.exp(-action);
};

test("the Eckart barrier has its analytic instanton rate and action", () => {
  const { results, warnings } = solve(example("instanton"));
  const [barrier, frequency] = [0.425 / 27.211386, 0.00739231];
  const action = ((2 * Math.PI * barrier) / frequency) * (2 - (2 * Math.PI) / 12);
  expectNear(results["quantum-factor"].mean / 2949, 1, 1e-3);
  expectNear(results.rate.mean / (Math.exp(-1623.31 * barrier) / Math.sqrt(2 * Math.PI * 1623.31 * 1061)), 2949, 3);
  expectNear(results.action.mean, action, 1e-3);
  expect(warnings).toEqual([]);
});

test("the error falls as the square of the number of beads, and alpha is 1 at the crossover", () => {
  const [a, b, c] = [32, 64, 128].map((beads) => rateOf({ name: "eckart" }, 1623.31, { beads }));
  expectNear((a - b) / (b - c), 4, 0.1);
  expectNear(instanton({ name: "eckart" }, 851).results.alpha.mean, 1, 0.01);
});

test.each([[{ beads: 1024 }], [LIMIT]])("a cubic well decays at its analytic rate with %j", (method) => {
  const model = { coordinates: { x: { mass: 1 } }, potential: cubic() };
  expectNear(rateOf(model, 40, { barrier: [2.5], ...method }) / decay(1), 1, 1e-4);
});

test("a spectator mode changes nothing, however the coordinates are turned and scaled", () => {
  const alone = rateOf({ coordinates: { x: { mass: 1 } }, potential: cubic() }, 12, { barrier: [3], beads: 64 });
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(between(-1.2, 1.2), between(0.1, 100), between(0.5, 3), (angle, mass, frequency) => {
    const [c, s, root] = [Math.cos(angle), Math.sin(angle), Math.sqrt(mass)];
    const model = {
      parameters: { c, s, root, frequency },
      coordinates: { x: { mass: 1 }, y: { mass } },
      potential: `${cubic("c*x + s*root*y")} + (frequency * (c*root*y - s*x))^2/2`,
    };
    expectNear(rateOf(model, 12, { barrier: [2.5 * c, (2.5 * s) / root], beads: 64 }) / alone, 1, 1e-4);
  });
  fc.assert(property, { numRuns: 6 });
});

test("a fast bath mode follows the particle and adds to its mass", () => {
  const baths = [{ coordinate: "x", frequencies: [100], couplings: [Math.sqrt(0.5) * 100 ** 2] }];
  const rate = rateOf({ coordinates: { x: { mass: 1 } }, potential: cubic(), baths }, 30, {
    barrier: [3],
    beads: 1024,
  });
  expectNear(rate / decay(1.5), 1, 0.03);
});

test("in a smooth double well, the beads and their limit give one integral over the solvent", () => {
  const model = { coordinates: { q: { mass: 1 }, s: { mass: 1 } }, potential: "2*(q^2/4 - 1)^2 + 0.15*s*q + s^2/2" };
  const solvent = { coordinate: "s", from: -1.3, to: 1.6, points: 24 };
  expectNear(rateOf(model, 20, { solvent, beads: 256 }) / rateOf(model, 20, { solvent, ...LIMIT }), 1, 0.01);
  const narrow = instanton(model, 20, { solvent: { ...solvent, to: 0.5 }, ...LIMIT });
  expect(narrow.warnings.join()).toMatch(/Widen method.solvent/);
});

test.each(electronCases("SB2"))("the limit for $name is that of an independent quadrature", ({ settings, sci }) => {
  const { results, warnings } = solve(validationJob("electron-instanton", settings));
  expectNear(results[LOG_RATE].mean, sci, 0.02);
  expect(warnings).toEqual([]);
});

test("a ring that the caps of the electron's wells pin is reported", () => {
  const job = (model, from, to) =>
    validationJob("electron-instanton", {
      model,
      method: { name: "instanton", beads: 2048, solvent: { coordinate: "s", from, to, points: 4 } },
    });
  const { warnings } = solve(job({ name: "electron-sb1", parameters: { epsilon: 0.2, mu: 0 } }, -1, 1));
  expect(warnings.join()).toMatch(/pinned to its beads/);
  expect(() => solve(job({ name: "electron-sb2" }, 1, 3))).toThrow(/values of s, from .* 2 unstable modes/);
});

test("pausing a search changes no bit", () => {
  const potential = "0.0156 / cosh(x / 0.734)^2 + 0.05 * (y - exp(-x^2))^2";
  const model = { coordinates: { x: { mass: 1061 }, y: { mass: 1061 } }, potential };
  const job = { beta: 1600, model, method: { name: "instanton", beads: 64, barrier: [0, 1] } };
  expect(solve(job, { pause: true })).toEqual(solve(job));
});

test("too few beads, and coherent tunnelling between level wells, are reported", () => {
  expect(instanton({ name: "eckart" }, 1623, { beads: 16 }).warnings.join()).toMatch(/has not converged/);
  expect(instanton({ name: "double-well" }, 8000).warnings.join()).toMatch(/too soft/);
});

test.each([
  [{ name: "eckart" }, 800, {}, /above the crossover, 371.5 K/],
  [{ name: "double-well" }, 20_000, LIMIT, /wells are level/],
  [{ name: "eckart" }, 5000, LIMIT, /needs a well/],
  [{ coordinates: { x: { mass: 1 } }, potential: "x^2" }, 10, {}, /no barrier/],
  [
    { coordinates: { x: { mass: 1 } }, potential: cubic() },
    10,
    { barrier: [3], reactant: "above" },
    /neither has a harmonic well/,
  ],
  [{ name: "kc-a1" }, 1000, {}, /takes 1 state, and this model has 2 states/],
  [{ name: "eckart" }, 1000, { beads: 33 }, /must be even/],
  [{ name: "electron-sb2" }, 1000, LIMIT, /takes one coordinate/],
])("no rate is given for %j at beta = %d with %j", (model, beta, method, message) => {
  expect(() => instanton(model, beta, method)).toThrow(message);
});
