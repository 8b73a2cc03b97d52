import {
  HUNDRED_SEEDS,
  labelled,
  spinBoson,
  spreadOverError,
  valueAt,
  within,
  withinErrors,
} from "../../support/comparisons.js";

/**
 * Each order is a value and its error, from an independent code. The lists stop where the noise of the two codes
 * would hide an order. The higher orders count in the totals, and the quick tests compare them with an analytic series.
 */
const orderRows = (document, orders) =>
  orders.map(([value, theirs], n) =>
    withinErrors(valueAt(document, "observable-by-order", 2, n, 0), value, { margin: 0.003, theirs }),
  );

export const checks = [
  {
    name: "three operators from one point, against a nested Gauss rule",
    async rows(run) {
      const rows = [];
      for (const [operator, orders] of [
        ["jump", [-0.2085, 1.2273, 0.2989, -0.6144]],
        ["difference", [-0.2085, 1.2353, 0.3031, -0.6326]],
        ["second-order-jump", [-0.2085, 1.2362, 0.3015, -0.6315]],
      ]) {
        const document = await run("series-point", { "method.operator": operator, "method.time-points": 256 });
        const values = orders.map((value, n) =>
          withinErrors(valueAt(document, "observable-by-order", 1, n, 0), value, { margin: 1e-3 }),
        );
        rows.push(...labelled(operator, values));
      }
      return rows;
    },
  },
  {
    name: "moderate coupling, with jumps",
    async rows(run) {
      const document = await run("series-spin-boson", spinBoson({ beta: 3, xi: 0.1, omega: 1 / 3 }));
      return [
        ...orderRows(document, [
          [0.0253, 6e-4],
          [0.169, 0.002],
          [0.109, 0.004],
        ]),
        withinErrors(valueAt(document, "observable", 2, 0), 0.277, { margin: 0.003 }),
      ];
    },
  },
  {
    name: "a biased spin, where differences have none of the jump's bias",
    async rows(run) {
      const document = await run("series-spin-boson", {
        ...spinBoson({ beta: 5, xi: 0.4, omega: 1, epsilon: 1 }),
        "method.operator": "difference",
        "method.time-points": 1,
        "method.sample-shares": [8, 8, 4, 2, 1],
      });
      return [
        ...orderRows(document, [
          [0.656, 0.001],
          [-0.162, 0.001],
          [-0.215, 0.003],
          [0.02, 0.004],
        ]),
        within(valueAt(document, "observable", 2, 0), 0.31, 0.025),
      ];
    },
  },
  {
    name: "weak coupling, against the exact spin",
    async rows(run) {
      const document = await run("series-spin-boson", { time: { step: 0.05, end: 4, every: 1 } });
      return [0.7874, 0.2542, -0.348, -0.7508].map((sz, k) =>
        withinErrors(valueAt(document, "observable", k + 1, 0), sz, { margin: 0.01 }),
      );
    },
  },
  {
    name: "the error matches the spread of 100 seeds",
    async rows(run) {
      const document = await run("series-spin-boson", { samples: 200, "method.order": 2, scan: HUNDRED_SEEDS });
      return [spreadOverError(document, "observable", 0), spreadOverError(document, "observable-by-order", 2, 0)];
    },
  },
  {
    name: "the printed mean energy of the weakly damped spin",
    async rows(run) {
      const document = await run("series-spin-boson", { "method.order": 0, "time.end": 0.05, samples: 400_000 });
      const unlike = "The printed number is a normalising constant in a caption. The analytic energy is 33.767.";
      return [{ ...withinErrors(valueAt(document, "energy", 0), 33.654133), unlike }];
    },
  },
];
