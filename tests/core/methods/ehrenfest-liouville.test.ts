import { describe, expect, test } from "vitest";
import { expectNear } from "../../support/assertions.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { expectNearInShare } from "../../support/shares.js";
import { example, final, outcomeOf, solve } from "../../support/solve.js";
import { axis, changed, validationJob } from "../../support/validation-jobs.js";

const first = (settings = {}) => changed(example("ehrenfest-liouville"), settings);
const second = (settings) =>
  validationJob("ehrenfest-liouville-2", {
    scan: undefined,
    "method.hbar": 1 / 64,
    "method.quantum.grid.points": 1024,
    "method.courant-limit": 2,
    ...settings,
  });
const moments = (document) => [
  ...final(document, "position"),
  final(document, "squared-position")[1],
  final(document, "momentum")[1],
  final(document, "squared-momentum")[1],
];

describe("Example 6.1", () => {
  test("differs between a step of 0.01 and one of hbar/10 as in the paper's Table 1", () => {
    const { results } = solve(validationJob("ehrenfest-liouville-1", { scan: undefined }));
    expectNear(results["relative-difference"].mean[0][2], 1.645e-3, 1e-5);
  });

  test("has the moments and the profiles of an independent code, keeps both masses, and stays positive", () => {
    const document = solve(first({ "method.density": true }));
    const { results } = document;
    expectNear(moments(document), [-0.04414646, 0.00599822, 0.2029889, 0.02385532, 0.15615658], 1e-7);
    expectNear(results.mass.mean, Array(6).fill([Math.sqrt(Math.PI / 50), 1]), 1e-12);
    expect(Math.min(...results["least-cell-mass"].mean)).toBeGreaterThanOrEqual(0);
    for (const { x, rho, current } of referenceRows("ehrenfest-liouville-profiles")) {
      const k = Math.round(((x + Math.PI) * 4096) / (2 * Math.PI));
      expectNear([results.density.mean[k], results.current.mean[k]], [rho, current], 1e-7);
    }
    const kinetic = (results["kinetic-density"].mean.reduce((a, b) => a + b) * 2 * Math.PI) / 4096;
    expectNear(kinetic, final(document, "squared-momentum")[0] / 2, 1e-12);
    expect(document.warnings).toEqual([]);
  });

  const normalised = { "method.quantum.normalise": true, "method.courant-limit": 2 };

  test("with a normalised wave function has its moments too, and a Courant number above 1", () => {
    const document = solve(first(normalised));
    expectNear(moments(document), [-0.17648437, 0.02359226, 0.17545345, 0.09233686, 0.18437421], 1e-7);
    expect(document.warnings.join()).toMatch(/Courant number of the step 0.01 is 1.6/);
  });

  test("is then stopped when the instability reaches the density", () => {
    expect(() => solve(first({ ...normalised, "time.end": 6 }))).toThrow(
      /At t = [34][.\d]*, with a step of 0.01, the classical density turned negative/,
    );
  });
});

describe("Example 6.2", () => {
  test.each([
    [1, [1.135e-3, 1.571e-3, 5.7e-4, 7.77e-4, 2.85e-4, 3.87e-4]],
    [2, [2.49e-5, 2.93e-5, 6.23e-6, 7.28e-6, 1.56e-6, 1.8e-6]],
  ])("converges at order %i", (order, wanted) => {
    const differences = [64, 128, 256].flatMap((steps) =>
      solve(second({ "method.order": order, "time.step": 0.4 / steps, "method.compare-steps": [0.8 / steps] })).results[
        "relative-difference"
      ].mean[0].slice(1),
    );
    expectNearInShare(differences, wanted, 0.02);
  });

  test("with a coupling that is no short sum of products has the moments of an independent code", () => {
    const job = second({
      "model.potential": "2 * exp(-(x - y)^2)",
      "method.quantum.normalise": true,
      "time.step": 0.01,
      "method.compare-steps": [],
    });
    expectNear(moments(solve(job)), [0.29261753, -0.00288061, 0.27188909, -0.06517893, 0.40773319], 1e-7);
  });
});

const oscillators = {
  model: { coordinates: { R: { mass: 4 }, q: { mass: 1 } }, potential: "(q + 2*R)^2/4 + (q - 2*R)^2" },
  initial: { position: [0, 1], momentum: [0, 1], width: [0.25, 0.4] },
  method: {
    name: "ehrenfest-liouville",
    hbar: 0.5,
    quantum: { coordinate: "q", grid: axis(-5, 5, 64) },
    classical: { grid: axis(-4, 4, 48), "momentum-grid": axis(-16, 16, 48) },
  },
  time: { step: 0.005, end: 1 },
};

test("Gaussians with unequal masses move as coupled oscillators do, since upwind differences keep the means exact", () => {
  const [slow, fast] = [Math.cos(1) + Math.sin(1), Math.cos(2) + Math.sin(2) / 2];
  const document = solve(oscillators);
  expectNear(final(document, "position"), [(slow - fast) / 4, (slow + fast) / 2], 2e-5);
  expectNear(document.results["squared-momentum"].mean[0], [1, 1 + (0.5 / 0.8) ** 2], 1e-8);
});

test("observables are means over both densities, whatever the mass of the wave function", () => {
  const energy = `p_R^2 / 8 + p_q^2 / 2 + ${oscillators.model.potential}`;
  const observables = { qq: "q^2", pp: "p_q^2", Rp: "R * p_q", flux: "R * p_R", energy };
  const job = changed(oscillators, { "time.end": 0.2, observables });
  const document = solve(job);
  const [start, end] = document.results.observable.mean;
  expectNear(start.slice(0, 4), [1 + 0.4 ** 2, 1 + (0.5 / 0.8) ** 2, 0, 0], 1e-8);
  expectNear(
    [end[2], end[4]],
    [final(document, "position")[0] * final(document, "momentum")[1], final(document, "energy")],
    1e-10,
  );
  const unnormalised = solve(changed(job, { "method.quantum.normalise": false, "time.end": 0.005 }));
  expectNear(unnormalised.results.observable.mean[0], start, 1e-12);
});

test("pausing changes no bit", () => {
  const job = resolveJob(changed(oscillators, { "time.end": 0.1, "method.compare-steps": [0.0025] }));
  expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
});

test.each([
  [{ "time.step": 0.05 }, /time.step is unstable on this grid/],
  [{ "method.compare-steps": [0.05] }, /compare-steps.0 is unstable on this grid/],
  [{ "method.quantum.grid.points": 1e8 }, /method needs 253 GB/],
  [{ "method.quantum.action": "sin(z)" }, /action uses the unknown name "z"/],
  [{ "method.quantum.amplitude": undefined }, /amplitude is missing. Give a formula, or initial.width/],
  [{ "method.classical.density": "y" }, /density must be finite and not negative/],
  [{ observables: { o: "x * p_x" } }, /observables.o has a term in both x and p_x/],
  [{ "model.potential": "log(x)" }, /not finite at every point/],
])("%j is refused before the run", (settings, message) => {
  expect(() => resolveJob(first(settings))).toThrow(message);
});
