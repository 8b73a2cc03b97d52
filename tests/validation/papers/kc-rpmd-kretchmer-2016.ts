import { parseQuantity } from "../../../core/job/units.js";
import { labelled, scalarOf, valueAt, within, withinErrors } from "../../support/comparisons.js";
import { inSeries } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { gated } from "../../support/rate-jobs.js";

const FS = parseQuantity("1 fs");
const KAPPA = "transmission-coefficient";
const STATICS = { samples: 4, "method.sampling": { "burn-in": 0 }, time: { step: 0.01, end: 0.03, every: 0.01 } };
const GATES = [
  [4e-4, 1, 1.3e-2],
  [7e-4, 3.3, 1.36e-2],
  [1.4e-3, 4.3, 1.4e-2],
  [2.2e-3, 4.3, 1.39e-2],
  [3e-3, 4.3, 1.39e-2],
];
const A2 = { "model.name": "kc-a2", method: { name: "kc-rpmd", beads: 128, penalty: 10 ** -1.5 } };
const referenceRate = (system, x) =>
  referenceRows("kc-rpmd-rates").find((row) => row.system === system && row.x === x).k_tst;
const rateRow = (document, expected) => within(scalarOf(document, "rate-tst"), expected, 0.005 * expected);

const quantumRows = (document, expected) => {
  const rate = scalarOf(document, "rate-tst");
  return [
    withinErrors(rate, expected),
    within({ what: "its relative error", measured: rate.error / rate.measured }, 0, 0.02),
  ];
};

export const checks = [
  {
    name: "recrossing by 25 fs in A1 and B, with their baths",
    rows: (run) =>
      inSeries(
        [
          ["A1", {}, 0.933],
          ["A1, inverted", { "model.parameters.epsilon": 0.236, "method.penalty": 10 ** -5.5 }, 0.932],
          ["B, 4e-4", { ...gated(4e-4, 0.1), "time.step": "0.001 fs" }, 0.903],
          ["B, 7e-4", gated(7e-4, 10 ** -3.3), 0.926],
        ],
        async ([label, settings, kappa]) =>
          labelled(label, [within(scalarOf(await run("kc-classical", settings), KAPPA), kappa, 0.035)]),
      ),
  },
  {
    name: "the rates of A1 through the inverted regime, and of B, against other quadratures",
    rows: (run) =>
      inSeries(
        [
          ...[0.04, 0.07, 0.18].map((epsilon) => ["A1", epsilon, { "model.parameters.epsilon": epsilon }]),
          ...GATES.map(([frequency, digits]) => ["B", frequency, gated(frequency, 10 ** -digits)]),
        ],
        async ([system, x, settings]) =>
          labelled(`${system}, ${x}`, [
            rateRow(await run("kc-classical", { ...settings, ...STATICS }), referenceRate(system, x)),
          ]),
      ),
  },
  {
    name: "without its friction, y goes on recrossing in the activationless regime",
    rows: (run) =>
      inSeries(
        [
          ["with friction", {}, [0.941, 0.941, 0.941], 0.025],
          ["without", { "method.auxiliary-friction": 0 }, [0.68, 0.41, 0.26], 0.06],
        ],
        async ([label, settings, kappas, tolerance]) => {
          const document = await run("kc-classical", {
            "model.parameters.epsilon": 0.118,
            "time.end": "200 fs",
            "time.every": "5 fs",
            ...settings,
          });
          return labelled(
            label,
            [25, 100, 200].map((time, k) => within(valueAt(document, KAPPA, time * FS), kappas[k], tolerance)),
          );
        },
      ),
  },
  {
    name: "friction of the solvent lowers the rate of A2, as Zusman has it",
    rows: (run) =>
      inSeries(
        [
          [1, 0.955],
          [30, 0.941],
          [300, 0.848],
        ],
        async ([friction, kappa]) => {
          const time = { step: "0.005 fs", end: "200 fs", every: "5 fs" };
          const document = await run("kc-classical", { ...A2, "model.parameters.friction": friction, time });
          return labelled(`friction ${friction}`, [
            within(scalarOf(document, KAPPA), kappa, 0.03),
            rateRow(document, 4.717e-19),
          ]);
        },
      ),
  },
  {
    name: "A3 with quantum nuclei of 16 beads, by umbrella sampling",
    rows: async (run) => quantumRows(await run("kc-quantum", { samples: 16, "method.chains": 16 }), 1.43e-7),
  },
  {
    name: "A3 with quantum nuclei of 128 beads, by umbrella sampling",
    rows: async (run) =>
      quantumRows(
        await run("kc-quantum", {
          "method.beads": 128,
          "method.sampling.every": 64,
          "method.sampling.duration": 3_500_000,
          samples: 16,
          time: { step: 0.25, end: 1500, every: 250 },
        }),
        1.497e-7,
      ),
  },
  {
    name: "recrossing in A3, which has no plateau at weak friction",
    rows: (run) =>
      inSeries(
        [
          [1, 0.956, 0.943],
          [0.013, 0.907, 0.789],
        ],
        async ([friction, early, late]) => {
          const settings = { "model.parameters.friction": friction, "method.sampling.duration": 60_000 };
          const document = await run("kc-quantum", settings);
          const isWarned = document.warnings.some((warning) => warning.includes("no plateau"));
          return labelled(`friction ${friction}`, [
            within(valueAt(document, KAPPA, 4125), early, 0.05),
            within(scalarOf(document, KAPPA), late, 0.05),
            ...(friction < 1 ? [within({ what: "warnings of no plateau", measured: Number(isWarned) }, 1, 0)] : []),
          ]);
        },
      ),
  },
  {
    name: "the printed frictions on y of A3 and B",
    rows: (run) =>
      inSeries(
        [
          ["A3", { ...A2, "model.name": "kc-a3", temperature: "460 K" }, 6.55e-4],
          ...GATES.map(([frequency, digits, printed]) => [`B, ${frequency}`, gated(frequency, 10 ** -digits), printed]),
        ],
        async ([label, settings, printed]) => {
          const row = within(
            scalarOf(await run("kc-classical", { ...settings, ...STATICS }), "auxiliary-friction"),
            printed,
            0.005 * printed,
          );
          return labelled(label, [
            { ...row, disputed: "They do not follow from eq. 22 with the stated penalties, as those of A1 and A2 do." },
          ]);
        },
      ),
  },
];
