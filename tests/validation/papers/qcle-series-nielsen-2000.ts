import { HUNDRED_SEEDS, labelled, spreadOverError, valueAt, within, withinErrors } from "../../support/comparisons.js";
import { referenceRows } from "../../support/paper-models.js";

const AT_TIME_4 = [0.020651, 0.000303, 0.000437, -0.000021];
const HYBRID = { "method.times": "nested", "method.sequences": "weighted", "method.time-points": 1 };

function seriesRows(document, t, orders, sum, margin) {
  const total = valueAt(document, "adiabatic-density", t, 0);
  return [
    ...orders.map((value, n) =>
      withinErrors(valueAt(document, "adiabatic-density-by-order", t, n, 0), value, { margin }),
    ),
    withinErrors(total, sum, { margin }),
    { what: "error of the total", measured: total.error, expected: 0, tolerance: 2e-5 },
  ];
}

const curve = (coupling) => referenceRows("coupled-oscillator").filter(({ gamma0 }) => gamma0 === coupling);

export const checks = [
  {
    name: "the density at t = 4, with differences and with jumps",
    async rows(run) {
      const exact = await run("series-density");
      const jumps = await run("series-density", { "method.operator": "jump", "method.time-points": 1024 });
      return [
        ...seriesRows(exact, 4, AT_TIME_4, 0.021371, 1e-5),
        ...labelled("jumps", seriesRows(jumps, 4, [0.020653, 0.000146, 0.000193], 0.020996, 1e-5)),
      ];
    },
  },
  {
    name: "the density at t = 8, with differences and with jumps",
    async rows(run) {
      const settings = { "time.end": 8, "method.time-points": 1024 };
      const exact = await run("series-density", settings);
      const jumps = await run("series-density", { ...settings, "method.operator": "jump" });
      return [
        ...seriesRows(exact, 8, [0.021537, -0.000054, 0.001155, -0.000003], 0.022634, 2e-5),
        ...labelled("jumps", seriesRows(jumps, 8, [], 0.02204, 5e-5)),
      ];
    },
  },
  {
    name: "the paper's own sampling of times and sides",
    rows: async (run) =>
      seriesRows(await run("series-density", { ...HYBRID, samples: 100_000 }), 4, AT_TIME_4, 0.021371, 1e-5),
  },
  {
    name: "the grid at weak coupling",
    async rows(run) {
      const document = await run("oscillator-grid");
      return curve(0.05).flatMap(({ t, rho11, pop1 }) => [
        within(valueAt(document, "adiabatic-density", t, 0), rho11, 3e-5),
        within(valueAt(document, "diabatic-population", t, 0), pop1, 5e-4),
      ]);
    },
  },
  {
    name: "the grid at strong coupling",
    async rows(run) {
      const axis = { from: -12, to: 12, points: 192 };
      const document = await run("oscillator-grid", {
        "model.parameters.coupling": 0.3,
        "method.grid": [axis],
        "method.momentum-grid": [axis],
        time: { step: 0.0125, end: 4, every: 0.5 },
      });
      return curve(0.3)
        .filter(({ t }) => t <= 4)
        .map(({ t, rho11 }) => within(valueAt(document, "adiabatic-density", t, 0), rho11, 5e-5));
    },
  },
  {
    name: "the error matches the spread of 100 seeds",
    async rows(run) {
      const settings = { "method.order": 2, "time.step": 0.1, scan: HUNDRED_SEEDS };
      const shifted = await run("series-density", { ...settings, "method.time-points": 32 });
      const hybrid = await run("series-density", { ...settings, ...HYBRID, samples: 1000 });
      return [
        ...labelled("shifted sequence", [spreadOverError(shifted, "adiabatic-density", 0)]),
        ...labelled("hybrid", [spreadOverError(hybrid, "adiabatic-density", 0)]),
      ];
    },
  },
];
