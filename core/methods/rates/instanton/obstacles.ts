/** Why there is no instanton. */

import { brief } from "../../../job/errors.js";
import { HARTREE_IN_KELVIN } from "../../../job/units.js";
import { obstaclesOf } from "../reference/obstacles.js";

export const { refuse, reasonOf } = obstaclesOf({
  "no-barrier":
    "A search found no barrier. Give a position near it as method.barrier. A molecule that is free to rotate has no isolated barrier: write it in internal coordinates.",
  "no-reactant":
    "The reactant's side of the barrier neither has a harmonic well nor levels out. Check method.reactant and the potential.",
  "too-hot": (beta) =>
    `The temperature is above the crossover, ${brief(HARTREE_IN_KELVIN / beta, 4)} K (beta = ${brief(beta, 4)}), where the instanton shrinks to the top of the barrier. Use rpmd-rate.`,
  "no-convergence": (steps) =>
    `The search for the instanton has not converged after ${steps} steps. A jump in the potential's curvature can pin it to the beads: use more of them, or the solver low-temperature-limit.`,
  "wrong-index": (index) =>
    `The search ended on a ring with ${index} unstable modes, and an instanton has one. Too few beads, a jump in the potential's curvature or a path that branches can cause this. Use more beads.`,
  "level-wells":
    "The two wells are level, so the kinks of the ring move freely and the rate diverges. Tilt the wells, or integrate over a solvent coordinate.",
  unbound:
    "The solver low-temperature-limit needs a well as the reactant, and a well or a deep fall as the product. Use beads.",
});
