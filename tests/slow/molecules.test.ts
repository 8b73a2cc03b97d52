/** Starts, tables and multiplets, as the trajectory methods meet them. */
import { expect, test } from "vitest";
import { expectNear } from "../support/assertions.js";
import { loadWith } from "../support/data-files.js";
import { template, V0 } from "../support/model-files.js";
import { final, solve } from "../support/solve.js";

const METHODS = ["fssh2", "ehrenfest", "spin-mapping"];

test.each(METHODS)("a thermal start in the normal modes of two joined oscillators has their energy in %s", (name) => {
  const common = "(x^2 + y^2 + (x - y)^2) / 2";
  const { energy } = solve({
    samples: 4000,
    beta: 1.5,
    model: {
      coordinates: { x: { mass: 1 }, y: { mass: 1 } },
      common,
      potential: [
        [0, 0],
        [0, 1],
      ],
    },
    initial: { state: { adiabatic: 0 }, position: 0, distribution: "wigner" },
    method: { name },
    time: { step: 0.1, end: 0.1 },
  }).results;
  const exact = [1, Math.sqrt(3)].reduce((sum, w) => sum + w / 2 / Math.tanh((1.5 * w) / 2), 0);
  expectNear(energy.mean[0], exact, 4 * energy.stderr[0]);
});

test.each([1, 20])("points from a file are drawn whole and equally often, with %i coordinates", async (count) => {
  const row = (x, p) => [...Array(count).fill(x), ...Array(count).fill(p)].join(" ");
  const last = `q${count - 1}`;
  const { job } = await loadWith(
    {
      samples: 3000,
      model: { coordinates: { q: { count, mass: 1 } }, potential: "0 * q0" },
      initial: { points: { file: "starts.dat", units: ["bohr", "au"] } },
      observables: { second: "if(abs(q0 - 2) < 0.1, 1, 0)", apart: `abs(10 * q0 - p_${last})` },
      method: { name: "ehrenfest" },
      time: { step: 1, end: 1 },
    },
    { "starts.dat": [row(1, 10), row(2, 20), row(4, 40)].join("\n") },
  );
  const { observable, position } = solve(job.spec).results;
  expectNear(observable.mean[0][0], 1 / 3, 4 * observable.stderr[0][0]);
  expect(observable.mean[0][1]).toBe(0);
  expectNear(position.mean[0].at(-1), 7 / 3, 4 * position.stderr[0].at(-1));
});

test("a trajectory that runs off a table is counted under that cause", async () => {
  const { job } = await loadWith(
    {
      samples: 2000,
      model: {
        coordinates: { x: { mass: 1 } },
        tables: { V: { file: "v.dat", units: ["bohr", "hartree"] } },
        potential: "V(x)",
      },
      initial: { position: [0], momentum: [2], width: [0.5] },
      method: { name: "ehrenfest" },
      time: { step: 0.5, end: 10 },
    },
    { "v.dat": [-20, -10, 0, 10, 20].map((x) => `${x} 0`).join("\n") },
  );
  const { results, warnings } = solve(job.spec);
  const counts = Object.fromEntries(
    results["failed-trajectories"].axes[0].values.map((cause, k) => [cause, results["failed-trajectories"].mean[k]]),
  );
  // Free flight takes half of them beyond 20.
  expectNear(counts["left-table"], 1000, 4 * Math.sqrt(500));
  expect(counts["not-finite"]).toBe(0);
  expect(warnings.join()).toMatch(/left the range of a table/);
});

test("without spin-orbit coupling, the spin-free multiplets are the adiabatic levels", async () => {
  const spinFree = template("V0.txt")
    .replace(/\nSOC R[\s\S]*/, "\n")
    .replace(/\nlambda_soc[\s\S]*/, "\n");
  const { job, model } = await loadWith(
    {
      model: { "sharc-lvc": "LVC.template" },
      initial: { state: { diabatic: 1 }, position: 1.5 },
      method: { name: "ehrenfest" },
      time: { step: 5, end: 200 },
    },
    { "LVC.template": spinFree, "V0.txt": V0 },
  );
  const document = solve(job.spec);
  const occupied = (name) => final(document, name).filter((share) => share > 1e-12);
  expect(model.potential.isComplex).toBe(false);
  expectNear(occupied("spin-free-population"), occupied("adiabatic-population"), 1e-10);
  expectNear(occupied("multiplet-population"), occupied("diabatic-population"), 1e-12);
  expect(occupied("spin-free-population").length).toBeGreaterThan(1);
});

const spinOrbit = {
  samples: 2000,
  model: {
    coordinates: { x: { mass: 2000 } },
    potential: [
      ["0.01*tanh(x)", 0.001],
      [0.001, "-0.01*tanh(x)"],
    ],
    imaginary: [
      [0, 0.002],
      [-0.002, 0],
    ],
  },
  initial: { state: { diabatic: 0 }, position: [-6], momentum: [20], width: [0.7] },
  time: { step: 5, end: 1400 },
};

test.each([
  { name: "fssh2" },
  { name: "ehrenfest" },
  { name: "wavepacket", grid: [{ from: -20, to: 20, points: 512 }] },
])("a complex coupling gives Landau and Zener's population in %j", (method) => {
  const velocity = Math.sqrt(20 ** 2 - 2 * 2000 * 0.01) / 2000;
  const stays = Math.exp((-2 * Math.PI * 5e-6) / (0.02 * velocity));
  expectNear(final(solve({ ...spinOrbit, method }), "diabatic-population"), [stays, 1 - stays], 0.04);
});
