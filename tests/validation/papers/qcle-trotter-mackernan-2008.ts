import {
  HUNDRED_SEEDS,
  labelled,
  spinBoson,
  spreadOverError,
  valueAt,
  within,
  withinErrors,
} from "../../support/comparisons.js";
import { referenceRows } from "../../support/paper-models.js";

/** Named after the paper's figures. `trusted` is the time up to which the filtered result is close to the exact one. */
const SETS = {
  "1a": { beta: 12.5, xi: 0.09, omega: 0.4, centre: "relaxed", end: 20, trusted: 4 },
  "1b": { beta: 0.25, xi: 0.09, omega: 0.4, centre: "relaxed", end: 8, trusted: 4 },
  "2a": { beta: 3, xi: 0.1, omega: 1 / 3, centre: "origin", end: 12, trusted: 4 },
  "2b": { beta: 3, xi: 0.5, omega: 1 / 3, centre: "origin", end: 8, trusted: 1 },
  "3a": { beta: 1, xi: 0.13, omega: 0.4, centre: "relaxed", end: 12, trusted: 4 },
  "3b": {
    beta: 0.25,
    xi: 2,
    omega: 1.2,
    centre: "relaxed",
    end: 3,
    trusted: 3,
    slice: 0.125,
    step: 0.0625,
    every: 0.25,
  },
};

async function overSets(run, rowsOf) {
  const rows = [];
  for (const [name, set] of Object.entries(SETS)) {
    const { centre, end, slice = 0.5, step = 0.125, every = 1 } = set;
    const settings = {
      ...spinBoson(set),
      "initial.bath.centre": centre,
      "method.slice": slice,
      time: { step, end, every },
    };
    const curve = (file) => referenceRows(file).filter((row) => row.set === name && row.t > 0 && row.t % every === 0);
    rows.push(...labelled(name, rowsOf(await run("trotter-spin-boson", settings), curve, set)));
  }
  return rows;
}

export const checks = [
  {
    name: "unfiltered, against the exact spin and an independent code's weights",
    async rows(run) {
      const document = await run("trotter-spin-boson", { samples: 300_000, "method.filter": "none", "time.end": 4 });
      return [
        [0.789, 1.53],
        [0.277, 2.36],
        [-0.279, 3.67],
        [-0.633, 5.7],
      ].flatMap(([sz, weight], k) => [
        withinErrors(valueAt(document, "observable", k + 1, 0), sz, { margin: 0.02 }),
        within(valueAt(document, "mean-abs-weight", k + 1), weight, 0.02 * weight),
      ]);
    },
  },
  {
    name: "six filtered sets, against an independent code",
    rows: (run) =>
      overSets(run, (document, curve) =>
        curve("trotter-filtered").flatMap(({ t, sz, stderr, trace, mean_abs_weight: weight, filtered }) => [
          withinErrors(valueAt(document, "observable", t, 0), sz, { sigmas: 4, theirs: stderr }),
          withinErrors(valueAt(document, "trace", t), trace, { sigmas: 4, theirs: stderr }),
          within(valueAt(document, "mean-abs-weight", t), weight, 0.02 * weight),
          within(valueAt(document, "filtered-share", t), filtered, 0.015),
        ]),
      ),
  },
  {
    name: "six filtered sets at early times, against the exact spin",
    rows: (run) =>
      overSets(run, (document, curve, { trusted }) =>
        curve("trotter-exact")
          .filter(({ t }) => t <= trusted)
          .map(({ t, sz }) => withinErrors(valueAt(document, "observable", t, 0), sz, { margin: 0.04 })),
      ),
  },
  {
    name: "the error matches the spread of 100 seeds",
    async rows(run) {
      const settings = {
        samples: 4000,
        "model.parameters.modes": 10,
        "method.filter": "none",
        "time.end": 4,
        scan: HUNDRED_SEEDS,
      };
      const document = await run("trotter-spin-boson", settings);
      return [
        spreadOverError(document, "observable", 0),
        ...["mean-abs-weight", "effective-samples"].map((name) => spreadOverError(document, name)),
      ];
    },
  },
  {
    name: "the paper's agreement with the exact spin at long times",
    rows: (run) =>
      overSets(run, (document, curve, { trusted, end }) =>
        curve("trotter-exact")
          .filter(({ t }) => t > trusted && t <= end)
          .map(({ t, sz }) => ({
            ...withinErrors(valueAt(document, "observable", t, 0), sz, { margin: 0.04 }),
            unlike:
              "The filter biases the result, as it does in an independent code. The paper gives neither its slice nor its filter, and itself says that set 1a loses its phase at long times.",
          })),
      ),
  },
];
