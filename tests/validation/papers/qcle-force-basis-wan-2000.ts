import { exampleWith, HUNDRED_SEEDS, labelled, spreadOverError, valueAt, within } from "../../support/comparisons.js";
import { referenceRows } from "../../support/paper-models.js";

/** Model A has two states of the well, and model B eight. */
const curve = (name, ...times) =>
  referenceRows("proton-well").filter(({ model, t }) => model === name && (times.length === 0 || times.includes(t)));

const mainRows = (document, rows, tolerance, ofPopulation = tolerance) =>
  rows.flatMap(({ t, R, P, ground_population: ground }) => [
    within(valueAt(document, "position", t, 0), R, tolerance),
    within(valueAt(document, "momentum", t, 0), P, tolerance),
    within(valueAt(document, "adiabatic-population", t, 0), ground, ofPopulation),
  ]);

export const checks = [
  {
    name: "8000 threads",
    rows: async (run) => mainRows(await run("proton-threads"), curve("A", 1, 2, 3), 0.03, 0.015),
  },
  {
    name: "the grid",
    async rows(run) {
      const document = await run("proton-grid");
      const squares = curve("A").flatMap(({ t, R2, P2 }) => [
        within(valueAt(document, "position-squared", t, 0), R2, 0.003),
        within(valueAt(document, "momentum-squared", t, 0), P2, 0.003),
        within(valueAt(document, "energy", t), 0.8035, 0.003),
      ]);
      return [...mainRows(document, curve("A"), 0.003), ...squares];
    },
  },
  {
    name: "eight states of the well, on the grid and by threads",
    async rows(run) {
      const settings = { "model.parameters.basis": 8, "time.end": 2 };
      return [
        ...labelled("grid", mainRows(await run("proton-grid", settings), curve("B", 1, 2), 0.003)),
        ...labelled("threads", mainRows(await run("proton-threads", settings), curve("B", 2), 0.04)),
      ];
    },
  },
  {
    name: "the error matches the spread of 100 seeds",
    async rows(run) {
      const settings = { scan: HUNDRED_SEEDS };
      const { method, time } = exampleWith("qcle-force-basis");
      const paths = await run("proton-threads", { ...settings, samples: 10_000, method, time });
      const few = { samples: 80, "method.group": 10, "method.threads": 30, time: { step: 0.1, end: 1 } };
      const threads = await run("proton-threads", { ...settings, ...few });
      return Object.entries({ paths, threads }).flatMap(([name, document]) =>
        labelled(name, [
          spreadOverError(document, "position", 0),
          spreadOverError(document, "adiabatic-population", 0),
        ]),
      );
    },
  },
];
