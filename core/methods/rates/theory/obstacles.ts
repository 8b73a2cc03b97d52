/** Why a theory does not apply to a model. A worker reports the place of the reason in this list. */

export const MAX_NORMAL_MODES = 600;

const REASONS = {
  "one-state": "it needs two diabatic states, and the model has one. For a light particle, use method.diabatise",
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
} as const;

export class Obstacle extends Error {
  /** Counted from 1, so that 0 means none. */
  readonly code: number;

  constructor(reason: keyof typeof REASONS) {
    super(REASONS[reason]);
    this.code = Object.keys(REASONS).indexOf(reason) + 1;
  }
}

export function refuse(reason: keyof typeof REASONS): never {
  throw new Obstacle(reason);
}

export const reasonOf = (code: number): string => Object.values(REASONS)[code - 1];

/** The value, or else the code of the obstacle to it. */
export function attempt<Value>(compute: () => Value): { value?: Value; code: number } {
  try {
    return { value: compute(), code: 0 };
  } catch (error) {
    if (error instanceof Obstacle) return { code: error.code };
    throw error;
  }
}
