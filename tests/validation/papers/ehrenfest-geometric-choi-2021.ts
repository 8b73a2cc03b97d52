/** The other checks of this paper are in tests/core/methods/ehrenfest.test.ts and ehrenfest-grid.test.ts. */
import { referenceRows } from "../../support/paper-models.js";

/** The last row of a reference curve, against the results that `columns` names for it. */
const atTheEnd = (reference, results, columns, tolerance) =>
  Object.entries(columns).map(([column, [name, k]]) => ({
    what: `${name} ${k}`,
    expected: referenceRows(reference).at(-1)[column],
    measured: results[name].mean.at(-1)[k],
    tolerance,
  }));
const SHARED = {
  Q1: ["position", 0],
  Q2: ["position", 1],
  pop1: ["level-population", 1],
  pop2: ["level-population", 2],
};

export const checks = [
  {
    name: "two and three time steps",
    async rows(run) {
      const { results } = await run("shin-metiu-long-steps");
      const [distance, reversal] = [results.distance.mean.flat(), results["reversal-error"].mean];
      return [
        ["three-time-step, distance", 0.0912, distance[0]],
        ["two-time-step, distance", 0.374, distance[1]],
        ["vtv, distance", 1.441, distance[2]],
        ["three-time-step, reversal", 0, reversal[0]],
        ["two-time-step, reversal", 5.29, reversal[1]],
      ].map(([what, expected, measured]) => ({ what, expected, measured, tolerance: 0.02 * expected || 1e-9 }));
    },
  },
  {
    name: "the converged trajectory",
    async rows(run) {
      const { results } = await run("shin-metiu-ehrenfest");
      return [
        ...atTheEnd("shin-metiu-ehrenfest", results, { ...SHARED, P1: ["momentum", 0], P2: ["momentum", 1] }, 2e-5),
        { what: "energy drift", expected: 0, measured: results["largest-energy-drift"].mean, tolerance: 1e-8 },
      ];
    },
  },
  {
    name: "quantum dynamics in four dimensions",
    rows: async (run) => atTheEnd("shin-metiu-quantum", (await run("shin-metiu-quantum")).results, SHARED, 0.005),
  },
];
