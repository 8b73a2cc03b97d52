/** The equilibrium estimators of the family. Each is a mean over the beads. */

import { coordinateAxis, stateAxis } from "../../../dynamics/axes.js";
import { freedomsOf } from "../../../dynamics/rings/path.js";
import type { SignedMean } from "../../../estimators/signed-sums.js";
import { math } from "../../../formulas/math.js";
import { traceOfProduct, type Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { type Index, type Real, real } from "../../../kernel/values.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { MeanOverBeads } from "../slices.js";
import type { PathChain } from "./chain.js";
import type { PathEnsemble } from "./ensemble.js";

/** The estimators of one path. */
interface PathEstimates {
  readonly energy: Real;
  readonly populations: Vector;
  readonly occupations: Vector;
  readonly centroids: Vector;
}

export interface Estimator extends SignedMean {
  of(seen: PathEstimates): Vector;
}

export const SQUARED_CENTROID = "squared-centroid";

export function estimatorsOf({ model, mapping, surface }: PathEnsemble): Estimator[] {
  const [states, coordinates] = [[stateAxis(model)], [coordinateAxis(model)]];
  const energy: Estimator = { name: "energy", axes: [], of: (seen) => [seen.energy] };
  const semiclassical: Estimator = { name: "semiclassical-population", axes: states, of: (seen) => seen.occupations };
  return [
    // A dividing surface is not in equilibrium, and the estimator of the energy does not hold there.
    ...(surface ? [] : [energy]),
    { name: "diabatic-population", axes: states, of: (seen) => seen.populations },
    ...(mapping === "phase-space" ? [semiclassical] : []),
    { name: "position", axes: coordinates, of: (seen) => seen.centroids },
    { name: SQUARED_CENTROID, axes: coordinates, of: (seen) => math("centroids^2", seen) },
  ];
}

/** The primitive estimator of -d log Z / d beta, once every link has kept its density. */
function energyOf({ model, beads, tau }: PathEnsemble, chain: PathChain): Real {
  const [common, densityAt] = [chain.commonPotential(), chain.slices.beadDensities()];
  const potential = repeat(beads, real(0), (sum, bead) => {
    const { matrix } = potentialAt(model, chain.path.positionAt(bead));
    return sum.add(common(bead)).add(traceOfProduct(densityAt(bead), matrix));
  });
  const terms = { ...chain.path.harmonicAction(), kinetic: (freedomsOf(model) * beads) / 2, potential, tau, beads };
  return math("((oscillators - springs + kinetic) / tau + potential) / beads", terms);
}

/** `note` is shown the populations of each link. */
export function estimatesOf(
  ensemble: PathEnsemble,
  chain: PathChain,
  note: (link: Index, populations: Vector) => void,
): PathEstimates {
  const { slices, electrons } = chain;
  const mean = new MeanOverBeads(ensemble);
  electrons.forEachLink((link, slope) => {
    const populations = slices.populations(link, slope);
    mean.add(populations);
    slices.keepDensity(link, slope);
    note(link, populations);
  });
  return {
    energy: energyOf(ensemble, chain),
    populations: mean.value(),
    occupations: electrons.mapping?.occupations?.() ?? [],
    centroids: chain.path.centroids(),
  };
}
