/** A first configuration of the water. */
import { math } from "../../../formulas/math.js";
import { dot, scaled, type Vector } from "../../../kernel/algebra.js";
import { forEach } from "../../../kernel/control.js";
import { Table } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import type { Solvent } from "../../../models/model.js";
import { BOND, difference, type Molecules, plus, write } from "./molecules.js";

/** No oxygen starts nearer to an ion than this many bonds. */
const CLEARANCE = 2;

/** Evenly chosen sites of the coarsest cubic lattice that has enough of them clear of the ions. */
function latticeSites({ molecules, box, ions }: Solvent): number[][] {
  const isClear = (site: number[]): boolean =>
    ions.every(
      ({ position }) =>
        site.reduce((sum, x, k) => sum + (x - position[k]) * (x - position[k]), 0) >
        CLEARANCE * CLEARANCE * BOND * BOND,
    );
  for (let side = 1; ; side++) {
    const line = Array.from({ length: side }, (_, k) => box * ((k + 0.5) / side - 0.5));
    const sites = line.flatMap((x) => line.flatMap((y) => line.map((z) => [x, y, z]))).filter(isClear);
    if (sites.length >= molecules)
      return Array.from({ length: molecules }, (_, k) => sites[Math.floor((k * sites.length) / molecules)]);
  }
}

const unit = (vector: Vector): Vector => scaled(vector, dot(vector, vector).sqrt().reciprocal());

/** Oxygens on the lattice, and each molecule turned at random. */
export function layOnLattice(water: Molecules, solvent: Solvent, random: RandomStream): void {
  const sites = new Table(latticeSites(solvent).flat());
  forEach(water.count, (molecule) => {
    const oxygen = [0, 1, 2].map((axis) => sites.get(molecule.mul(3).add(axis)));
    const normals = [0, 1, 2].flatMap(() => random.normalPair());
    const [bisector, other] = [unit(normals.slice(0, 3)), normals.slice(3)];
    const normal = math("other - along * bisector", { other, bisector, along: dot(other, bisector) });
    const across = scaled(unit(normal), BOND * Math.sqrt(2 / 3));
    const middle = plus(oxygen, scaled(bisector, BOND * Math.sqrt(1 / 3)));
    write(water.atoms.position, molecule, [oxygen, plus(middle, across), difference(middle, across)]);
  });
}
