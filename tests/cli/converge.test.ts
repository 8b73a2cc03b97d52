import path from "node:path";
import { expect, test } from "vitest";
import { refinementsOf } from "../../core/study/convergence/refinements.js";
import { shiftsBetween } from "../../core/study/convergence/shifts.js";
import { convergenceStudy } from "../../core/study/convergence/study.js";
import { expectNear } from "../support/assertions.js";
import { diabat, jobFile, leasesOf } from "../support/processes.js";
import { resolveJob, resolveStudy } from "../support/resolve.js";
import { example, solve } from "../support/solve.js";

const oscillator = (step) => ({
  model: { coordinates: { x: { mass: 1 } }, potential: "x^2/2" },
  initial: { position: [1] },
  method: { name: "adiabatic" },
  time: { step, end: 8 },
});

test.each([
  ["wavepacket", ["time.step halved", "method.grid twice as dense", "method.grid twice as wide"]],
  ["pi-st", ["method.beads doubled", "method.burn-in doubled"]],
  ["laser-pulse", ["time.step halved", "model.parameters.highest doubled", "model.parameters.modes doubled"]],
])("the example %s is refined as its method and model declare", (name, expected) => {
  const { scan: _, ...job } = example(name);
  expect(refinementsOf(resolveJob(job)).map((refinement) => refinement.name)).toEqual(expected);
});

test("the shift of an oscillator is the difference of Verlet's two phases", () => {
  const { study, comparisons } = convergenceStudy(resolveStudy(oscillator(0.5)));
  const [{ points }] = comparisons;
  const shift = shiftsBetween(solve(study.spec), points.coarse, points.fine).find(
    ({ result }) => result === "position",
  );
  const verlet = (step) => Math.cos((8 / step) * 2 * Math.asin(step / 2));
  expectNear([shift.from, shift.to], [verlet(0.5), verlet(0.25)], 1e-12);
  expect(shift.isSignificant).toBe(true);
});

test("each point of a scan is refined beside itself", () => {
  const { study, comparisons } = convergenceStudy(resolveStudy({ ...oscillator(0.5), scan: { "time.end": [1, 2] } }));
  const timeAt = (point) => Object.values(study.points[point].job.spec.time).slice(0, 2);
  expect(comparisons.map(({ points }) => [points.coarse, points.fine].flatMap(timeAt))).toEqual([
    [0.5, 1, 0.25, 1],
    [0.5, 2, 0.25, 2],
  ]);
});

test("the command finds too few modes in units of the error bars, blames no sound step, and does not compute twice", async () => {
  const { file, folder } = jobFile({
    samples: 1000,
    beta: 1,
    model: { name: "spin-boson", parameters: { kondo: 0.02, tunnelling: 0, cutoff: 1, modes: 4 } },
    initial: { state: { amplitudes: [1, 1].map((re) => [re, 0]) } },
    method: { name: "ehrenfest" },
    time: { step: 0.02, end: 20, every: 2 },
  });
  const out = path.join(folder, "out");
  const converge = () => diabat(["converge", file, "--out", out, "--threads", 1]);
  const first = await converge();
  expect(first.code).toBe(0);
  expect(first.stdout).toMatch(/modes doubled\n +\* diabatic-coherence +\d+\.\d error bars/);
  expect(first.stdout).toMatch(/Not converged. The answers move with: (?!.*time.step).*modes doubled/);
  const leases = leasesOf(out).length;
  expect((await converge()).stdout).toBe(first.stdout);
  expect(leasesOf(out)).toHaveLength(leases);
});

test("a job with nothing to refine is refused", () => {
  const job = {
    temperature: "300 K",
    model: { name: "double-well" },
    method: { name: "rate-theory", theories: ["harmonic-tst"] },
  };
  expect(() => convergenceStudy(resolveStudy(job))).toThrow(/no step, modes, grid or beads/);
});
