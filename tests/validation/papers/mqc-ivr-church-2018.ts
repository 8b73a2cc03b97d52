import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";

const JOB = "mqc-ivr-crossing";
const ASYMMETRIC = { "model.name": "asymmetric-crossing" };
const SLOW = { ...ASYMMETRIC, "initial.momentum": [10.9], "time.end": 4000 };

/** `tolerance` gets the combined standard error. */
function distribution({ results }, file, column, tolerance) {
  const { axes, mean, stderr } = results["momentum-distribution"];
  return axes[0].values.map((momentum, k) => {
    const row = referenceRows(`mqc-ivr-${file}`).find(({ Pf }) => Pf === momentum);
    const combined = Math.hypot(stderr[k], row[`${column}_se`]);
    return {
      what: `${file}, ${column} at ${momentum}`,
      expected: row[column],
      measured: mean[k],
      error: stderr[k],
      tolerance: tolerance(combined),
    };
  });
}

export const checks = [
  {
    name: "exact transmission and reflection",
    rows: (run) =>
      inSeries(
        [
          ["model 1", {}, [0.46509, 0.53491, 0, 0]],
          ["model 2", ASYMMETRIC, [0.41454, 0.58546, 0, 0]],
          ["model 2, slow", SLOW, [0.77246, 0.0001, 0.05239, 0.17505]],
        ],
        async ([what, settings, values]) => {
          const method = { name: "wavepacket", grid: [{ from: -64, to: 64, points: 2048 }] };
          const { transmission, reflection } = (await run(JOB, { ...settings, method, "time.step": 0.5 })).results;
          const measured = [...transmission.mean, ...reflection.mean];
          return ["T lower", "T upper", "R lower", "R upper"].map((channel, k) => ({
            what: `${what}, ${channel}`,
            expected: values[k],
            measured: measured[k],
            tolerance: 1e-4,
          }));
        },
      ),
  },
  {
    name: "whole Husimi curves",
    rows: (run) =>
      inSeries(
        Object.entries({ model1: {}, "model2-high": ASYMMETRIC, "model2-low": SLOW }),
        async ([file, settings]) => {
          const rows = referenceRows(`mqc-ivr-${file}`);
          const momenta = { from: rows[0].Pf, to: rows.at(-1).Pf, points: rows.length };
          const document = await run(JOB, {
            ...settings,
            "method.estimator": "husimi",
            "method.momentum-distribution": momenta,
          });
          return [worst(distribution(document, file, "husimi", () => 0.012))];
        },
      ),
  },
  {
    name: "independent pairs with strong filters",
    async rows(run) {
      const [strong, weaker] = [await run(JOB), await run(JOB, { "method.filter": 1 })];
      const { mean, stderr } = strong.results.norm;
      return [
        ...distribution(strong, "model1", "c10", () => 0.012),
        { what: "model1, c10, norm", expected: 1.269, measured: mean, error: stderr, tolerance: 0.03 },
        ...distribution(weaker, "model1", "c1", () => 0.03),
      ];
    },
  },
  {
    name: "all pairs with weak filters",
    rows: (run) =>
      inSeries(
        Object.entries({ "c0.1": 0.1, "cnuc0.01_cel0.1": { nuclear: 0.01, electronic: 0.1 } }),
        async ([column, filter]) => {
          const document = await run(JOB, {
            samples: 24_576,
            "method.estimator": "all-pairs",
            "method.filter": filter,
          });
          const rows = distribution(document, "model1", column, (combined) => 4 * combined);
          const largest = Math.max(...rows.map(({ tolerance }) => tolerance / 4));
          return [...rows, { what: "the largest combined error", expected: 0, measured: largest, tolerance: 0.03 }];
        },
      ),
  },
  {
    name: "the double Herman-Kluk limit",
    async rows(run) {
      const settings = { samples: 200_000, "method.estimator": "double-herman-kluk" };
      const second = { ...settings, ...ASYMMETRIC, "method.momentum-distribution": { from: 8.9, to: 19.9, points: 2 } };
      return [
        ...distribution(await run(JOB, settings), "model1", "dhk", () => 0.04),
        ...distribution(await run(JOB, second), "model2-high", "dhk", () => 0.07),
      ];
    },
  },
];
