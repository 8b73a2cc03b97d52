/** The results of the mapping methods. */

import { answer, diagnostic, type Quantities } from "../../dynamics/results.js";

export const MAPPING_RESULTS: Quantities = {
  "mapping-variables": answer("Mapping variable"),
  "spin-vector": answer("Spin vector"),
  "equilibrium-population": answer("Equilibrium population", {}, "linear"),
  "adiabatic-coherence": answer("Adiabatic coherence"),
  "coherence-magnitude": answer("Modulus of the adiabatic coherence"),
  "population-product": answer("Product of the adiabatic populations", {}, "linear"),
  impurity: answer("Impurity of the electronic state"),
  "initial-momentum-histogram": diagnostic("Probability of a bin of initial momentum", {}, "histogram"),
  "momentum-histogram-by-sign": diagnostic("Probability of a bin of momentum, by sign of the weight", {}, "histogram"),
  "centroid-weight": diagnostic("Weight of a length of the centroid"),
  "mean-weight": diagnostic("Mean weight"),
  "squared-energy-error": diagnostic("Mean squared error of the energy", { energy: 2 }, "linear"),
  "symplectic-error": diagnostic("Departure from symplecticity"),
  "liouville-error": diagnostic("Squared change of the volume in phase space"),
  monodromy: diagnostic("Monodromy matrix", null),
  "stopped-trajectories": diagnostic("Trajectories that stopped at a bound"),
  "unfinished-trajectories": diagnostic("Trajectories still within the bounds"),
};
