/** The quick checks of this paper are in tests/core/methods/single-switch.test.ts. */
export const checks = [
  {
    name: "the exact wave packet",
    async rows(run) {
      const { mean } = (await run("jahn-teller-exact")).results["adiabatic-population"];
      return [
        [5, 0.2637],
        [8, 0.1369],
        [10, 0.7431],
      ].map(([k, expected]) => ({
        what: `upper population at ${k / 10} of the time`,
        expected,
        measured: mean[k][1],
        tolerance: 0.001,
      }));
    },
  },
  {
    name: "the scan over the Planck constant",
    async rows(run) {
      const { points } = (await run("single-switch-planck")).results["adiabatic-population"];
      return [
        [0.001, 0.4967],
        [0.005, 0.3578],
        [0.01, 0.2717],
        [0.05, 0.1042],
        [0.1, 0.0662],
      ].map(([h, expected], k) => ({
        what: `upper population at half time, h = ${h}`,
        expected,
        measured: points[k].mean[5][1],
        tolerance: 0.003,
      }));
    },
  },
  {
    name: "the printed error in the energy of the sampled packet",
    async rows(run) {
      const { points } = (await run("single-switch-planck")).results.energy;
      // The job has energies in units of h.
      const disputed = "An independent code also samples 0.999 of the true energy of 1.8.";
      return [
        {
          what: "error at the start, h = 0.01",
          expected: 0.017,
          measured: Math.abs(0.01 * points[2].mean[0] - 1.8),
          tolerance: 0.001,
          disputed,
        },
      ];
    },
  },
];
