/** Rigid water molecules in lane memory, and the constraints that keep their shape. */

import { Group, type Kind } from "../../../dynamics/rings/group.js";
import type { Rigid } from "../../../dynamics/rings/mechanics.js";
import { math } from "../../../formulas/math.js";
import { parseQuantity as atomic } from "../../../job/units.js";
import { anyOf, dot, scaled, type Vector } from "../../../kernel/algebra.js";
import { forEach, repeatWhile } from "../../../kernel/control.js";
import type { LaneArray } from "../../../kernel/memory.js";
import type { Index, Mask, Real } from "../../../kernel/values.js";

const MASSES = ["15.9994 amu", "1.008 amu", "1.008 amu"].map((mass) => atomic(mass));
export const BOND = atomic("1 angstrom");
/** The atoms that each constraint joins, and its squared length. The angle is tetrahedral. */
const CONSTRAINTS = [
  [0, 1, BOND * BOND],
  [0, 2, BOND * BOND],
  [1, 2, (8 / 3) * BOND * BOND],
];
const SWEEPS = 200;
const TOLERANCE = 1e-10;

/** A vector for each atom of a molecule: oxygen, and then the two hydrogens. */
export type Atoms = readonly Vector[];

export const difference = (a: Vector, b: Vector): Vector => math("a - b", { a, b });
export const plus = (a: Vector, b: Vector): Vector => math("a + b", { a, b });

export function waterKind(molecules: number): Kind {
  const masses = Array.from({ length: 9 * molecules }, (_, k) => MASSES[Math.floor(k / 3) % 3]);
  return { name: "the water", beads: 1, masses: { dynamics: masses, sampling: masses } };
}

export function read(array: LaneArray, molecule: Index): Atoms {
  return [0, 3, 6].map((atom) => [0, 1, 2].map((axis) => array.get(molecule.mul(9).add(atom + axis))));
}

export function write(array: LaneArray, molecule: Index, atoms: Atoms): void {
  array.setAll(atoms.flat(), molecule.mul(9));
}

/**
 * Adds multiples of the bonds of `shape` to `atoms`, each atom by its inverse mass, one bond after another until no
 * `excess` is left. That is how far the difference of two atoms' vectors is from what it should be, along their bond.
 */
function correct(
  atoms: Atoms,
  shape: Atoms,
  tolerance: number,
  excess: (between: Vector, bond: Vector, squared: number) => Real,
): Atoms {
  const bonds = CONSTRAINTS.map(([a, b]) => difference(shape[a], shape[b]));
  const excessOf = (now: Atoms, k: number): Real => {
    const [a, b, squared] = CONSTRAINTS[k];
    return excess(difference(now[a], now[b]), bonds[k], squared).div(squared);
  };
  const isOff = (now: Atoms, k: number): Mask => excessOf(now, k).abs().greaterThan(tolerance);
  const correctBond = (now: Atoms, [a, b]: number[], k: number): Atoms => {
    const shift = scaled(bonds[k], excessOf(now, k).div(MASSES[a] + MASSES[b]));
    return now.with(a, difference(now[a], scaled(shift, MASSES[b]))).with(b, plus(now[b], scaled(shift, MASSES[a])));
  };
  return repeatWhile(
    SWEEPS,
    atoms,
    (now) => anyOf(bonds.map((_, k) => isOff(now, k))),
    (now) => CONSTRAINTS.reduce(correctBond, now),
  );
}

export class Molecules implements Rigid {
  readonly atoms: Group;
  readonly groups: readonly Group[];

  constructor(
    readonly count: number,
    beta: number,
  ) {
    this.atoms = new Group(waterKind(count), beta);
    this.groups = [this.atoms];
  }

  restore(step: number): void {
    const { position, velocity } = this.atoms;
    forEach(this.count, (molecule) => {
      const [free, moving] = [read(position, molecule), read(velocity, molecule)];
      const before = math("free - moving * step", { free, moving, step });
      const held = correct(free, before, TOLERANCE, (between, _, squared) =>
        dot(between, between).sub(squared).mul(0.5),
      );
      write(position, molecule, held);
      write(velocity, molecule, math("moving + (held - free) * (1 / step)", { moving, held, free, step }));
    });
  }

  project(): void {
    const { position, velocity } = this.atoms;
    // Thermal speeds are about a thousandth of a bond per unit of time.
    forEach(this.count, (molecule) =>
      write(velocity, molecule, correct(read(velocity, molecule), read(position, molecule), TOLERANCE * 1e-3, dot)),
    );
  }
}
