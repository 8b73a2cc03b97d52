import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expectNear } from "../../../support/assertions.js";
import { expectWithinErrors, kappaOf, misfit } from "../../../support/rate-checks.js";
import {
  BETA,
  CURVED,
  integral,
  WELL,
  wellBath,
  wellJob,
  wellPotential,
  wellRate,
  wellWindows,
} from "../../../support/rate-jobs.js";
import { resolveJob } from "../../../support/resolve.js";
import { example, outcomeOf, solve } from "../../../support/solve.js";
import { changed } from "../../../support/validation-jobs.js";

const SHORT = { samples: 64, "method.chains": 8, "method.sampling.duration": 100_000 };
const KRAMERS = { "method.friction": 2 * WELL.frequency };

/** A job for `free-energy` with one short chain after another. */
const profileJob = (model, method) => ({
  temperature: "300 K",
  model,
  method: { name: "free-energy", variable: "x", chains: 8, sampling: { step: 20, duration: 200_000 }, ...method },
});

describe("the double well", () => {
  test("WHAM agrees with MBAR on the same samples, far within their error", () => {
    const [mbar, wham] = ["mbar", "wham"].map(
      (estimator) => solve(wellJob({ ...SHORT, "method.estimator": estimator })).results["log-surface-density"],
    );
    expectNear([wham.mean, wham.stderr], [mbar.mean, mbar.stderr], 0.01);
    expect(wham.mean).not.toBe(mbar.mean);
  });

  test("the rate is the same from the other side, and through a surface off the top", () => {
    const document = solve(
      wellJob({
        ...KRAMERS,
        "method.chains": 8,
        "method.reactant": "above",
        "method.surface": -0.5,
        samples: 4000,
        "time.end": 9000,
      }),
    );
    expect(document.results["rate-tst"].mean).toBeGreaterThan(2.5 * wellRate());
    expectWithinErrors(document, "rate", 0.411 * wellRate());
    expectNear(misfit(document, wellPotential), 0, 2);
  });

  test("a barrier of 50 kT converges, and its maximum is found", () => {
    const barrier = 5 * WELL.barrier;
    const settings = {
      "model.parameters.barrier": barrier,
      "method.windows": wellWindows(51, 0.25),
      "method.surface": "maximum",
      "time.step": 8,
    };
    const document = solve(wellJob({ ...SHORT, ...settings, "method.sampling.duration": 50_000 }));
    expectNear(document.results.surface.mean, 0, 0.03);
    expectWithinErrors(
      document,
      "log-surface-density",
      Math.log(wellRate(barrier) * Math.sqrt(2 * Math.PI * BETA * WELL.mass)),
    );
    expect(document.results["log-surface-density"].stderr).toBeLessThan(0.25);
  });

  test.each([
    [1, 0.792],
    [3, 0.451],
  ])("a bath with a friction of %i barrier frequencies gives the recrossing of Grote and Hynes", (ratio, kappa) => {
    const document = solve(wellJob({ ...SHORT, ...wellBath(ratio), samples: 10_000 }));
    expectNear(kappaOf(document), kappa, 0.025);
    expectWithinErrors(document, "rate-tst", wellRate());
  });

  test("a curved surface changes both factors of the rate and not their product", () => {
    const document = solve(wellJob({ ...CURVED, "method.chains": 8 }));
    // Without the weight that RATTLE needs, this would be 1.846.
    expectNear(document.results["mean-gradient"].mean * Math.sqrt(WELL.mass), 1.5625, 0.047);
    expectWithinErrors(document, "rate-tst", 1.632 * wellRate());
    expectNear(kappaOf(document), 0.251, 0.025);
    expectWithinErrors(document, "rate", 0.411 * wellRate());
  });
});

describe("free energies", () => {
  const TWO = {
    coordinates: { x: { mass: 1836 }, y: { mass: 1836 } },
    potential: "0.005 * (x^2 - 1)^2 + 0.005 * (y - x/2)^2",
  };
  const ROW = { from: -1.5, to: 1.5, count: 11, spring: 0.04 };

  test.each(["mbar", "wham"])("windows in two variables give the whole surface by %s", (estimator) => {
    const document = solve(changed(example("free-energy"), { "method.estimator": estimator, "method.bins": 5 }));
    expectNear(
      misfit(document, (x, y) => 0.005 * (x * x - 1) ** 2 + 0.005 * (y - x / 2) ** 2),
      0,
      1.5,
    );
  });

  test("samples are reweighted to other observables and to another potential", () => {
    const document = solve(
      profileJob(TWO, { windows: [ROW], observables: { x: "x", yy: "y^2" }, "added-potential": "0.001 * x" }),
    );
    const potential = (x) => 0.005 * (x * x - 1) ** 2 + 0.001 * x;
    const average = (f) =>
      integral((x) => f(x) * Math.exp(-BETA * potential(x)), -3, 3) /
      integral((x) => Math.exp(-BETA * potential(x)), -3, 3);
    const { mean, stderr } = document.results.observable;
    expectNear(
      mean[0],
      average((x) => x),
      3 * stderr[0],
    );
    expectNear(mean[1], average((x) => (x * x) / 4) + 1 / (0.01 * BETA), 3 * stderr[1]);
    expectNear(misfit(document, potential), 0, 2);
  });

  test("rings of different lengths have the variances of their own discretised oscillators", () => {
    const [mass, w] = [100, 0.005];
    const model = {
      coordinates: { x: { mass }, y: { mass }, z: { mass } },
      potential: `${(mass * w * w) / 2} * (x^2 + y^2 + z^2)`,
    };
    const observables = { x: "mean(x^2)", y: "mean(y^2)", z: "mean(z^2)" };
    const sampling = { step: 40, duration: 2e6, metropolis: true, redraw: 320 };
    const method = {
      beads: { y: 2, z: 8 },
      windows: [{ centres: [0], spring: 0 }],
      profile: [{ from: -1, to: 1, points: 3 }],
      observables,
      sampling,
    };
    const { mean, stderr } = solve(profileJob(model, method)).results.observable;
    for (const [k, beads] of [1, 2, 8].entries()) {
      const modes = Array.from(
        { length: beads },
        (_, n) => 1 / (BETA * mass * (w * w + (((2 * beads) / BETA) * Math.sin((Math.PI * n) / beads)) ** 2)),
      );
      expectNear(
        mean[k],
        modes.reduce((a, b) => a + b),
        3 * stderr[k],
      );
      expect(stderr[k] / mean[k]).toBeLessThan(0.015);
    }
  });

  test("a model of two states is sampled on its lower adiabat, with a bath on the states", () => {
    const bath = {
      operator: [
        [1, 0],
        [0, 1],
      ],
      frequencies: [0.001, 0.003],
      couplings: [1e-5, 4e-5],
    };
    const model = {
      coordinates: { x: { mass: 1836 } },
      common: "0.005 * x^2",
      potential: [
        ["0.01 * x", 0.002],
        [0.002, "-0.01 * x"],
      ],
      baths: [bath],
    };
    const document = solve(profileJob(model, { windows: [{ ...ROW, count: 17, spring: 0.1 }] }));
    expectNear(
      misfit(document, (x) => 0.005 * x * x - Math.hypot(0.01 * x, 0.002)),
      0,
      2,
    );
  });

  test("chains that a hidden barrier keeps apart are reported", () => {
    const model = { ...TWO, potential: "0.005 * x^2 + 0.03 * (y^2 - 1)^2 + 0.01 * x * y" };
    expect(solve(profileJob(model, { windows: [{ ...ROW, count: 9 }], chains: 16 })).warnings.join()).toMatch(
      /chains of windows .* disagree .* slow hidden variable/,
    );
  });

  test("chains too short to settle are reported", () => {
    const sampling = { step: 1, "burn-in": 0, redraw: 4, duration: 2000 };
    expect(
      solve(profileJob(TWO, { windows: [{ from: 1.4, to: 1.5, count: 2, spring: 0.01 }], sampling })).warnings.join(),
    ).toMatch(/has not converged/);
  });
});

describe("verdicts", () => {
  test("windows that barely overlap are named, with a centre to add", () => {
    const document = solve(
      wellJob({ ...SHORT, "method.sampling.duration": 400_000, "method.windows": wellWindows(11, 0.04) }),
    );
    expectNear(document.results["least-overlap"].mean, 0.031, 0.01);
    const stiffer = solve(wellJob({ ...SHORT, "method.windows": wellWindows(15, 0.14) }));
    expect(stiffer.warnings[0]).toMatch(/^Windows \d+ \(centre .*\) and \d+ .* barely overlap .* Add a window near/);
  });

  test.each([
    [{ "method.windows": wellWindows(11, 0.2) }, /do not overlap .* there is no rate/],
    [
      {
        "method.windows": [
          { from: -2.8, to: -0.84, count: 8, spring: 0.04 },
          { from: 0.84, to: 2.8, count: 8, spring: 0.04 },
        ],
      },
      "Windows 7 (centre -0.84) and 8 (centre 0.84) do not overlap (0), so there is no rate. Add a window near 0.",
    ],
    [{ "method.iterations": 1 }, /did not converge in 1 iterations, so there is no rate/],
    [
      { "method.windows": [{ from: -2.8, to: -1.4, count: 6, spring: 0.04 }] },
      /Too few samples lie near the surface at 0/,
    ],
    [
      { "method.windows": [{ from: -2.8, to: -1, count: 7, spring: 0.04 }], "method.surface": "maximum" },
      /no maximum between two wells/,
    ],
    [{ "method.sampling.step": 1000 }, /A chain of window 0 .* stopped being finite/],
  ])("%j gives no rate", (settings, message) => {
    expect(() => solve(wellJob({ ...SHORT, ...settings }))).toThrow(message);
  });

  test("a bound well with no friction has no plateau, and windows that stop short of the reactant are noticed", () => {
    const { warnings } = solve(
      wellJob({ ...SHORT, samples: 2000, "method.windows": [{ from: -1.12, to: 0.28, count: 6, spring: 0.04 }] }),
    );
    expect(warnings.join()).toMatch(/no plateau/);
    expect(warnings.join()).toMatch(/windows end before the reactant's well/);
  });

  test.each([
    [{ "method.variable": "y" }, /method.variable uses the unknown name "y"/],
    [{ "method.variable": "2 * x0" }, /depends on no coordinate/],
    [{ "method.variable": "mean(mean(x))" }, /inside mean/],
    [{ "method.beads": { z: 4 } }, /method.beads.z is not a coordinate/],
    [{ ...wellBath(1), "time.step": 1000, "time.every": 1000 }, /is unstable for the fastest mode of the bath/],
    [{ "method.beads": 6, "method.bath-beads": 4, ...wellBath(1) }, /divide the next larger/],
    [{ "method.windows.0.centres": [0] }, /needs its centres in one form/],
    [{ "method.windows.0.spring": [1, 2] }, /has 2 values for 21 centres/],
    [{ "method.windows.0.second": { centres: [0], spring: 1 } }, /needs method.second-variable/],
    [{ "method.surface": -3 }, /has no window below it/],
    [{ "method.kink": { coordinate: "x", from: -2, to: 2 } }, /has one bead/],
    [{ temperature: undefined }, /temperature is missing/],
    [{ model: { name: "electron-in-water" }, "method.variable": "gap" }, /depends on the water/],
    [{ model: { name: "electron-in-water" }, method: { name: "fssh" } }, /cannot treat explicit water/],
  ])("%j is refused", (settings, message) => {
    expect(() => resolveJob(wellJob(settings))).toThrow(message);
  });
});

test("pausing anywhere changes no bit, whatever the number of chains and pairs", () => {
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 11 }), fc.integer({ min: 40, max: 700 }), (chains, samples) => {
      const sampling = { duration: 20_000, "burn-in": 2000, every: 200, records: 30 };
      const job = resolveJob(
        wellJob({
          ...CURVED,
          samples,
          "method.chains": chains,
          "method.beads": 2,
          "method.sampling": sampling,
          "time.end": 600,
        }),
      );
      expect(outcomeOf(job, { pause: true })).toEqual(outcomeOf(job));
    }),
    { numRuns: 2 },
  );
});
