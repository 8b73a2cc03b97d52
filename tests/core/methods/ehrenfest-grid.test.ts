import { describe, expect, test } from "vitest";
import { Eigenstates } from "../../../core/dynamics/grids/eigenstates.js";
import { wasmBackend } from "../../../core/kernel/kernel.js";
import { MeanFieldFlows } from "../../../core/methods/mean-field/wavefunction/flows.js";
import { meanFieldStep } from "../../../core/methods/mean-field/wavefunction/integrators.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { expectNear } from "../../support/assertions.js";
import { resolveJob } from "../../support/resolve.js";
import { final, outcomeOf, solve } from "../../support/solve.js";
import { axis, changed, validationJob } from "../../support/validation-jobs.js";

const shinMetiu = (settings) => validationJob("shin-metiu-ehrenfest", { "method.order": 2, ...settings });

describe("the Shin-Metiu model", () => {
  test("has the levels of an independent Lanczos solver, and two of them meet", () => {
    const at = (position) => solve(shinMetiu({ "initial.position": position, time: { step: 0.01, end: 0.01 } }));
    expectNear(at([0.5, 1.5, 0, 0]).results["level-energy"].mean[0], [-0.9588412, -0.3055203, -0.2213715], 2e-6);
    const { results, warnings } = at([0, 1.2, 0, 0]);
    expectNear(results["level-energy"].mean[0].slice(1), [-0.282822, -0.282822], 2e-6);
    expect(warnings.join()).toMatch(/Levels 2 and 1 are degenerate/);
  });

  test("keeps its norm and comes back from a run at a step that is far too long", () => {
    const document = solve(shinMetiu({ "method.wavefunction.reversibility": true, time: { step: 0.5, end: 170 } }));
    expectNear(final(document, "position").slice(0, 2), [-0.127632, 0.888764], 1e-5);
    expectNear([final(document, "norm"), document.results["reversal-error"].mean], [1, 0], 1e-10);
    expect(document.warnings.join()).toMatch(/drifts by 0.4/);
  });

  test("is propagated symplectically by the geometric integrators alone", () => {
    const { model } = resolveModel({ name: "shin-metiu" });
    const flows = new MeanFieldFlows(
      model,
      { classical: [0, 1], quantum: [2, 3], axes: [axis(-4, 4, 8), axis(-4, 4, 8)] },
      wasmBackend,
    );
    flows.position.set([0.5, 1.5]);
    const start = [
      0.5,
      1.5,
      ...new Eigenstates(flows.motion, 3).solve(flows.potential()).vectors[2].map((x) => Math.SQRT2 * x),
      -5,
      -3,
      ...Array(64).fill(0),
    ];
    const darboux = [
      [flows.position, 1],
      [flows.psi.re, Math.SQRT2],
      [flows.momentum, 1],
      [flows.psi.im, Math.SQRT2],
    ];
    const defect = (integrator) => {
      const stepFrom = (k, shift) => {
        const point = start.with(k, start[k] + shift);
        for (const [part, scale] of darboux) part.set(point.splice(0, part.length).map((x) => x / scale));
        meanFieldStep(flows, { integrator, weights: [1], electronicSteps: 10, couplingSteps: 2 }, 2);
        return darboux.flatMap(([part, scale]) => [...part].map((x) => x * scale));
      };
      const columns = start.map((_, k) => {
        const [ahead, behind] = [stepFrom(k, 1e-5), stepFrom(k, -1e-5)];
        return ahead.map((x, n) => (x - behind[n]) / 2e-5);
      });
      const form = (a, b) => a.slice(0, 66).reduce((sum, x, n) => sum + x * b[n + 66] - a[n + 66] * b[n], 0);
      return Math.hypot(
        ...columns.flatMap((a, m) => columns.map((b, n) => form(a, b) - (n === m + 66) + (m === n + 66))),
      );
    };
    for (const integrator of ["vtv", "tvt"]) expect(defect(integrator)).toBeLessThan(1e-8);
    for (const integrator of ["two-time-step", "three-time-step"]) expect(defect(integrator)).toBeGreaterThan(0.1);
  });
});

/** Two coupled oscillators, whose means follow Newton's equations. The normal modes have frequencies 1 and 2. */
const oscillators = (wavefunction, order, step) => ({
  model: { coordinates: { q: { mass: 1 }, R: { mass: 4 } }, potential: "(q + 2*R)^2/4 + (q - 2*R)^2" },
  initial: { position: [1, 0], width: [0.55, 1] },
  method: { name: "ehrenfest", order, wavefunction: { grid: { q: axis(-8, 8, 64) }, levels: 0, ...wavefunction } },
  time: { step, end: 2, every: 1 },
});
const EXACT = [(Math.cos(2) + Math.cos(4)) / 2, (Math.cos(2) - Math.cos(4)) / 4];

test.each([
  ["vtv", 2, 2],
  ["tvt", 2, 2],
  ["tvt", 4, 4],
  ["tvt", 6, 6],
  ["two-time-step", 2, 1],
  ["three-time-step", 2, 2],
])("%s at order %i tends to the exact motion of coupled oscillators at order %i", (integrator, order, wanted) => {
  const errorAt = (step) =>
    Math.hypot(
      ...final(solve(oscillators({ integrator, "electronic-steps": 10 }, order, step)), "position").map(
        (x, k) => x - EXACT[k],
      ),
    );
  const step = order > 2 ? 0.125 : 0.025;
  expectNear(Math.log2(errorAt(step) / errorAt(step / 2)), wanted, 0.2);
});

test("the density and the levels of an oscillator are the textbook ones", () => {
  const job = oscillators({ levels: 4, level: 0, density: true }, 2, 0.01);
  const { results } = solve(changed(job, { "initial.width": undefined }));
  const w = Math.sqrt(2.5);
  expectNear(
    results["level-energy"].mean[0],
    [0.5, 1.5, 2.5, 3.5].map((n) => n * w),
    1e-10,
  );
  expectNear(
    results.density.mean[0],
    results.density.axes[1].values.map((q) => Math.sqrt(w / Math.PI) * Math.exp(-w * q * q)),
    1e-9,
  );
});

test("observables are those of the oscillator's ground state, and take the classical coordinate where it is", () => {
  const job = oscillators({ level: 0 }, 2, 0.05);
  const observables = {
    qq: "q^2",
    pp: "p_q^2",
    flux: "R * p_R",
    energy: `p_q^2 / 2 + p_R^2 / 8 + ${job.model.potential}`,
  };
  const document = solve(changed(job, { initial: { position: [0, 0], momentum: [0, 1] }, observables }));
  const w = Math.sqrt(2.5);
  expectNear(document.results.observable.mean[0].slice(0, 2), [1 / (2 * w), w / 2], 1e-9);
  const flux = final(document, "position")[1] * final(document, "momentum")[1];
  expectNear(final(document, "observable").slice(2), [flux, final(document, "energy")], 1e-12);
});

test("a wave packet with electrons on its grid follows an electronic level that a heavy nucleus drags along", () => {
  const { results, warnings } = solve({
    model: { coordinates: { R: { mass: 10_000 }, q: { mass: 1 } }, potential: "(q - R)^2/2" },
    initial: { position: [0, 0], momentum: [10, 0], width: [0.3, 1] },
    method: {
      name: "wavepacket",
      grid: [axis(-2.5, 2.5, 48), axis(-9, 9, 40)],
      electrons: { coordinates: ["q"], level: 1 },
    },
    time: { step: 0.02, end: 20 },
  });
  expectNear(results["level-population"].mean, [0, 1, 0, 0, 1, 0], 1e-4);
  expectNear(results.position.mean[1][0], 0.02, 1e-5);
  expectNear(results.energy.mean[0], 1.5 + (100 + 1 / 0.36 + 1.5) / 20_000, 1e-8);
  expect(warnings).toEqual([]);
});

test("pausing changes no bit, in the job's own run and in those it is compared with", () => {
  const job = resolveJob(oscillators({ levels: 2, "compare-steps": [0.05], reversibility: true }, 4, 0.1));
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test.each([
  [{ "method.wavefunction.grid.z": axis(-1, 1, 8) }, /grid.z is not a coordinate/],
  [{ "method.wavefunction.grid.x.points": 1e7 }, /grid needs \d+ GB/],
  [{ observables: { o: "x * p_y" } }, /observables.o has a term in both x and p_y/],
  [{ "method.wavefunction.level": undefined }, /needs one start/],
  [{ "method.wavefunction.integrator": "two-time-step", "method.order": 4 }, /order has no meaning/],
  [{ "method.wavefunction.compare-steps": [0.3] }, /compare-steps.0 must divide time.end/],
])("%j is refused", (settings, message) => {
  expect(() => resolveJob(shinMetiu(settings))).toThrow(message);
});
