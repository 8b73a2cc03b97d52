/** The checks of umbrella sampling and recrossing that belong to no one paper. */
import { labelled, scalarOf, within, withinErrors } from "../../support/comparisons.js";
import { inSeries } from "../../support/mapping-jobs.js";
import { referenceRows } from "../../support/paper-models.js";
import { BETA, integral, WELL, wellRate } from "../../support/rate-jobs.js";

const ECKART = { barrier: 0.425 / 27.211386245988, width: 0.734, mass: 1061, frequency: 0.00739231 };

/** The exact quantum rate over the classical one. */
function exactTunnelling(beta) {
  const { barrier, width, mass } = ECKART;
  const reflected = Math.cosh((Math.PI / 2) * Math.sqrt(8 * mass * barrier * width ** 2 - 1)) ** 2;
  const passing = (energy) => 1 / (1 + reflected / Math.sinh(Math.PI * width * Math.sqrt(2 * mass * energy)) ** 2);
  return beta * integral((energy) => passing(energy) * Math.exp(-beta * (energy - barrier)), 0, 5 * barrier, 40_000);
}

/** beta times the frequency of the barrier, the beads, and then G and kappa of RPMD and the exact G. */
const TEMPERATURES = [
  [4, 16, 1.898, 1, 2.0775],
  [6, 32, 4.54, 0.998, 5.3851],
  [8, 32, 18.7, 0.987, 24.82],
  [12, 64, 1990, 0.955, 3543.6],
];

const average = (values) => values.reduce((a, b) => a + b) / values.length;

export const checks = [
  ...["wham", "mbar"].map((estimator) => ({
    name: `error bars of ${estimator} cover the truth as often as they claim, over 100 seeds`,
    async rows(run) {
      // Chains of 1,000 strongly correlated samples, as the velocities are drawn afresh every five steps.
      const sampling = { redraw: 100, duration: 100_000, "burn-in": 10_000 };
      const settings = {
        "method.estimator": estimator,
        "method.sampling": sampling,
        "method.profile": [{ from: -2, to: 0, points: 2 }],
      };
      const { results } = await run("double-well", {
        ...settings,
        samples: 32,
        "time.end": 600,
        scan: { seed: [...Array(100).keys()] },
      });
      const { mean, stderr } = results["log-surface-density"];
      const exact = Math.log(wellRate() * Math.sqrt(2 * Math.PI * BETA * WELL.mass));
      const spread = Math.sqrt(average(mean.map((value) => (value - average(mean)) ** 2)) * (100 / 99));
      const covered = average(mean.map((value, k) => Number(Math.abs(value - exact) < 2 * stderr[k])));
      const inefficiency = average(results["statistical-inefficiency"].mean.map((windows) => windows[10]));
      return [
        within(
          { what: "reported error over the spread of ln k", measured: average(stderr) / spread, error: 0.07 },
          1.025,
          0.275,
        ),
        within({ what: "share within two errors of the truth", measured: covered, error: 0.02 }, 0.95, 0.08),
        withinErrors({ what: "mean of ln p*", measured: average(mean), error: spread / 10 }, exact),
        // Error bars that took the samples for independent would be too small by the root of this.
        within({ what: "records for each independent sample at the top", measured: inefficiency }, 21, 10),
      ];
    },
  })),
  {
    name: "the double well with 16 beads",
    async rows(run) {
      const document = await run("double-well", {
        "method.beads": 16,
        samples: 64,
        "method.sampling.duration": 2e6,
        "method.profile": [{ from: -2, to: 0, points: 5 }],
      });
      const { axes, mean, stderr } = document.results["free-energy"];
      const exactAt = (place) => referenceRows("double-well-profile").find(({ x }) => x === place).centroid_n16;
      return [
        withinErrors(scalarOf(document, "rate-tst"), 4.395e-8),
        within({ what: "the error of ln k", measured: document.results["log-surface-density"].stderr }, 0, 0.05),
        ...axes[0].values.slice(1).map((x, k) =>
          withinErrors(
            {
              what: `beta F at ${x}`,
              measured: BETA * (mean[k + 1] - mean[0]),
              error: BETA * Math.hypot(stderr[k + 1], stderr[0]),
            },
            exactAt(x),
          ),
        ),
      ];
    },
  },
  {
    name: "RPMD on the Eckart barrier",
    rows: (run) =>
      inSeries(TEMPERATURES, async ([product, beads, tunnelling, kappa]) => {
        const beta = product / ECKART.frequency;
        const step = Math.min(10, beta / (4 * beads));
        const document = await run("eckart-rate", {
          beta,
          "method.beads": beads,
          time: { step, end: 300 * step, every: 10 * step },
        });
        const classical = Math.exp(-beta * ECKART.barrier) / Math.sqrt(2 * Math.PI * beta * ECKART.mass);
        const { measured, error } = scalarOf(document, "rate");
        return labelled(`beta w = ${product}`, [
          within(
            { what: "rate over the classical one", measured: measured / classical, error: error / classical },
            tunnelling,
            0.08 * tunnelling,
          ),
          within(scalarOf(document, "transmission-coefficient"), kappa, 0.02),
        ]);
      }),
  },
  {
    name: "the exact rates over the Eckart barrier, which RPMD lies below",
    rows: async () =>
      TEMPERATURES.map(([product, , , , exact]) =>
        within(
          { what: `beta w = ${product}`, measured: exactTunnelling(product / ECKART.frequency) },
          exact,
          0.001 * exact,
        ),
      ),
  },
];
