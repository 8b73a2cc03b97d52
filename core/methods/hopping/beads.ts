/** Means of the electronic problem over the beads of a ring. `nuclei` is its centroid, and `basis` has the adiabatic states there. */

import { followPhases } from "../../dynamics/trajectories/frames.js";
import { math } from "../../formulas/math.js";
import type { Vector } from "../../kernel/algebra.js";
import { dot, entryOf, matrixView } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { repeat } from "../../kernel/control.js";
import { listOf } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import { type Index, type Real, real } from "../../kernel/values.js";
import type { Basis } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import type { Drive } from "./couplings.js";
import { driveAt } from "./couplings.js";
import type { InternalModes } from "./internal-modes.js";

export class Beads {
  constructor(readonly modes: InternalModes) {}

  /** The mean force on a state. Those on the internal modes are stored. */
  force(system: System, nuclei: Nuclei, basis: Basis, state: Real): Vector {
    const onBead = (bead: Index): { force: Vector; more: Vector } => ({
      force: this.surfacesOf(system, nuclei, basis, bead).force(state),
      more: [],
    });
    return this.modes.pushed(nuclei.position, 0, onBead).force;
  }

  meanEnergy(system: System, nuclei: Nuclei, basis: Basis, state: Real): Real {
    const { beads } = this.modes;
    return repeat(beads, real(0), (sum, bead) =>
      sum.add(this.surfacesOf(system, nuclei, basis, bead).energy(state)),
    ).div(beads);
  }

  /** The states of each bead take their signs from those of the centroid, or the couplings would cancel. */
  meanDrive(system: System, nuclei: Nuclei, basis: Basis): Drive {
    const [{ beads }, velocity, { states }] = [this.modes, system.velocity(nuclei), system.model];
    const long = isLong(basis.re);
    const zeros: Drive = {
      energies: listOf(states, long, () => real(0)),
      couplings: matrixView(states, long, () => new Complex(0)),
    };
    return repeat(beads, zeros, (mean, bead) => {
      const surfaces = this.surfacesOf(system, nuclei, basis, bead);
      const own = driveAt(
        surfaces,
        followPhases(surfaces.adiabats.basis, basis).basis,
        this.modes.ofBead("velocity", bead, velocity),
      );
      return {
        energies: math("mean + own / beads", { mean: mean.energies, own: own.energies, beads }),
        couplings: matrixView(states, long, (k, n) =>
          entryOf(mean.couplings, k, n).add(entryOf(own.couplings, k, n).scale(1 / beads)),
        ),
      };
    });
  }

  /**
   * Adding g times its coupling vector to the momentum of each bead adds A g^2 + B g to their mean kinetic energy, and the
   * hop has this `cost`. `direction` is the push on the centroid, and that on the internal modes takes the place of their force.
   */
  alongCouplings(
    system: System,
    nuclei: Nuclei,
    basis: Basis,
    from: Real,
    to: Real,
  ): { direction: Vector; A: Real; B: Real; cost: Real } {
    const velocity = system.velocity(nuclei);
    const {
      force: direction,
      more: [A, B, cost],
    } = this.modes.pushed(nuclei.position, 3, (bead) => {
      const surfaces = this.surfacesOf(system, nuclei, basis, bead);
      const aligned = followPhases(surfaces.adiabats.basis, basis).basis;
      const gap = surfaces.energy(to).sub(surfaces.energy(from));
      const slope = surfaces.couplingBetween(aligned.state(from), aligned.state(to));
      const d = math("if(abs(gap) > 1e-100, slope / gap, 0)", { slope, gap });
      const inertia = dot(math("d^2 / 2", { d }), system.inverseMasses);
      return { force: d, more: [inertia, dot(d, this.modes.ofBead("velocity", bead, velocity)), gap] };
    });
    return { direction, A, B, cost };
  }

  private surfacesOf(system: System, nuclei: Nuclei, basis: Basis, bead: Index): Surfaces {
    return system.surfacesAt({ ...nuclei, position: this.modes.ofBead("position", bead, nuclei.position) }, basis);
  }
}
