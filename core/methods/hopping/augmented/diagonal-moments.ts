import { math } from "../../../formulas/math.js";
import { dot, type Matrix, pick, scalarProducts, transpose, type Vector } from "../../../kernel/algebra.js";
import { real, select } from "../../../kernel/values.js";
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
    carriedAlong: () => [],

    advance(moments, { before, after, shares }) {
      const populations = before.amplitudes.map((c) => c.squaredModulus());
      const kick = (momentum: Matrix, forces: Matrix): Matrix =>
        math("momentum + forces * (populations * (dt / 2))", { momentum, forces, populations, dt });
      // A Verlet step in the basis of the step's start, which is then turned into that of its end.
      const midway = kick(moments.momentum, relativeTo(before.active, before.basis.forces));
      const position = moments.position.map((x, n) =>
        math("x + p * (dt * inverseMasses)", { x, p: midway[n], dt, inverseMasses }),
      );
      const momentum = kick(midway, blend(shares, relativeTo(after.active, after.basis.forces)));
      return { position: blend(transpose(shares), position), momentum: blend(transpose(shares), momentum) };
    },

    displacements: ({ position }) => position,

    // Only the separation along the velocity counts. The projection is weighted by mass, so units of coordinates drop out.
    restraint({ after, couplings }, { nuclei, active }, n, separation) {
      const { energies } = after.basis;
      const momentum = system.velocity(nuclei).map((v, k) => v.mul(inverseMasses[k] > 0 ? 1 / inverseMasses[k] : 0));
      const { kinetic } = system.energies(nuclei);
      const lead = math("along / max(2 * kinetic, 1e-200)", { along: dot(separation, momentum), kinetic });
      return math("T * (own - other) * lead", {
        T: pick(couplings[n], active),
        own: pick(energies, active),
        other: energies[n],
        lead,
      });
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
    carriedAlong: () => [],
    advance: () => undefined,
    displacements: () => Array.from({ length: states }, () => system.inverseMasses.map(() => real(0))),
    restraint: () => real(0),
    reset: () => undefined,
  };
}
