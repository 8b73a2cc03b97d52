/** The other full checks of this paper are quick enough for tests/slow. */
import { referenceCurve } from "../../support/paper-models.js";

export const checks = [
  {
    name: "the whole exact curve of the 2D well, on the reference's own grid",
    async rows(run) {
      const { axes, mean } = (await run("well-2d-exact")).results["adiabatic-population"];
      return referenceCurve("well2d", "exact_P2").map((expected, k) => ({
        what: `upper population at t = ${axes[0].values[k]}`,
        expected,
        measured: mean[k][1],
        tolerance: 0.001,
      }));
    },
  },
];
