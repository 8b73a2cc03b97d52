import { math } from "../../../formulas/math.js";
import { dot, type Matrix, mapEntries, pick, transpose, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { viewOf, zip } from "../../../kernel/lists.js";
import { elementOf } from "../../../kernel/long-list.js";
import { real, select } from "../../../kernel/values.js";
import { squaredModuli } from "../../../models/electronic/basis.js";
import { pickAmplitude } from "../couplings.js";
import type { Walk } from "../walker.js";
import type { KeptStates } from "./basis.js";
import type { MomentRule } from "./decoherence.js";
import { blend, relativeTo } from "./rows.js";

export interface DiagonalMoments {
  readonly position: readonly Vector[];
  readonly momentum: readonly Vector[];
}

const zerosIn = ({ forces }: KeptStates): Matrix => mapEntries(forces, () => real(0));

export function diagonalMoments({ system, dt }: Walk): MomentRule<DiagonalMoments> {
  const { inverseMasses } = system;
  const masses = inverseMasses.map((inverse) => (inverse > 0 ? 1 / inverse : 0));
  return {
    zero: (basis) => ({ position: zerosIn(basis), momentum: zerosIn(basis) }),
    carriedAlong: () => [],

    advance(moments, { before, after, shares }) {
      const populations = squaredModuli(before.amplitudes);
      const kick = (momentum: Matrix, forces: Matrix): Matrix =>
        math("momentum + forces * (populations * (dt / 2))", { momentum, forces, populations, dt });
      // A Verlet step in the basis of the step's start, which is then turned into that of its end.
      const midway = kick(moments.momentum, relativeTo(before.active, before.basis.forces));
      const position = zip([moments.position, midway], (x, p) =>
        math("x + p * (dt * inverseMasses)", { x, p, dt, inverseMasses }),
      );
      const momentum = kick(midway, blend(shares, relativeTo(after.active, after.basis.forces)));
      return { position: blend(transpose(shares), position), momentum: blend(transpose(shares), momentum) };
    },

    displacements: ({ position }) => position,

    // Only the separation along the velocity counts. The projection is weighted by mass, so units of coordinates drop out.
    restraint({ after, couplings }, { nuclei, active }) {
      const { energies, vectors } = after.basis;
      const velocity = system.withoutTime(system.velocity(nuclei));
      const momentum = math("velocity * masses", { velocity, masses });
      const [{ kinetic }, own] = [system.energies(nuclei), pick(energies, active)];
      // What a field adds to the couplings is no force on the nuclei, so with one the part of the motion is found apart.
      const byMotion = system.model.potential.isDriven && system.surfacesAt(nuclei).rateOfChange(velocity, vectors);
      return (n, separation) => {
        const power = byMotion
          ? pickAmplitude(elementOf(byMotion, n), active)
          : pickAmplitude(elementOf(couplings, n), active).scale(own.sub(elementOf(energies, n)));
        return power.scale(math("along / max(2 * kinetic, 1e-200)", { along: dot(separation, momentum), kinetic }));
      };
    },

    reset({ position, momentum }, resetting) {
      const cleared = (vectors: Matrix): Matrix =>
        zip([vectors, resetting], (vector, resets) => viewOf([vector], (component) => select(resets, 0, component)));
      return { position: cleared(position), momentum: cleared(momentum) };
    },
  };
}

/** Moments that stay 0, so that nothing ever collapses. */
export function noMoments(): MomentRule<undefined> {
  return {
    zero: () => undefined,
    carriedAlong: () => [],
    advance: () => undefined,
    displacements: (_, basis) => zerosIn(basis),
    restraint: () => () => new Complex(0),
    reset: () => undefined,
  };
}
