/** The expected values are those of an independent code for the same method, which is not exact. */
import { labelled, spinBoson, valueAt, within } from "../../support/comparisons.js";

const FEMTOSECOND = 41.341373;

const SPINS = {
  "hot and weak": { beta: 0.3, xi: 0.007, omega: 1 / 3, sz: { 5: -0.779, 10: 0.558, 15: -0.347, 20: 0.157 } },
  cold: { beta: 12.5, xi: 0.09, omega: 0.4, sz: { 5: -0.573, 10: 0.019, 15: 0.252, 20: -0.266 } },
  "cold and biased": {
    beta: 12.5,
    xi: 0.09,
    omega: 0.4,
    epsilon: 0.4,
    sz: { 5: 0.476, 10: 0.115, 15: -0.139, 20: -0.292 },
  },
  "hot and strong": {
    beta: 0.25,
    xi: 2,
    omega: 1.2,
    sz: { 2: 0.199, 4: 0.082, 8: 0.033 },
    time: { step: 0.02, end: 8, every: 2 },
    tolerance: 0.05,
  },
};

const fmo = (temperature, populations, tolerances) => ({
  name: `the FMO complex at ${temperature}`,
  async rows(run) {
    const document = await run("decide-fmo", { temperature });
    return populations.map((value, n) =>
      within(valueAt(document, "diabatic-population", 1000 * FEMTOSECOND, n), value, tolerances[n]),
    );
  },
});

export const checks = [
  {
    name: "four spin-boson models",
    async rows(run) {
      const rows = [];
      for (const [name, { sz, time, tolerance = 0.035, ...set }] of Object.entries(SPINS)) {
        const document = await run("decide-spin-boson", { ...spinBoson(set), ...(time && { time }) });
        const values = Object.entries(sz).map(([t, value]) =>
          within(valueAt(document, "observable", Number(t), 0), value, tolerance),
        );
        rows.push(...labelled(name, values));
      }
      return rows;
    },
  },
  {
    name: "electron transfer after a laser pulse",
    async rows(run) {
      const document = await run("decide-laser");
      return [
        [200, 0.2038, 0.003],
        [600, 0.171, 0.01],
        [1000, 0.167, 0.013],
      ].map(([t, donor, tolerance]) =>
        within(valueAt(document, "diabatic-population", t * FEMTOSECOND, 1), donor, tolerance),
      );
    },
  },
  fmo("77 K", [0.446, 0.08, 0.26], [0.075, 0.065, 0.04]),
  fmo("300 K", [0.296, 0.151, 0.209], [0.07, 0.06, 0.045]),
  {
    name: "the paper's agreement with the exact spin at low temperature",
    async rows(run) {
      const document = await run("decide-spin-boson", spinBoson(SPINS.cold));
      const disputed = "An independent code for the same equations misses the exact path integral in the same way.";
      return Object.entries({ 5: -0.56, 10: -0.05, 15: 0.38, 20: -0.35 }).map(([t, exact]) => ({
        ...within(valueAt(document, "observable", Number(t), 0), exact, 0.035),
        disputed,
      }));
    },
  },
];
