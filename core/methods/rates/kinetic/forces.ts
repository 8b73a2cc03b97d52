/** The effective potential of eq. 13 and its forces, for classical nuclei and for rings. */

import { withGradient } from "../../../dynamics/expansions.js";
import type { Group } from "../../../dynamics/rings/group.js";
import type { Store } from "../../../dynamics/rings/slices.js";
import { math } from "../../../formulas/math.js";
import type { Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { LaneArray } from "../../../kernel/memory.js";
import { type Index, type Real, real } from "../../../kernel/values.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import {
  type Constraint,
  classicalElectronic,
  closedWithKinks,
  type Electronic,
  effectivePotential,
  join,
  NO_BEADS,
  type PathSums,
  scaledGapOf,
  slice,
} from "./weights.js";

export interface KineticPotential {
  electronic(): Electronic;
  /** Stores the forces on the nuclei. */
  forces(y: Real, constraint: Constraint, store: Store): { energy: Real; onAuxiliary: Real };
}

/** `groups` are the arguments of the potential. The electronic paths have `beads` beads, although the nuclei have one. */
export function classicalPotential(
  model: Model,
  groups: readonly Group[],
  beads: number,
  beta: number,
): KineticPotential {
  const position = (): Vector => groups.map((group) => group.centroid());
  return {
    electronic: () => classicalElectronic(potentialAt(model, position()).matrix, beads, beta),
    forces(y, constraint, store) {
      const [energy, byAuxiliary, ...gradient] = withGradient(
        ([auxiliary, ...nuclei]) => {
          const { common, matrix } = potentialAt(model, nuclei);
          return common.add(effectivePotential(classicalElectronic(matrix, beads, beta), auxiliary, constraint));
        },
        [y, ...position()],
      );
      for (const [k, group] of groups.entries()) store(k, group.site(0), gradient[k].neg());
      return { energy, onAuxiliary: byAuxiliary.neg() };
    },
  };
}

const NUMBERS_IN_PATHS = 6;

/** The force on a bead needs the paths along all the others: a product over those after it, and one over those before. */
export function ringPotential(model: Model, groups: readonly Group[], beads: number, beta: number): KineticPotential {
  const later = new LaneArray(NUMBERS_IN_PATHS * beads);
  const positionOf = (bead: Index): Vector => groups.map((group) => group.position.get(group.site(bead).at));
  const centroid = (): Vector => groups.map((group) => group.centroid());
  const gapAt = (position: Vector): Real => scaledGapOf(potentialAt(model, position).matrix);

  function pathsAfter(bead: Index): PathSums {
    const [first, second, ...kinked] = Array.from({ length: NUMBERS_IN_PATHS }, (_, k) =>
      later.get(bead.mul(NUMBERS_IN_PATHS).add(k)),
    );
    return { straight: [first, second], kinked: [kinked.slice(0, 2), kinked.slice(2)] };
  }

  /** Goes backward round the ring, and fills `later`. */
  function backward(): Omit<Electronic, "scaledGap"> & { common: Real } {
    const start = { paths: NO_BEADS, sums: [real(0), real(0), real(0), real(0)] };
    const { paths, sums } = repeat(beads, start, (so, counter) => {
      const bead = counter.mul(-1).add(beads - 1);
      later.setAll([...so.paths.straight, ...so.paths.kinked.flat()], bead.mul(NUMBERS_IN_PATHS));
      const { common, matrix } = potentialAt(model, positionOf(bead));
      const { paths, floor } = slice(matrix, beta / beads);
      return {
        paths: join(paths, so.paths),
        sums: math("terms + sums", { terms: [common, floor, matrix[0][0], matrix[1][1]], sums: so.sums }),
      };
    });
    const [common, floor, ...energies] = math("sums / beads", { sums, beads });
    return { common, floor, energies, kinked: closedWithKinks(paths) };
  }

  return {
    electronic: () => ({ ...backward(), scaledGap: gapAt(centroid()) }),
    forces(y, constraint, store) {
      const { common, floor, energies, kinked } = backward();
      const [energy, byAuxiliary, byKinked, byFirst, bySecond, ...byCentroid] = withGradient(
        ([auxiliary, kinks, first, second, ...nuclei]) =>
          effectivePotential(
            { energies: [first, second], kinked: kinks, floor, scaledGap: gapAt(nuclei) },
            auxiliary,
            constraint,
          ),
        [y, kinked, ...energies, ...centroid()],
      );
      repeat(beads, NO_BEADS, (earlier, bead) => {
        const others = join(pathsAfter(bead), earlier);
        let here = NO_BEADS;
        const [, ...gradient] = withGradient((position) => {
          const { common, matrix } = potentialAt(model, position);
          here = slice(matrix, beta / beads).paths;
          const kinks = closedWithKinks(join(here, others));
          const terms = {
            common,
            first: matrix[0][0],
            second: matrix[1][1],
            kinks,
            byFirst,
            bySecond,
            byKinked,
            beads,
          };
          return math("common + byFirst * first + bySecond * second + byKinked * beads * kinks", terms);
        }, positionOf(bead));
        for (const [k, group] of groups.entries()) store(k, group.site(bead), gradient[k].add(byCentroid[k]).neg());
        return join(earlier, here);
      });
      return { energy: energy.add(common), onAuxiliary: byAuxiliary.neg() };
    },
  };
}
