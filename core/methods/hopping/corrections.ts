/** What any hopping scheme can add: a decoherence correction, and a choice of estimator for the diabatic density matrix. */

import type * as z from "zod";
import { levelOf } from "../../dynamics/trajectories/degeneracy.js";
import { emptyDensity, withProjectors } from "../../dynamics/trajectories/view.js";
import { math } from "../../formulas/math.js";
import { addedLater, choice, quantity } from "../../job/fields.js";
import { dot, entryOf, matrixView, pick, scaled, type Vector } from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import type { Hermitian } from "../../kernel/hermitian.js";
import { joined, scan } from "../../kernel/lists.js";
import { elementOf, isLong } from "../../kernel/long-list.js";
import { type Mask, type Real, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import { type Basis, densityOf, squaredModuli, unitPartOn } from "../../models/electronic/basis.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Walk, Walker } from "./walker.js";

const USUAL_ENERGY = 0.1;

export const decoherenceOptions = {
  decoherence: addedLater(
    choice(["none", "energy", "energy-populations", "instantaneous", "instantaneous-accepted"])
      .default("none")
      .describe(
        "How the amplitudes of the other states die: at a rate from the gap, which energy-populations halves; or at once after each attempted, or each accepted, hop",
      ),
  ),
  "decoherence-energy": addedLater(
    quantity("energy", "not negative")
      .default(USUAL_ENERGY)
      .describe("C in the rate |gap| T / (T + C), where T is the kinetic energy"),
  ),
};

export type Decoherence = z.output<z.ZodObject<typeof decoherenceOptions>>;

export function decoherenceWarnings({ decoherence, "decoherence-energy": energy }: Decoherence): string[] {
  const warning = `method.decoherence-energy has no effect, since method.decoherence is ${decoherence}. Remove it, or choose energy.`;
  return energy === USUAL_ENERGY || decoherence.startsWith("energy") ? [] : [warning];
}

/** A step, once its hop has been decided. */
export interface Decided {
  readonly before: Walker;
  readonly after: Walker;
  readonly energies: Vector;
  readonly populations: Vector;
  /** 1 for each state of the active level, and 0 for the others. */
  readonly level: Vector;
}

/** Multiplies each adiabatic amplitude of `electrons` by a real factor, in the way that `scale` knows. The norm stays 1. */
export function decohered<Electrons>(
  { system, dt }: Walk,
  { decoherence, "decoherence-energy": C }: Decoherence,
  { before, after, energies, populations, level }: Decided,
  electrons: Electrons,
  scale: (factors: Vector) => Electrons,
): Electrons {
  if (decoherence === "none") return electrons;
  const damped = (others: Vector): Electrons => {
    const [kept, own] = [dot(math("(1 - level) * others^2", { level, others }), populations), dot(level, populations)];
    return scale(
      math("if(level > 0, sqrt(max(1 - kept, 0) / max(own, 1e-300)), others)", { level, kept, own, others }),
    );
  };
  if (decoherence.startsWith("energy")) {
    // Granucci and Persico's rate. The populations decay at twice that, unless it is taken as theirs.
    const at = { E: energies, active: pick(energies, after.active), T: system.energies(after.nuclei).kinetic, C };
    const rates = math("abs(E - active) * T / max(T + C, 1e-300)", at);
    return damped(math("exp(rates * time)", { rates, time: decoherence === "energy" ? -dt : -dt / 2 }));
  }
  const isAccepted = after.hops.greaterThan(before.hops);
  const collapses =
    decoherence === "instantaneous" ? isAccepted.or(after.frustrated.greaterThan(before.frustrated)) : isAccepted;
  return when(collapses, electrons, () => damped(scaled(level, 0)));
}

export const estimatorOption = addedLater(
  choice(["mixed", "surface", "amplitude"])
    .default("mixed")
    .describe(
      "The diabatic density matrix: that of the active state, that of the amplitudes, or mixed, with populations from the first and coherences from the second",
    ),
);

type Estimator = z.output<typeof estimatorOption>;

/** The trajectory's share of each adiabatic state, and its diabatic density matrix (Landry, Falk and Subotnik 2013). */
export function estimateOn(
  estimator: Estimator,
  surfaces: Surfaces,
  amplitudes: Amplitudes,
  active: Real,
  ties?: readonly Mask[],
): { adiabatic: Vector; density: Hermitian } {
  const { basis } = surfaces.adiabats;
  if (ties) return estimateOnLevel(estimator, basis, amplitudes, active, ties);
  const [adiabatic, weights] = [surfaces.allOn(active), surfaces.adiabats.populations(amplitudes)];
  const densities = {
    amplitude: () => densityOf(amplitudes),
    surface: () => withProjectors(emptyDensity(amplitudes), basis, adiabatic),
    mixed: () => withProjectors(densityOf(amplitudes), basis, math("adiabatic - weights", { adiabatic, weights })),
  };
  return { adiabatic, density: densities[estimator]() };
}

/** The same, where the part of the amplitudes in the active level takes the place of the active state. */
function estimateOnLevel(
  estimator: Estimator,
  basis: Basis,
  amplitudes: Amplitudes,
  active: Real,
  ties: readonly Mask[],
): { adiabatic: Vector; density: Hermitian } {
  const c = basis.project(amplitudes);
  const own = unitPartOn(levelOf(ties, active), c);
  const adiabatic = squaredModuli(own);
  if (estimator === "amplitude") return { adiabatic, density: densityOf(amplitudes) };
  const levels = joined(
    [real(0)],
    scan(ties, real(0), (level, isTied) => level.add(isTied.not().toReal())),
  );
  const [surface, coherent] = [densityOf(own), densityOf(c)];
  const inAdiabats = matrixView(c.length, isLong(c), (k, n) => {
    const isBetweenLevels = elementOf(levels, k).equals(elementOf(levels, n)).not();
    return entryOf(surface, k, n).add(
      entryOf(coherent, k, n).scale(estimator === "surface" ? 0 : isBetweenLevels.toReal()),
    );
  });
  return { adiabatic, density: basis.toDiabatic(inAdiabats) };
}
