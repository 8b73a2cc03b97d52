import { splitOperator, stationaryScattering } from "../../support/exact-scattering.js";
import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";

const POTENTIALS = {
  I: (x) => [0.01 * Math.tanh(1.6 * x), -0.01 * Math.tanh(1.6 * x), 0.005 * Math.exp(-x * x)],
  II: (x) => [0, 0.05 - 0.1 * Math.exp(-0.28 * x * x), 0.015 * Math.exp(-0.06 * x * x)],
  III: (x) => [-6e-4, 6e-4, 0.1 * (x < 0 ? Math.exp(0.9 * x) : 2 - Math.exp(-0.9 * x))],
};
const VARIANTS = { N4: {}, N1: { "method.beads": 1 }, ehrenfest: { "method.sampling": "ehrenfest", samples: 20_000 } };
const CHANNELS = ["T_lower", "T_upper", "R_lower", "R_upper"];
const IMPURITY_TIMES = [3000, 4500, 6000];

const impurityAt = (t, column) =>
  referenceRows("spin-path-integral-model3-impurity").find((row) => row.t === t)[column];

function channelRows(model, p0, method, mean, stderr, tolerance) {
  const row = referenceRows("spin-path-integral-scattering").find(
    (each) => each.model === model && each.p0 === p0 && each.method === method,
  );
  return CHANNELS.map((channel, k) => ({
    what: `${model}, p = ${p0}, ${method}, ${channel}`,
    expected: row[channel],
    measured: mean[k],
    error: stderr[k],
    tolerance,
  }));
}

async function scatter(run, model, p0, method, settings, tolerance) {
  const { transmission, reflection } = (
    await run("spin-path-integral-scattering", { ...settings, ...VARIANTS[method] })
  ).results;
  return channelRows(
    model,
    p0,
    method,
    ...["mean", "stderr"].map((key) => [...transmission[key], ...reflection[key]]),
    tolerance,
  );
}

export const checks = [
  {
    name: "the impurity on model III",
    rows: (run) =>
      inSeries(Object.entries(VARIANTS), async ([column, settings]) => {
        const { mean, stderr } = (await run("spin-path-integral-impurity", settings)).results.impurity;
        return IMPURITY_TIMES.map((t) => ({
          what: `${column} at t = ${t}`,
          expected: impurityAt(t, column),
          measured: mean[t / 1500],
          error: stderr[t / 1500],
          tolerance: 0.015,
        }));
      }),
  },
  {
    name: "scattering on model III",
    rows: (run) => inSeries(Object.keys(VARIANTS), (method) => scatter(run, "III", 20, method, {}, 0.018)),
  },
  {
    name: "scattering on model II",
    rows: (run) =>
      inSeries(
        [16, 20, 30].flatMap((p0) => [
          [p0, "N4"],
          [p0, "ehrenfest"],
        ]),
        async ([p0, method]) => {
          const settings = {
            samples: 100_000,
            model: { name: "tully-2" },
            "initial.position": [-12],
            "initial.momentum": [p0],
            "method.stop-outside": { x: { below: -12, above: 12 } },
            time: { step: 5, end: 100_000, every: 10_000 },
          };
          return (await scatter(run, "II", p0, method, settings, 0.02)).slice(1, 2);
        },
      ),
  },
  {
    name: "the momentum histogram of 8 beads on model I",
    async rows(run) {
      const { mean, stderr } = (await run("spin-path-integral-momentum")).results["momentum-histogram"];
      const rows = referenceRows("spin-path-integral-model1-momentum");
      return [
        worst(
          rows.map(({ p_low, N8 }, k) => ({
            what: `the bin from ${p_low}`,
            expected: N8,
            measured: mean[k],
            error: stderr[k],
            // The errors of the reference are about 2.5 times ours, and it has four decimals.
            tolerance: Math.min(0.025, 4 * Math.hypot(1, 2.5) * stderr[k] + 1e-4),
          })),
        ),
      ];
    },
  },
  {
    name: "the exact values that these are compared with",
    rows() {
      const rows = [
        ["III", 20],
        ["II", 16],
        ["II", 20],
        ["II", 30],
      ].map(([model, p0]) =>
        worst(channelRows(model, p0, "exact", stationaryScattering(POTENTIALS[model], p0), [0, 0, 0, 0], 0.001)),
      );
      const slow = {
        potential: POTENTIALS.I,
        from: -40,
        to: 88,
        points: 1024,
        position: -6,
        momentum: Math.sqrt(120),
        step: 8,
        every: 8000,
        end: 8000,
      };
      splitOperator(slow, (_, { momenta, probabilities }) => {
        // Each grid point stands for a cell, which an edge may cut.
        const below = (edge) =>
          momenta.reduce(
            (sum, p, k) => sum + probabilities[k] * Math.min(1, Math.max(0, 0.5 + (edge - p) / momenta[1])),
            0,
          );
        rows.push({ what: "I, p < 7.5", expected: 0.256, measured: below(7.5), tolerance: 0.002 });
        rows.push({ what: "I, 7.5 <= p < 9.5", expected: 0.025, measured: below(9.5) - below(7.5), tolerance: 0.002 });
      });
      const twice = {
        potential: POTENTIALS.III,
        from: -45,
        to: 115,
        points: 2048,
        position: -15,
        momentum: 10,
        step: 4,
        every: 1500,
        end: 6000,
      };
      splitOperator(twice, (t, { impurity }) => {
        rows.push({
          what: `III, impurity at t = ${t}`,
          expected: impurityAt(t, "exact"),
          measured: impurity,
          tolerance: 0.003,
        });
      });
      return rows;
    },
  },
];
