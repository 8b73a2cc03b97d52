import { labelled, valueAt, within, withinErrors } from "../../support/comparisons.js";
import { inSeries, worst } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { cellsOfResult, PI_ST_GRIDS, PI_ST_MODELS, rowsOf } from "../../support/path-integral-jobs.js";

/** Bins of 0.25 about the points of the reference. */
const DENSITIES = {
  I: { beads: 8, file: "pi-st-model1-density", density: { from: -7.375, to: 7.625, bins: 60 } },
  II: { beads: 4, file: "pi-st-model2-density", density: { from: -9.625, to: 7.875, bins: 70 } },
};

const sampled = (run, numeral, method) =>
  run("pi-st-equilibrium", { ...PI_ST_MODELS[numeral], method: { name: "pi-st", sweeps: 156_250, ...method } });
const binned = (run, numeral) =>
  sampled(run, numeral, { beads: DENSITIES[numeral].beads, density: DENSITIES[numeral].density });
const exact = (run, numeral, settings = {}) =>
  run("pi-st-equilibrium", {
    ...PI_ST_MODELS[numeral],
    method: { name: "dvr", grid: [PI_ST_GRIDS[numeral]] },
    ...settings,
  });

/** The runs behind Tables II and IV, with the printed energies. At 32 beads the mapping variables are integrated out. */
const TABLES = [
  ["I", 8, 5.09e-5, (run) => binned(run, "I")],
  ["I", 16, 5.12e-5, (run) => sampled(run, "I", { beads: 16 })],
  ["I", 32, 5.14e-5, (run) => sampled(run, "I", { name: "mean-field-rpmd", beads: 32, sweeps: 40_000 })],
  ["I", "exact", 5.145e-5, (run) => exact(run, "I")],
  ["II", 1, 5.54e-3, (run) => sampled(run, "II", { beads: 1, sweeps: 40_000 })],
  ["II", 2, 6.63e-3, (run) => sampled(run, "II", { beads: 2, sweeps: 40_000 })],
  ["II", 4, 6.69e-3, (run) => binned(run, "II")],
  ["II", "exact", 6.688e-3, (run) => exact(run, "II")],
];

const DISPUTES = {
  I: "An independent transfer matrix and grid agree with the measured value, and the printed exact energy is that of a mass of 3672.3 in place of the stated 3600.",
  II: "An independent transfer matrix and grid agree with the measured value, and for one bead so does kT plus the mean depth of the wells.",
};
const PRINTED_ERRORS = { I: 1e-7, II: 1e-5 };

const energies = (run, compare) =>
  inSeries(TABLES, async ([numeral, beads, printed, document]) => {
    const [energy] = cellsOfResult(await document(run), "energy");
    const computed = referenceRows("pi-st-equilibrium").find(
      (row) => row.model === numeral && row.beads === beads,
    ).energy;
    const label = `model ${numeral}, ${beads === "exact" ? beads : `${beads} beads`}`;
    return labelled(label, [compare(energy, { numeral, printed, computed })]);
  });

export const checks = [
  {
    name: "Herman-Kluk trajectories on model IV",
    async rows(run) {
      const document = await run("pi-st-herman-kluk");
      const cases = [
        [0.5, 0.388, 0.008],
        [1, 0.262, 0.012],
        [2, 0.321, 0.025],
      ];
      return cases.map(([t, ...target]) => within(valueAt(document, "population-correlation", t, 0, 0, 0), ...target));
    },
  },
  {
    name: "model I with 16 beads",
    rows: async (run) =>
      rowsOf(await sampled(run, "I", { beads: 16 }), {
        energy: [5.3133e-5, 6e-7],
        "diabatic-population": [0.6425, 0.012],
        "mean-sign": [0.185, 0.003],
      }),
  },
  {
    name: "the mean sign of model I with 32 beads",
    async rows(run) {
      const [sign] = cellsOfResult(await sampled(run, "I", { beads: 32, sweeps: 50_000 }), "mean-sign");
      return [withinErrors(sign, 0.0062, { sigmas: 4, margin: 5e-5 })];
    },
  },
  {
    name: "the density on each state",
    rows: (run) =>
      inSeries(Object.entries(DENSITIES), async ([numeral, { beads, file }]) => {
        const { axes, mean, stderr } = (await binned(run, numeral)).results["state-density"];
        const rowOf = (state, reference) => {
          const bin = axes[1].values.indexOf(reference.R);
          const found = {
            what: `model ${numeral}, state ${state} at ${reference.R}`,
            measured: mean[state][bin],
            error: stderr[state][bin],
          };
          return within(found, reference[`b${beads}_${state + 1}`], 0.005);
        };
        return axes[0].values.map((state) => worst(referenceRows(file).map((reference) => rowOf(state, reference))));
      }),
  },
  {
    name: "energies against the transfer matrix",
    rows: (run) =>
      energies(run, (energy, { computed }) => withinErrors(energy, computed, { sigmas: 4, margin: 1e-5 * computed })),
  },
  {
    name: "the printed energies of Tables II and IV",
    async rows(run) {
      const printed = await energies(run, (energy, { numeral, printed }) => ({
        ...withinErrors(energy, printed, { theirs: PRINTED_ERRORS[numeral] }),
        disputed: DISPUTES[numeral],
      }));
      const heavier = await exact(run, "I", { model: { name: "coupled-wells", parameters: { mass: 3672.3 } } });
      return [...printed, ...labelled("model I, exact, mass 3672.3", rowsOf(heavier, { energy: [5.145e-5, 2e-8] }))];
    },
  },
];
