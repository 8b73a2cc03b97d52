import { expect, test } from "vitest";
import { parseQuantity } from "../../../../core/job/units.js";
import { sliceMatrix, sliceOf } from "../../../../core/methods/path-integral/slices.js";
import { potentialAt } from "../../../../core/models/potential/potential.js";
import { expectNear } from "../../../support/assertions.js";
import { valueAt, withinErrors } from "../../../support/comparisons.js";
import { compiled } from "../../../support/kernels.js";
import { expectRows, expectWeightedStart } from "../../../support/path-integral-checks.js";
import { fixedStart, pcetJob } from "../../../support/path-integral-jobs.js";
import { resolveJob } from "../../../support/resolve.js";
import { final, solve } from "../../../support/solve.js";

test("the symmetric slice matrix and the bath of model I", () => {
  const { model } = resolveJob(pcetJob("pcet-1", {}));
  const tau = 1 / parseQuantity("300 K") / 10;
  const [row] = compiled(2, (position) => sliceMatrixAt(position))([0, 0]);
  function sliceMatrixAt(position) {
    const { action, parts } = sliceOf(potentialAt(model, position).matrix, tau);
    return [action, ...sliceMatrix(parts, "symmetric")[0]];
  }
  expectNear(
    row.slice(1).map((element) => element * Math.exp(-row[0])),
    [1.539656, -0.010253, -0.264241, -0.029171],
    1e-6,
  );
  // The paper's couplings have the other sign, which only mirrors the modes. Ours are for unit mass.
  const [{ frequencies, couplings }] = model.baths;
  expectNear([frequencies[0], -couplings[0] * Math.sqrt(22_000)], [1.182236e-3, -2.228534e-3], 1e-9);
});

test.each([
  ["adaptive", "1 fs"],
  ["adams-bashforth-moulton", "0.01 fs"],
])("twenty femtoseconds of model I by %s steps", (integrator, step) => {
  const start = fixedStart(10, 4, { position: 0.05, momentum: 10 });
  const document = solve(
    pcetJob("pcet-1", { integrator, tolerance: 1e-8, "fixed-start": start }, { time: { step, end: "20 fs" } }),
  );
  const [first, last] = document.results["traced-theta"].mean;
  expectNear([first / -52825.35, last / -56315.32], [1, 1], 1e-4);
  expectNear(final(document, "traced-position"), [0.021892], 1e-4);
  expectNear(final(document, "traced-population"), [0.570541, 0.113564, -0.017148, 0.333044], 1e-4);
  expectNear(document.results["traced-reduced-energy"].mean, [33.955677, 33.955677], 1e-4);
});

test("the weighted start of pcet-1 holds the surface, and has the reference populations without the sign", () => {
  expectWeightedStart("pcet-1", [0.486, 0.014, 0.014, 0.486]);
});

/** One state, with no force on the centroid of s but that of a bath. */
const free = (method, baths, time) => ({
  seed: 1,
  samples: 64,
  beta: 2,
  model: { coordinates: { y: { mass: 1 }, s: { mass: 3 } }, common: "y^2 / 2", potential: 0, baths },
  method: { name: "mean-field-rpmd", beads: 3, trajectories: 40, "sweeps-between": 3, "burn-in": 30, ...method },
  time,
});

test("the sides of a surface are spliced with the reactants at negative times, and its bath starts relaxed to it", () => {
  const bath = { coordinate: "s", frequencies: [2], couplings: [3] };
  const document = solve(free({ surface: { coordinate: "s", at: 5 } }, [bath], { step: 0.1, end: 2, every: 1 }));
  expect(document.results["spliced-share"].axes[0].values).toEqual([-2, -1, 0, 1, 2]);
  // s - 5 is Gaussian. It has a part that moves freely with the whole mass, and one that swings against the mode.
  const [dressing, stiffness] = [9 / 16, 9 / 4];
  const [mass, frequency] = [3 + dressing, Math.sqrt(stiffness * (1 / 3 + 1 / dressing))];
  const spread = (t) => {
    const swing =
      (dressing / mass) ** 2 *
      ((1 - Math.cos(frequency * t)) ** 2 / stiffness +
        (1 / 3 + 1 / dressing) * (Math.sin(frequency * t) / frequency) ** 2);
    return Math.sqrt((t ** 2 / mass + swing) / 2);
  };
  const rows = [-2, -1, 1, 2].flatMap((t) => {
    const [{ mean, stderr }, shares] = [document.results["spliced-position"], document.results["spliced-share"]];
    const position = { what: `s at ${t}`, measured: mean[t + 2][1], error: stderr[t + 2][1] };
    const share = { what: `share at ${t}`, measured: shares.mean[t + 2], error: shares.stderr[t + 2] };
    const expected = 5 + Math.sign(t) * Math.sqrt(2 / Math.PI) * spread(t);
    return [withinErrors(position, expected, { sigmas: 4 }), withinErrors(share, 0.5, { sigmas: 4 })];
  });
  expectRows([...rows, withinErrors(valueAt(document, "position", 0, 1), 5, { margin: 1e-12 })]);
  expect(Math.max(...rows.map(({ error }) => error))).toBeLessThan(0.02);
});

test("the plain start leaves Theta out, and gives medians", () => {
  // With one bead and no coupling, Gamma_nn is (2 P_n + 1/2) exp(-beta V_n) whatever the phases.
  const written = (ensemble) => ({
    seed: 1,
    samples: 32,
    beta: 1,
    model: {
      coordinates: { s: { mass: 1 }, y: { mass: 1 } },
      common: "y^2 / 2",
      potential: [
        ["y", 0],
        [0, "y + 1"],
      ],
    },
    method: { name: "mv-rpmd", beads: 1, trajectories: 30, surface: { at: 0, populations: [0.25, 0.75], ensemble } },
    time: { step: 0.1, end: 0.1 },
  });
  const [plain, weighted] = ["plain", "weighted"].map((ensemble) => solve(written(ensemble)));
  const first = 1 / (1 + 2 / Math.E);
  expectNear(plain.results["biased-spliced-median-population"].mean, Array(3).fill([first, 1 - first]), 0.01);
  expect(weighted.results["biased-spliced-median-population"]).toBeUndefined();
  // Theta holds exp(-y), which moves the centre of y to -1.
  expectRows(
    [plain, weighted].map((document, k) => withinErrors(valueAt(document, "position", 0, 1), -k, { sigmas: 4 })),
  );
});
