import { expect, test } from "vitest";
import { squaredPrefactor } from "../../../core/dynamics/mapping/herman-kluk.js";
import { symplecticError } from "../../../core/dynamics/mapping/monodromy.js";
import { squareMatrix } from "../../../core/kernel/algebra.js";
import { Complex } from "../../../core/kernel/complex.js";
import { determinant } from "../../../core/kernel/complex-algebra.js";
import { index, real } from "../../../core/kernel/values.js";
import { bundleDynamics } from "../../../core/methods/semiclassical/dynamics.js";
import { HERMAN_KLUK } from "../../../core/methods/semiclassical/herman-kluk.js";
import { integrand } from "../../../core/methods/semiclassical/pairs.js";
import { filterCorrection, squeezing } from "../../../core/methods/semiclassical/prefactor.js";
import { problemOf } from "../../../core/methods/semiclassical/problem.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";
import { expectWithinErrors, ivrJob as job } from "../../support/mapping-checks.js";
import { referenceRows } from "../../support/paper-models.js";
import { resolveJob } from "../../support/resolve.js";
import { outcomeOf, solve } from "../../support/solve.js";

const parts = (...values) => values.flatMap(({ re, im }) => [re, im]);
const expectRelative = (found, wanted, tolerance) => expectNear(found, wanted, tolerance * Math.hypot(...wanted));

const ROWS = referenceRows("mqc-ivr-pair");
const reference = (model, quantity, length) =>
  Object.values(ROWS.find((row) => row.model === model && row.quantity === quantity)).slice(2, 2 + length);
const FIRST = [-5.2, 1.2, 0.4, 20.1, -0.5, 0.7];
const secondOf = (model) => (model === "2b" ? [-4.6, 1.1, 0.4, 21, -0.2, 0.4] : [-4.9, 1, 0.6, 19.8, -0.3, 0.5]);

/** Runs 2000 steps from given points, and returns what `measure` makes of the end. */
function follow(model, filter, sampling, points, measure) {
  const changes = {
    model: { name: model === 1 ? "symmetric-crossing" : "asymmetric-crossing" },
    time: { step: 1.5, end: 3000 },
  };
  const problem = problemOf(resolveJob(job({ filter }, changes)));
  return compiled(6 * points.length, (inputs) => {
    const starts = points.map((_, k) => ({ q: inputs.slice(6 * k, 6 * k + 3), p: inputs.slice(6 * k + 3, 6 * k + 6) }));
    const draw = () => ({ points: starts, density: real(1) });
    const { start, advance, inspect } = bundleDynamics(problem, { ...sampling, draw }, []).build();
    return measure(inspect(advance(start(), index(2000))), problem);
  })(points.flat())[0];
}
const PAIR = { size: 2, squaredPrefactor };

test.each([1, 2])(
  "end points, actions, monodromy matrix and Herman-Kluk prefactors on model %i meet the reference",
  (model) => {
    const [first, second] = [FIRST, secondOf(model)].map((point) =>
      follow(model, 1, HERMAN_KLUK, [point], ({ paths: [{ end, action, monodromy }], prefactor }) => [
        ...end.q,
        ...end.p,
        action,
        ...parts(prefactor),
        symplecticError(monodromy),
        ...monodromy.flat(),
      ]),
    );
    expectNear(
      [first.slice(0, 6), second.slice(0, 6)],
      [reference(model, "z_t", 6), reference(model, "zprime_t", 6)],
      1e-10,
    );
    expectNear([first[6], second[6]], reference(model, "S_and_Sprime", 2), 1e-9);
    expectRelative(first.slice(7, 9), reference(model, "HK_prefactor", 2), 1e-7);
    expectRelative(second.slice(7, 9), reference(model, "HK_prefactor_prime", 2), 1e-7);
    expect(first[9]).toBeLessThan(1e-10);
    expectNear(
      first.slice(10),
      [1, 2, 3, 4, 5, 6].map((row) => reference(model, `M_row${row}`, 6)),
      1e-7,
    );
  },
);

test.each(ROWS.filter(({ quantity }) => quantity.startsWith("D_")))(
  "$quantity and its integrand on model $model meet the reference",
  ({ model, quantity }) => {
    const [nuclear, electronic] = quantity.match(/[\d.]+/g).map(Number);
    const found = follow(model, { nuclear, electronic }, PAIR, [FIRST, secondOf(model)], (seen, problem) => {
      const [own, partner] = seen.paths.map(({ monodromy }) => monodromy);
      const correction = filterCorrection(problem, squeezing(problem, own), squeezing(problem, partner));
      const unfiltered = squaredPrefactor({ ...problem, filter: [0, 0, 0] }, own, partner);
      const value = integrand(problem, seen).at(real(model === 1 ? 20.4 : 18));
      return parts(
        seen.prefactor,
        value,
        unfiltered.mul(correction).mul(correction),
        seen.prefactor.mul(seen.prefactor),
      );
    });
    expectRelative(found.slice(0, 2), reference(model, quantity, 2), 1e-7);
    expectRelative(found.slice(2, 4), reference(model, quantity.replace("D", "integrand"), 2), 1e-7);
    // The form that all-pairs uses, from the end points alone.
    expectRelative(found.slice(4, 6), found.slice(6, 8), 1e-9);
  },
);

test("the prefactor of a trajectory with itself is a real determinant, and that of a vanishing filter is C conj(C')", () => {
  const same = follow(
    2,
    { nuclear: 0.3, electronic: 2 },
    PAIR,
    [FIRST, FIRST],
    ({ prefactor, paths: [{ monodromy }] }) => {
      const [w, c] = [
        [0.25, 1, 1, 4, 1, 1],
        [0.3, 2, 2, 0.3, 2, 2],
      ];
      const element = (m, n) =>
        monodromy.reduce(
          (sum, row, k) => sum.add(row[m].mul(row[n]).mul(w[k] / 2)),
          real(m === n ? w[m] / 2 + c[m] : 0),
        );
      return parts(prefactor.mul(prefactor), determinant(squareMatrix(6, (m, n) => new Complex(element(m, n)))));
    },
  );
  expectRelative(same.slice(0, 2), same.slice(2), 1e-9);
  const [[a, b], [c, d]] = ["HK_prefactor", "HK_prefactor_prime"].map((quantity) => reference(2, quantity, 2));
  for (const filter of [1e-9, 0]) {
    expectRelative(
      follow(2, filter, PAIR, [FIRST, secondOf(2)], ({ prefactor }) => parts(prefactor)),
      [a * c + b * d, b * c - a * d],
      1e-7,
    );
  }
});

test("double Herman-Kluk is exact for one harmonic surface, over three quarters of a period", () => {
  const changes = {
    samples: 20_000,
    model: { coordinates: { x: { mass: 1 } }, potential: 0.4, common: "x^2 / 2" },
    initial: { position: [2], momentum: [0], width: [1] },
    time: { step: Math.PI / 100, end: 1.5 * Math.PI },
  };
  const { results } = solve(
    job({ estimator: "double-herman-kluk", "momentum-distribution": { from: -3, to: 7, points: 21 } }, changes),
  );
  const { mean, stderr } = results["momentum-distribution"];
  const exact = [1, 2, 3].map((p) => Math.exp(-((p - 2) ** 2) / 2) / Math.sqrt(2 * Math.PI));
  expectWithinErrors({ mean: [8, 10, 12].map((k) => mean[k]), stderr: [8, 10, 12].map((k) => stderr[k]) }, exact, 0.02);
  expectWithinErrors(results.norm, 1, 0.04);
});

test("at the start, pairs give the norm of the packet", () => {
  expectWithinErrors(
    solve(job({ filter: 1 }, { samples: 10_000, time: { step: 1e-6, end: 1e-6 } })).results.norm,
    1,
    0.02,
  );
});

test("the Husimi limit has one broad hump", () => {
  expectNear(
    solve(job({ estimator: "husimi" }, { samples: 20_000 })).results["momentum-distribution"].mean,
    [0.139, 0.175, 0.164],
    0.012,
  );
});

test("all-pairs leaves out rejected trajectories, counts them, and gives the same bits through pauses", () => {
  const options = { estimator: "all-pairs", filter: 0.1, "relative-energy-tolerance": 1e-8 };
  const resolved = resolveJob(job(options, { samples: 75, time: { step: 0.1, end: 600 } }));
  const outcome = outcomeOf(resolved);
  const rejected = outcome.results["failed-trajectories"].mean[3];
  expect(rejected).toBeGreaterThan(0);
  expect(rejected).toBeLessThan(70);
  expect(outcome.results["momentum-distribution"].mean.every(Number.isFinite)).toBe(true);
  expect(outcomeOf(resolved, { pause: true })).toEqual(outcome);
});

test("a step too long for the branch, and an adiabatic state that changes across the packet, earn warnings", () => {
  const initial = { state: { adiabatic: 0 }, position: [-1], momentum: [20], width: [1] };
  const { warnings } = solve(
    job({ estimator: "double-herman-kluk" }, { samples: 64, initial, time: { step: 100, end: 1000 } }),
  );
  expect(warnings.join()).toMatch(/takes the one at its centre.*wrong sign/);
});

test.each([
  [job({}, { model: { name: "spin-boson" }, initial: undefined }), /cannot treat a bath/],
  [job({}, { initial: { state: { diabatic: 0 }, position: [0] } }), /width is missing/],
  [job({ filter: { nuclear: [1, 2], electronic: 1 } }), /has 2 values for 1 coordinate/],
  [job({ filter: { nuclear: 0, electronic: 1 } }), /0 for only some/],
  [job({}, { observables: { o: "x * p_x" } }), /a term in both x and p_x/],
  [job({ filter: -1 }), /0 or more/],
  [job({ estimator: "all-pairs" }, { samples: 1e7 }), /has room for/],
  [job({ estimator: "double-herman-kluk" }, { samples: 1 }), /at least 2/],
])("a job that cannot run is refused with its cause (%#)", (written, message) => {
  expect(() => resolveJob(written)).toThrow(message);
});
