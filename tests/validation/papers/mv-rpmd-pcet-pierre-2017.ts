import { labelled, within, withinErrors } from "../../support/comparisons.js";
import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { cellsOfResult, FEMTOSECOND, PCET_MODELS, PCET_STATES } from "../../support/path-integral-jobs.js";

const POPULATION = "biased-spliced-diabatic-population";
const SETTINGS = { I: {}, II: { samples: 24 }, III: { samples: 24, "time.end": "110 fs" } };

const released = (run, numeral) => run("pcet-surface", { "model.name": PCET_MODELS[numeral], ...SETTINGS[numeral] });
const bare = (numeral) => ({ name: PCET_MODELS[numeral], parameters: { modes: 0 } });

/** The mean over the outputs of a window, in femtoseconds, on one side. The mean of their errors is a bound on its error. */
function windowOf({ results }, name, side, [from, to], place) {
  const { axes, mean, stderr } = results[name];
  const outputs = axes[0].values.flatMap((t, k) => {
    const time = ((side === "product" ? 1 : -1) * t) / FEMTOSECOND;
    return time > from - 1e-6 && time < to + 1e-6 ? [k] : [];
  });
  const [measured, error] = [mean, stderr].map(
    (values) => outputs.reduce((sum, k) => sum + values[k][place], 0) / outputs.length,
  );
  const what = axes[1].name === "state" ? PCET_STATES[place] : "s";
  return { what: `${what}, ${side} side, ${from} to ${to} fs`, measured, error };
}

/** A population too small for these runs to resolve is checked to stay nearly empty, and a small one more tightly. */
function population(found, expected, tolerance) {
  if (expected < 0.03) return within({ ...found, what: `${found.what}, which stays nearly empty` }, 0, 0.06);
  return within(found, expected, expected < 0.1 ? 0.06 : tolerance);
}

export const checks = [
  {
    name: "model I is concerted",
    async rows(run) {
      const document = await released(run, "I");
      const sides = { reactant: [[0.79, 0.12, 0.02, 0.07], -2.03], product: [[0.07, 0.02, 0.11, 0.8], 2.03] };
      return Object.entries(sides).flatMap(([side, [populations, position]]) => [
        ...populations.map((expected, n) =>
          population(windowOf(document, POPULATION, side, [180, 220], n), expected, 0.08),
        ),
        within(windowOf(document, "biased-spliced-position", side, [180, 220], 0), position, 0.25),
      ]);
    },
  },
  {
    name: "the proton goes first in model II, and the electron in model III",
    rows: (run) =>
      inSeries(
        [
          ["II", "reactant", [180, 220], [0.32, 0.01]],
          ["III", "product", [90, 110], [0.02, 0.32]],
        ],
        async ([numeral, side, window, intermediates]) => {
          const document = await released(run, numeral);
          const rows = intermediates.map((expected, k) =>
            population(windowOf(document, POPULATION, side, window, k + 1), expected, 0.11),
          );
          return labelled(`model ${numeral}`, rows);
        },
      ),
  },
  {
    name: "every population in every window of those runs",
    rows: (run) =>
      inSeries(Object.keys(SETTINGS), async (numeral) => {
        const document = await released(run, numeral);
        const end = document.job.time.end / FEMTOSECOND + 1e-6;
        const windows = referenceRows("pcet-populations").filter((row) => row.model === numeral && row.to_fs <= end);
        const compare = (row, state, n) =>
          withinErrors(windowOf(document, POPULATION, row.side, [row.from_fs, row.to_fs], n), row[state], {
            sigmas: 4,
            theirs: row[`err_${state}`],
          });
        return labelled(`model ${numeral}`, [
          worst(windows.flatMap((row) => PCET_STATES.map((state, n) => compare(row, state, n)))),
        ]);
      }),
  },
  {
    name: "medians from the plain start of model I",
    async rows(run) {
      const settings = {
        samples: 16,
        "method.surface.ensemble": "plain",
        "method.trajectories": 10,
        "time.end": "300 fs",
      };
      const document = await run("pcet-surface", settings);
      const cases = [
        ["reactant", 0, 0.91],
        ["reactant", 1, 0.05],
        ["product", 3, 0.89],
      ];
      // The reference has 120 trajectories, so its errors are a little larger than these.
      return cases.map(([side, n, expected]) => {
        const median = windowOf(document, "biased-spliced-median-population", side, [200, 300], n);
        return withinErrors(median, expected, { theirs: median.error * Math.sqrt(160 / 120), margin: 0.005 });
      });
    },
  },
  {
    name: "the mean sign on each dividing surface",
    rows: (run) =>
      inSeries(
        [
          ["I", 0, [0.5, 0, 0, 0.5], 0.028],
          ["II", 0, [0.5, 0, 0, 0.5], 0.016],
          ["III", 0, [0.5, 0, 0, 0.5], 0.006],
          ["III", -0.8, [0.5, 0, 0.5, 0], 0.096],
        ],
        async ([numeral, at, populations, expected]) => {
          const settings = {
            model: bare(numeral),
            "method.name": "mv-rpmd",
            "method.burn-in": 100,
            "method.surface": { at, populations },
          };
          const [sign] = cellsOfResult(await run("pcet-equilibrium", settings), "mean-sign");
          return labelled(`model ${numeral} at s = ${at}`, [withinErrors(sign, expected, { theirs: 0.002 })]);
        },
      ),
  },
  {
    name: "the equilibrium with no bath, by ten beads and exactly",
    rows: (run) =>
      inSeries(Object.keys(PCET_MODELS), async (numeral) => {
        const reference = referenceRows("pcet-equilibrium").find((row) => row.model === numeral && row.beads === 10);
        const sampled = cellsOfResult(await run("pcet-equilibrium", { model: bare(numeral) }), "diabatic-population");
        const method = { name: "dvr", grid: [{ from: -6.4, to: 8, points: 180 }] };
        const { axes, mean } = (await run("pcet-equilibrium", { model: bare(numeral), method })).results[
          "state-density"
        ];
        const densities = referenceRows("pcet-density").flatMap((row) =>
          PCET_STATES.map((state, n) => {
            const measured = mean[n][axes[1].values.findIndex((s) => Math.abs(s - row.s) < 1e-9)];
            return within(
              { what: `exact density of ${state} at ${row.s}`, measured },
              row[`${numeral}_${state}`],
              2e-5,
            );
          }),
        );
        const populations = sampled.map((cell, n) =>
          withinErrors(cell, reference[PCET_STATES[n]], { sigmas: 4, margin: 1e-5 }),
        );
        return labelled(`model ${numeral}`, [...populations, worst(densities)]);
      }),
  },
];
