import { valueAt, within } from "../../support/comparisons.js";
import { referenceRows } from "../../support/paper-models.js";

const GRID = referenceRows("exponential-morse");

const matrixRows = (document, rows, tolerance) =>
  rows.flatMap(({ t, P2, re12, im12 }) => [
    within(valueAt(document, "diabatic-population", t, 1), P2, tolerance),
    within(valueAt(document, "diabatic-coherence", t, 0, 0), re12, tolerance),
    within(valueAt(document, "diabatic-coherence", t, 0, 1), im12, tolerance),
  ]);

const positionInWell = (document, t) => ({
  what: `mean position on state 1 at t = ${t}`,
  measured: valueAt(document, "observable", t, 0).measured / valueAt(document, "diabatic-population", t, 1).measured,
});

export const checks = [
  {
    name: "225 trajectories in each ensemble, against the grid",
    async rows(run) {
      const document = await run("morse-ensembles");
      return [
        ...matrixRows(
          document,
          GRID.filter(({ t }) => t === 900 || t === 1200),
          0.008,
        ),
        within(positionInWell(document, 1200), 6.802, 0.02),
        within(positionInWell(document, 1500), 7.008, 0.02),
        ...GRID.map(({ t }) => within(valueAt(document, "trace", t), 1, 0.005)),
      ];
    },
  },
  {
    name: "900 trajectories in each ensemble, against an independent code",
    async rows(run) {
      const document = await run("morse-ensembles", { "method.points": 30, "time.step": 10, "time.end": 1200 });
      return [
        ...matrixRows(document, [{ t: 1200, P2: 0.2613, re12: 0.0215, im12: -0.0593 }], 0.004),
        within(positionInWell(document, 1200), 6.807, 0.01),
      ];
    },
  },
  {
    name: "the paper's whole run, against the wave packet until that returns to the crossing",
    async rows(run) {
      // After t = 2400 the packet comes back to the crossing. The coherence's ensemble has left by then, so the method
      // misses that second passage: it stays at 0.2626 while the packet falls to 0.2513 at t = 3000.
      const profile = { from: 5, to: 11, points: 121 };
      const document = await run("morse-ensembles", {
        "method.points": 30,
        "method.density": profile,
        "time.end": 3000,
      });
      return [
        [600, 0.1081],
        [900, 0.2346],
        [1200, 0.2634],
        [2400, 0.2612],
      ].map(([t, population]) => within(valueAt(document, "diabatic-population", t, 1), population, 0.01));
    },
  },
  {
    name: "the grid",
    async rows(run) {
      const document = await run("morse-grid");
      const moments = GRID.map(({ t, q_rho22: moment }) =>
        within(valueAt(document, "observable", t, 0), moment, 0.002),
      );
      return [...matrixRows(document, GRID, 0.002), ...moments];
    },
  },
];
