/** What is seen of a trajectory of classical nuclei at an output time. */

import { math } from "../../formulas/math.js";
import {
  dot,
  entryOf,
  matrixView,
  scalarProducts,
  squareMatrix,
  transpose,
  type Vector,
} from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { diagonalMatrix } from "../../kernel/complex-algebra.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { viewOf } from "../../kernel/lists.js";
import { isLong } from "../../kernel/long-list.js";
import type { Real } from "../../kernel/values.js";
import type { Basis } from "../../models/electronic/basis.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import type { AdiabaticView } from "../observables.js";
import type { View } from "./dynamics.js";

export interface TrajectoryView extends View, AdiabaticView {}

/** The `energy` that is conserved leaves out the work of a field and the heat. */
export function energyView(system: System, nuclei: Nuclei, electronic: Real): View {
  const { kinetic, springs } = system.energies(nuclei);
  return {
    kinetic,
    energy: math("kinetic + springs + electronic - work", { kinetic, springs, electronic, work: nuclei.work ?? 0 }),
  };
}

/** `energy` is that of the electrons and the potential, without the free oscillators of the baths. */
export function trajectoryView(
  system: System,
  nuclei: Nuclei,
  { energy, density, adiabatic }: Pick<TrajectoryView, "energy" | "density" | "adiabatic">,
): TrajectoryView {
  const energies = energyView(system, nuclei, energy);
  return {
    ...energies,
    meanEnergy: energies.energy.add(nuclei.work ?? 0),
    position: nuclei.position,
    momentum: nuclei.momentum,
    density,
    adiabatic,
  };
}

export const emptyDensity = (like: readonly unknown[]): Hermitian =>
  matrixView(like.length, isLong(like), () => new Complex(0));

/** Adds to a density matrix these shares of the projectors on the adiabatic states. */
export function withProjectors(density: Hermitian, basis: Basis, shares: Vector): Hermitian {
  if (basis.im || isLong(basis.re)) {
    const projectors = basis.toDiabatic(diagonalMatrix(viewOf([shares], (share) => new Complex(share))));
    return matrixView(shares.length, isLong(shares), (a, b) => entryOf(density, a, b).add(entryOf(projectors, a, b)));
  }
  const components = transpose(basis.re);
  const across = scalarProducts(
    math("components * shares", { components, shares: components.map(() => shares) }),
    components,
  );
  const onDiagonal = (a: number): Real => dot(math("u^2", { u: components[a] }), shares);
  return squareMatrix(density.length, (a, b) =>
    density[a][b].add(new Complex(a === b ? onDiagonal(a) : across[Math.min(a, b)][Math.max(a, b)])),
  );
}
