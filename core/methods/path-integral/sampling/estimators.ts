/** The equilibrium estimators of the family. Each is a mean over the beads. */

import { coordinateAxis, stateAxis } from "../../../dynamics/axes.js";
import { freedomsOf } from "../../../dynamics/rings/path.js";
import type { Quantity } from "../../../estimators/signed-sums.js";
import { traceOfProduct, type Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import { type Index, type Real, real } from "../../../kernel/values.js";
import { potentialAt } from "../../../models/potential/potential.js";
import type { Chain } from "./chain.js";
import type { Ensemble } from "./ensemble.js";

/** What is seen of one path. */
interface Survey {
  readonly energy: Real;
  readonly populations: Vector;
  readonly occupations: Vector;
  readonly centroids: Vector;
}

export interface Estimator extends Quantity {
  of(seen: Survey): Vector;
}

export const SQUARED_CENTROID = "squared-centroid";

export function estimatorsOf({ model, mapping, surface }: Ensemble): Estimator[] {
  const [states, coordinates] = [[stateAxis(model)], [coordinateAxis(model)]];
  const energy: Estimator = { name: "energy", axes: [], of: (seen) => [seen.energy] };
  const semiclassical: Estimator = { name: "semiclassical-population", axes: states, of: (seen) => seen.occupations };
  return [
    // A dividing surface is not in equilibrium, and the estimator of the energy does not hold there.
    ...(surface ? [] : [energy]),
    { name: "diabatic-population", axes: states, of: (seen) => seen.populations },
    ...(mapping === "phase-space" ? [semiclassical] : []),
    { name: "position", axes: coordinates, of: (seen) => seen.centroids },
    { name: SQUARED_CENTROID, axes: coordinates, of: (seen) => seen.centroids.map((x) => x.square()) },
  ];
}

/** The primitive estimator of -d log Z / d beta, once every link has kept its density. */
function energyOf({ model, beads, tau }: Ensemble, chain: Chain): Real {
  const [common, densityAt] = [chain.commonPotential(), chain.slices.beadDensities()];
  const potential = repeat(beads, real(0), (sum, bead) => {
    const { matrix } = potentialAt(model, chain.path.positionAt(bead));
    return sum.add(common(bead)).add(traceOfProduct(densityAt(bead), matrix));
  });
  const { springs, oscillators } = chain.path.harmonicAction();
  const harmonic = oscillators.sub(springs).add((freedomsOf(model) * beads) / 2);
  return harmonic.div(tau).add(potential).div(beads);
}

/** `note` is shown the populations of each link. */
export function survey(ensemble: Ensemble, chain: Chain, note: (link: Index, populations: Vector) => void): Survey {
  const { slices, electrons } = chain;
  const sums = new LaneArray(ensemble.model.states, "scratch");
  sums.setAll(Array<number>(sums.length).fill(0));
  electrons.forEachLink((link, slope) => {
    const populations = slices.populations(link, slope);
    sums.setAll(populations.map((share, n) => share.add(sums.get(n))));
    slices.keepDensity(link, slope);
    note(link, populations);
  });
  return {
    energy: energyOf(ensemble, chain),
    populations: sums.toArray().map((sum) => sum.div(ensemble.beads)),
    occupations: electrons.mapping?.occupations?.() ?? [],
    centroids: chain.path.centroids(),
  };
}
