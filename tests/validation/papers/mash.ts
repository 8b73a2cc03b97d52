/** The checks of MASH that take too long for CI. */
import { valueAt, within } from "../../support/comparisons.js";

const FEMTOSECOND = 41.34137333518211;

export const checks = [
  {
    name: "multi-state-mash on FMO in a classical bath agrees with an independent calculation",
    async rows(run) {
      const found = await run("mash-fmo");
      return [0.395, 0.263, 0.149].map((expected, site) =>
        within(valueAt(found, "diabatic-population", 500 * FEMTOSECOND, site), expected, 0.022),
      );
    },
  },
];
