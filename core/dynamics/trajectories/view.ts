/** What is seen of a trajectory of classical nuclei at an output time. */

import { math } from "../../formulas/math.js";
import { dot, type Matrix, scalarProducts, squareMatrix, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import type { Real } from "../../kernel/values.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import type { AdiabaticView } from "../observables.js";
import type { View } from "./dynamics.js";

export interface TrajectoryView extends View, AdiabaticView {}

export function energyView(system: System, nuclei: Nuclei, electronic: Real): View {
  const { kinetic, springs } = system.energies(nuclei);
  return { kinetic, energy: kinetic.add(springs).add(electronic) };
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
    meanEnergy: energies.energy,
    position: nuclei.position,
    momentum: nuclei.momentum,
    density,
    adiabatic,
  };
}

/** Adds to a density matrix these shares of the projectors on the adiabatic states. */
export function withProjectors(density: Hermitian, vectors: Matrix, shares: Vector): Hermitian {
  const components = transpose(vectors);
  const across = scalarProducts(
    math("components * shares", { components, shares: components.map(() => shares) }),
    components,
  );
  const onDiagonal = (a: number): Real => dot(math("u^2", { u: components[a] }), shares);
  return squareMatrix(density.length, (a, b) =>
    density[a][b].add(new Complex(a === b ? onDiagonal(a) : across[Math.min(a, b)][Math.max(a, b)])),
  );
}
