/** Why a theory does not apply to a model. */
import { obstaclesOf } from "../reference/obstacles.js";

export const MAX_NORMAL_MODES = 600;

export const ONE_STATE =
  "it needs two diabatic states, and the model has one. For a light particle, use method.diabatise";

export const { refuse, reasonOf } = obstaclesOf({
  "one-state": ONE_STATE,
  "no-well": "the reactant or the product has no harmonic minimum that a search could find",
  "no-shift": "the two states have their minima in the same place",
  "no-crossing": "the two states do not cross",
  "no-barrier": "a search found no barrier. On one surface, give a position near it as method.barrier",
  "no-friction": "the reaction coordinate has no friction. Add a bath on it, or method.friction",
  "listed-bath": "it needs a static friction, which a list of modes does not have. Give the bath a spectral density",
  "no-gate": "no single coordinate changes the coupling and not the minima. Name one as method.gate",
  "many-variables": "its quadrature takes up to three coordinates and baths on the states",
  unconfined: "its integrand does not die away within twelve thermal widths",
  "not-one-mode": "it needs exactly one coordinate, and no bath on the states",
  "varying-coupling": "it needs a constant coupling",
  "unequal-wells": "it needs the two wells to have the same curvatures",
  "many-modes": `it takes up to ${MAX_NORMAL_MODES} coordinates and bath modes`,
  "no-decay": "the correlation function does not decay, so there is no rate. Add a bath, or more modes",
});
