import { inSeries, oneMode, SCHEMES, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";

const COLUMNS = { MInt: "MInt-212", SL: "SL", DE: "DE-212" };
/** The largest standard errors of the reference, for each model. */
const REFERENCE_ERRORS = { Cxx: [0.0036, 0.0092, 0.0093], C11: [0.0019, 0.0005, 0.002] };
const RESULTS = { Cxx: "position-correlation", C11: "population-correlation" };

const settings = (model, column) => ({
  model: oneMode(model),
  "method.integrator": SCHEMES[COLUMNS[column]].integrator,
});
const at = ({ mean, stderr }, k) => ({ measured: [mean[k]].flat()[0], error: [stderr[k]].flat()[0] });

export const checks = [
  {
    name: "the squared energy error at a short step",
    rows: (run) =>
      inSeries(Object.entries({ MInt: 1.2e-9, SL: 1.1e-9, DE: 0.75 }), async ([column, expected]) => {
        const { results } = await run("mmst-thermal", {
          ...settings(3, column),
          samples: 1e5,
          time: { step: 0.01, end: 10 },
        });
        return [{ what: column, expected, ...at(results["squared-energy-error"], 1), tolerance: 0.4 * expected }];
      }),
  },
  {
    name: "correlation functions of model 3 at t = 10",
    rows: (run) =>
      inSeries(
        Object.entries({ MInt: [0.39, 0.3265], SL: [0.389, 0.3264], DE: [0.224, 0.3077] }),
        async ([column, values]) => {
          const { results } = await run("mmst-thermal", {
            ...settings(3, column),
            samples: 4e6,
            time: { step: 0.1, end: 10 },
          });
          return Object.entries(RESULTS).map(([what, result], k) => ({
            what: `${column} ${what}`,
            expected: values[k],
            ...at(results[result], 1),
            tolerance: [0.05, 0.01][k],
          }));
        },
      ),
  },
  {
    name: "whole correlation functions",
    rows: (run) =>
      inSeries(
        [1, 2, 3].flatMap((model) => Object.keys(COLUMNS).map((column) => [model, column])),
        async ([model, column]) => {
          const { results } = await run("mmst-thermal", settings(model, column));
          return Object.entries({ ...RESULTS, dE2: "squared-energy-error" }).map(([what, result]) =>
            worst(
              referenceRows("mmst-correlation").map((row, k) => {
                const [expected, found] = [row[`m${model}_${column}_${what}`], at(results[result], k)];
                const tolerance = 4 * Math.hypot(found.error, REFERENCE_ERRORS[what]?.[model - 1] ?? 0.03 * expected);
                return { what: `model ${model}, ${column}, ${what} at t = ${row.t}`, expected, ...found, tolerance };
              }),
            ),
          );
        },
      ),
  },
];
