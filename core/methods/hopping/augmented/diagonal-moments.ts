import { dot, type Matrix, scalarProducts, transpose, type Vector } from "../../../kernel/algebra.js";
import { pick, real, select } from "../../../kernel/values.js";
import type { Walk } from "../walker.js";
import { type MomentRule, relativeTo } from "./decoherence.js";

export interface DiagonalMoments {
  readonly position: readonly Vector[];
  readonly momentum: readonly Vector[];
}

/** For each row of `shares`, the mean of the vectors with those weights. */
const blend = (shares: Matrix, vectors: readonly Vector[]): Vector[] => scalarProducts(shares, transpose(vectors));

export function diagonalMoments({ system, dt }: Walk, states: number): MomentRule<DiagonalMoments> {
  const { inverseMasses } = system;
  const zeros = (): Vector[] => Array.from({ length: states }, () => inverseMasses.map(() => real(0)));
  return {
    zero: () => ({ position: zeros(), momentum: zeros() }),
    passengers: () => [],

    advance(moments, { before, after, overlap }, active) {
      const shares = overlap.map((row) => row.map((element) => element.square()));
      const kick = (momentum: readonly Vector[], forces: readonly Vector[]): Vector[] =>
        momentum.map((vector, n) =>
          vector.map((p, k) => p.add(forces[n][k].mul(before.amplitudes[n].squaredModulus().mul(dt / 2)))),
        );
      // A Verlet step in the basis of the step's start, which is then turned into that of its end.
      const midway = kick(moments.momentum, relativeTo(active, before.basis.forces));
      const position = moments.position.map((vector, n) =>
        vector.map((x, k) => x.add(midway[n][k].mul(dt * inverseMasses[k]))),
      );
      const momentum = kick(midway, blend(shares, relativeTo(active, after.basis.forces)));
      return { position: blend(transpose(shares), position), momentum: blend(transpose(shares), momentum) };
    },

    displacements: ({ position }) => position,

    // Only the separation along the velocity counts. The projection is weighted by mass, so units of coordinates drop out.
    restraint({ after, couplings }, { nuclei, active }, n, separation) {
      const { energies } = after.basis;
      const momentum = system.velocity(nuclei).map((v, k) => v.mul(inverseMasses[k] > 0 ? 1 / inverseMasses[k] : 0));
      const lead = dot(separation, momentum).div(system.energies(nuclei).kinetic.mul(2).max(1e-200));
      return pick(couplings[n], active).mul(pick(energies, active).sub(energies[n])).mul(lead);
    },

    reset({ position, momentum }, resetting) {
      const cleared = (vectors: readonly Vector[]): Vector[] =>
        vectors.map((vector, n) => vector.map((component) => select(resetting[n], 0, component)));
      return { position: cleared(position), momentum: cleared(momentum) };
    },
  };
}

/** Moments that stay 0, so that nothing ever collapses. */
export function noMoments({ system }: Walk, states: number): MomentRule<undefined> {
  return {
    zero: () => undefined,
    passengers: () => [],
    advance: () => undefined,
    displacements: () => Array.from({ length: states }, () => system.inverseMasses.map(() => real(0))),
    restraint: () => real(0),
    reset: () => undefined,
  };
}
