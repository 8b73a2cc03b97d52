/** The quick checks of this paper are in tests/core/methods/afssh.test.ts. */
import { protonLandmarks, WAVENUMBER } from "../../support/proton-transfer.js";

const PER_PICOSECOND = 1000 / 0.024188843265857;

export const checks = [
  {
    name: "the spin-boson rate",
    async rows(run) {
      const { mean, stderr } = (await run("marcus-rate")).results.rate;
      return [
        {
          what: "forward rate per ps",
          expected: 0.016,
          measured: mean * PER_PICOSECOND,
          error: stderr * PER_PICOSECOND,
          tolerance: 0.003,
        },
      ];
    },
  },
  {
    name: "the Holstein chain",
    async rows(run) {
      const { mean, stderr } = (await run("holstein")).results["diabatic-population"];
      return [
        ["with", 0.855, 0.035],
        ["without", 0.68, 0.05],
      ].map(([word, expected, tolerance], k) => ({
        what: `first site at 1 ps, ${word} decoherence`,
        expected,
        measured: mean[k][10][0],
        error: stderr[k][10][0],
        tolerance,
      }));
    },
  },
  {
    name: "a short run of the proton transfer rates",
    async rows(run) {
      const { results } = await run("proton-transfer-rates", {
        samples: 64,
        time: { step: "0.5 fs", end: "0.4 ps", every: "0.1 ps" },
        "method.rate.after": "0.1 ps",
        scan: [{ "model.parameters.k2": "-5e4 cm^-1/angstrom^3" }],
      });
      const [energy, error] = ["mean", "stderr"].map((key) => results.energy[key][0].at(-1) / WAVENUMBER);
      const population = results["diabatic-population"].mean[0].at(-1).reduce((a, b) => a + b);
      return [
        {
          what: "failed trajectories",
          expected: 0,
          measured: results["failed-trajectories"].mean[0].reduce((a, b) => a + b),
          tolerance: 0,
        },
        { what: "the proton's density, summed", expected: 1, measured: population, tolerance: 1e-6 },
        // Equipartition in two coordinates: the well's floor, and 2 kT.
        {
          what: "mean energy in cm^-1",
          expected: protonLandmarks().well + 2 * 208.51,
          measured: energy,
          error,
          tolerance: 4 * error,
        },
      ];
    },
  },
];
