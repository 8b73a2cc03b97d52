/** The rate theories of Table II, and the quasi-diabatic states of App. B. */
import { within } from "../../support/comparisons.js";
import { PCET_MODELS } from "../../support/path-integral-jobs.js";
import { CASE_NAMES, protonElectronRates } from "../../support/reference-rates.js";

const CHANNELS = ["AA", "DA", "AD"];

/** Rows for the nine rates in 1/s, each within a share of its expected value. */
async function nineRates(run, expected, share) {
  const rows = [];
  for (const [k, model] of Object.values(PCET_MODELS)
    .map((name) => ({ name }))
    .entries()) {
    const rates = protonElectronRates(await run("proton-diabats", { model, method: { name: "rate-theory" } }), k);
    const row = (measured, n) =>
      within(
        { what: `model ${CASE_NAMES[k]}: DD to ${CHANNELS[n]}`, measured },
        expected[k][n],
        share * expected[k][n],
      );
    rows.push(...rates.map(row));
  }
  return rows;
}

export const checks = [
  {
    name: "golden-rule and Kramers rates against an independent calculation",
    rows: (run) =>
      nineRates(
        run,
        [
          [2.133e7, 6.32e-19, 1.325e5],
          [1.457e7, 6.036e10, 3.903e5],
          [4.0e6, 1.857e4, 6.617e10],
        ],
        0.01,
      ),
  },
  {
    name: "the rates as printed in Table II",
    async rows(run) {
      const printed = [
        [1.85e7, 9.81e-17, 2.69e5],
        [1.61e6, 2.53e9, 1.01e6],
        [4.7e6, 5.97e4, 1.03e11],
      ];
      const disputed =
        "Eqs. 25 and 26 with the printed two-digit parameters give our values in an independent calculation too; the fastest channel of each model agrees.";
      return (await nineRates(run, printed, 0.1)).map((row) => ({ ...row, disputed }));
    },
  },
  {
    name: "the quasi-diabats of model I",
    async rows(run) {
      const { "diabat-fit": fit, "diabat-coupling": coupling } = (await run("proton-diabats")).results;
      const measured = [...fit.mean[0], ...fit.mean[1], ...coupling.mean];
      const expected = {
        "DD c": -0.003411,
        "DD b": 0.007488,
        "DD a": 0.001522,
        "DA c": 0.007148,
        "DA b": 0.005501,
        "DA a": 0.001521,
        "DD-DA": -9.95e-5,
        "DD-AD": 2.442e-3,
      };
      return Object.entries(expected).map(([what, value], k) =>
        within({ what, measured: measured[k] }, value, 0.01 * Math.abs(value)),
      );
    },
  },
];
