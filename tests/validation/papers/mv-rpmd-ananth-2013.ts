import { labelled, valueAt, within, withinErrors } from "../../support/comparisons.js";
import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { cellsOfResult, oscillators } from "../../support/path-integral-jobs.js";

const JOB = "mv-rpmd-oscillators";
const NUMERALS = ["I", "II", "III", "IV"];
const TO_TEN = { step: 0.05, end: 10, every: 0.5 };

/** With fewer chains, four standard errors of the smaller population exceed it. */
const asymmetric = (run) => run(JOB, { ...oscillators("IV"), samples: 400, time: TO_TEN });

/** The point of a correlation that lies furthest from a column of the reference. */
function curve(document, result, column) {
  // Some columns end early, and an empty cell reads as 0.
  const rows = referenceRows("mv-rpmd-correlation").filter(
    (row) => row.t <= document.job.time.end && row[column] !== 0,
  );
  const compare = (row) =>
    withinErrors(valueAt(document, result, row.t, 0), row[column], {
      sigmas: 4,
      theirs: row[`${column}_err`],
      margin: 1e-4,
    });
  return labelled(column, [worst(rows.map(compare))]);
}

export const checks = [
  {
    name: "the signed correlation of model I",
    async rows(run) {
      const document = await run(JOB);
      const at = (t) => valueAt(document, "position-correlation", t, 0);
      // The reference cannot tell its late values from 0, so there the check is of the fall from the exact C(0).
      const fall = (t) => ({
        ...at(t),
        what: `fall of position-correlation by t = ${t}`,
        measured: 1.99793 - at(t).measured,
      });
      return [
        within(at(1), 1.5, 0.3),
        within(at(2), 0.43, 0.35),
        within(fall(3), 2.308, 0.45),
        within(fall(4), 2.128, 0.45),
      ];
    },
  },
  {
    name: "whole correlations without the sign",
    rows: async (run) => [
      ...curve(await run(JOB), "biased-position-correlation", "I_mv_nosign"),
      ...curve(await asymmetric(run), "biased-position-correlation", "IV_mv_nosign"),
    ],
  },
  {
    name: "the motion conserves the distribution of model IV",
    async rows(run) {
      const document = await asymmetric(run);
      const times = document.results.position.axes[0].values;
      const steady = (result, expected, theirs = 0) =>
        worst(times.map((t) => withinErrors(valueAt(document, result, t, 0), expected, { sigmas: 4, theirs })));
      return [
        steady("position", 0.904255),
        steady("diabatic-population", 0.0478727),
        steady("biased-diabatic-population", 0.215, 0.002),
      ];
    },
  },
  {
    name: "whole mean-field correlations",
    rows: (run) =>
      inSeries(NUMERALS, async (numeral) => {
        const method = { name: "mean-field-rpmd", trajectories: 60, correlation: "displacement" };
        const document = await run(JOB, { method, ...oscillators(numeral), time: TO_TEN });
        return curve(document, "position-correlation", `${numeral}_mf`);
      }),
  },
  {
    name: "the equilibrium and mean sign of each model",
    rows: (run) =>
      inSeries(NUMERALS, async (numeral) => {
        const beads = oscillators(numeral)["method.beads"];
        const document = await run("mv-rpmd-equilibrium", oscillators(numeral));
        const reference = referenceRows("mv-rpmd-equilibrium").find(
          (row) => row.model === numeral && row.beads === beads,
        );
        const compare = (result, expected, theirs = 0) =>
          withinErrors(cellsOfResult(document, result)[0], expected, { sigmas: 4, theirs });
        return labelled(`model ${numeral}`, [
          compare("mean-sign", reference.average_sign, 0.002),
          compare("energy", reference.energy),
          compare("squared-centroid", reference.C_RR_0),
        ]);
      }),
  },
];
