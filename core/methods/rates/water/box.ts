/** The forces in a periodic box of water, with fixed ions and the ring of an electron. */

import { type Group, loop } from "../../../dynamics/rings/group.js";
import type { Term } from "../../../dynamics/rings/variable.js";
import { math } from "../../../formulas/math.js";
import { parseQuantity as atomic } from "../../../job/units.js";
import { scaled, sum, type Vector } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { type Real, real } from "../../../kernel/values.js";
import type { Solvent } from "../../../models/model.js";
import { type Atoms, difference, Molecules, plus, read, write } from "./molecules.js";
import { CHARGES, HYDROGEN_CORE, type Interaction, SitePair } from "./pairs.js";

/** What formulas may use besides the electron's position. Only the gap has a gradient. */
export const WATER_TERMS = ["gap", "donor_waters", "acceptor_waters"];
const FIRST_SHELL = atomic("2.7 angstrom");
const OPERATIONS_PER_PAIR = 45;

export function waterOperations({ molecules }: Solvent, beads: number): number {
  return OPERATIONS_PER_PAIR * 3 * molecules * (1.5 * molecules + beads);
}

/** The forces on the atoms of a molecule so far, and the energy. */
interface Load {
  readonly forces: Atoms;
  readonly energy: Real;
}

/** The interactions of an atom of a molecule with a site. */
type Law = (pair: SitePair, atom: number) => Interaction[];

const NO_LOAD: Load = { forces: CHARGES.map(() => [real(0), real(0), real(0)]), energy: real(0) };

export class WaterBox {
  readonly water: Molecules;

  /** `electron` has the rings of its three coordinates. */
  constructor(
    private readonly solvent: Solvent,
    private readonly electron: readonly Group[],
    beta: number,
  ) {
    this.water = new Molecules(solvent.molecules, beta);
  }

  /** Stores the forces on the water, and adds to those on the electron. Returns the energy of each kind of pair. */
  forces(): { ions: Real; water: Real; electron: Real } {
    const { position, force } = this.water.atoms;
    const ions = this.field(force, (pair, atom, ion) => [
      pair.coulomb(CHARGES[atom] * this.solvent.ions[ion].charge),
      ...(atom === 0 ? [pair.repulsion()] : []),
    ]);
    const others = repeat(this.water.count, { water: real(0), electron: real(0) }, (energies, molecule) => {
      const atoms = read(position, molecule);
      const withWater = repeat(molecule, { forces: read(force, molecule), energy: real(0) }, (load, other) => {
        const [theirs, before] = [read(position, other), read(force, other)];
        let next: Load = load;
        const after = theirs.map((site, k) => {
          const law: Law = (pair, atom) => [
            pair.coulomb(CHARGES[atom] * CHARGES[k]),
            ...(atom + k === 0 ? [pair.dispersion()] : []),
          ];
          const met = this.meet(next, atoms, site, law);
          next = met.load;
          return plus(before[k], met.reaction);
        });
        write(force, other, after);
        return next;
      });
      const withElectron = this.electronOn(atoms);
      write(force, molecule, math("water + electron", { water: withWater.forces, electron: withElectron.forces }));
      return { water: energies.water.add(withWater.energy), electron: energies.electron.add(withElectron.energy) };
    });
    return { ions, ...others };
  }

  /** In the order of `WATER_TERMS`. The gap is the energy of an electron on the donor less that on the acceptor. */
  terms(): Map<string, Term> {
    const { atoms, count } = this.water;
    const [pull, unused] = [atoms.array(), atoms.array()];
    const gap: Term = {
      measure: (keepSlopes) =>
        this.field(keepSlopes ? pull : unused, (pair, atom, ion) => [
          pair.coulomb(CHARGES[atom] * (ion === 0 ? -1 : 1)),
        ]),
      slopeOn: (group) => (group === atoms ? ({ at }) => pull.get(at).neg() : undefined),
    };
    const shells = this.solvent.ions.map(
      ({ position }): Term => ({
        measure: () =>
          repeat(count, real(0), (so, molecule) => {
            const { distance } = new SitePair(read(atoms.position, molecule)[0], position.map(real), this.solvent.box);
            return so.add(distance.lessThan(FIRST_SHELL).toReal());
          }),
        slopeOn: () => undefined,
      }),
    );
    return new Map([gap, ...shells].map((term, k) => [WATER_TERMS[k], term]));
  }

  /** Stores the forces of the ions on the water under some law, and returns their energy. */
  private field(forces: Group["force"], law: (pair: SitePair, atom: number, ion: number) => Interaction[]): Real {
    return repeat(this.water.count, real(0), (energy, molecule) => {
      const atoms = read(this.water.atoms.position, molecule);
      const load = this.solvent.ions.reduce<Load>(
        (so, { position }, ion) => this.meet(so, atoms, position.map(real), (pair, atom) => law(pair, atom, ion)).load,
        NO_LOAD,
      );
      write(forces, molecule, load.forces);
      return energy.add(load.energy);
    });
  }

  /** The means over the beads. Each bead feels the whole of its reaction. */
  private electronOn(atoms: Atoms): Load {
    const [{ beads }] = this.electron;
    const { forces, energy } = loop(beads, NO_LOAD, (so, bead) => {
      const { at } = this.electron[0].site(bead);
      const site = this.electron.map(({ position }) => position.get(at));
      const { load, reaction } = this.meet(so, atoms, site, (pair, atom) => [
        pair.coulomb(-CHARGES[atom], atom === 0 ? 0 : HYDROGEN_CORE),
      ]);
      for (const [axis, { force }] of this.electron.entries()) force.set(at, force.get(at).add(reaction[axis]));
      return load;
    });
    return { forces: math("forces * (1 / beads)", { forces, beads }), energy: energy.div(beads) };
  }

  /** Adds what one site does to a molecule, and gives the force on the site. */
  private meet(load: Load, atoms: Atoms, site: Vector, law: Law): { load: Load; reaction: Vector } {
    const pairs = atoms.map((atom) => new SitePair(atom, site, this.solvent.box));
    const parts = pairs.map(law);
    const forces = pairs.map(({ separation }, k) => scaled(separation, sum(parts[k].map(({ push }) => push))));
    return {
      load: {
        forces: math("before + forces", { before: load.forces, forces }),
        energy: load.energy.add(sum(parts.flat().map(({ energy }) => energy))),
      },
      reaction: forces.reduce(difference, NO_LOAD.forces[0]),
    };
  }
}
