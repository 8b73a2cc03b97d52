/** The `System` of methods whose code need not grow with the model. */
import type { Frame } from "../electronic/adiabats.js";
import { diagonalise } from "../electronic/surfaces.js";
import { type Solving, TabledSurfaces } from "../electronic/tabled-surfaces.js";
import { hasManyStates, hasManyVariables, type Model } from "../model.js";
import { type Nuclei, System } from "./system.js";

export class TabledSystem extends System {
  constructor(
    model: Model,
    private readonly parting?: Solving["parting"],
  ) {
    super(model, diagonalise, hasManyVariables(model));
  }

  override surfacesAt({ position }: Nuclei, near?: Frame): TabledSurfaces {
    return new TabledSurfaces(this.model, position, { near, parting: this.parting });
  }
}

export const isLarge = (model: Model): boolean => hasManyStates(model) || hasManyVariables(model);

export const needsTables = (model: Model): boolean => isLarge(model) || model.potential.isComplex;

/** For a method that works with lists of either kind. */
export const systemOf = (model: Model): System => (needsTables(model) ? new TabledSystem(model) : new System(model));
