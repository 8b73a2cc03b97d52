/** Pays for a hop out of the kinetic energy, or deals with one that cannot be paid for. */

import { math } from "../../formulas/math.js";
import { dot, largestOf, scaled, type Vector } from "../../kernel/algebra.js";
import { choose } from "../../kernel/control.js";
import { type Mask, type Real, select } from "../../kernel/values.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";

export interface HopRules {
  readonly rescale: "coupling" | "momentum";
  readonly frustrated: "keep" | "reverse" | "jasper-truhlar";
}

/**
 * Adding g times a direction to the momenta adds a g^2 + b g to the kinetic energy. Returns the smaller g that lowers it
 * by `cost`. If there is none, g is 0, or where `reverses` holds it reverses the motion along the direction.
 */
export function adjustment(a: Real, b: Real, cost: Real, reverses: Mask): { amount: Real; allowed: Mask } {
  const discriminant = math("b^2 - 4 * (a * cost)", { a, b, cost });
  const hasDirection = a.greaterThan(0);
  const allowed = hasDirection.and(discriminant.atLeast(0));
  const paid = math("(if(b < 0, -root, root) - b) / (2 * a)", { a, b, root: discriminant.sqrt() });
  const unpaid = select(hasDirection.and(reverses), b.div(a).neg(), 0);
  return { amount: select(allowed, paid, unpaid), allowed };
}

/**
 * The coupling vector. Where that is lost in rounding, the difference of the forces, which it tends to at a narrow crossing.
 * Where that too is lost or lies across the motion, or where the cause of the hop `isPassed`, the momentum is the only
 * direction left.
 */
export function hopDirection(
  system: System,
  nuclei: Nuclei,
  coupling: Vector,
  difference: Vector,
  isPassed: Mask,
): Vector {
  const velocity = system.withoutTime(system.velocity(nuclei));
  const momentum = math("velocity * masses", {
    velocity,
    masses: system.inverseMasses.map((inverse) => (inverse > 0 ? 1 / inverse : 0)),
  });
  const isAlong = dot(difference, velocity)
    .abs()
    .greaterThan(largestOf(difference).mul(largestOf(velocity)).mul(1e-13));
  const isLost = largestOf(coupling).atMost(largestOf(difference).mul(1e-13));
  return choose(isPassed, momentum, choose(isLost, choose(isAlong, difference, momentum), coupling));
}

/** Scaled to order 1, so that the square of a faint coupling does not underflow. */
function ofOrderOne(coupling: Vector): Vector {
  return math("coupling / max(largest, 1e-300)", { coupling, largest: largestOf(coupling) });
}

/** Jasper and Truhlar's test: along the coupling, the target's force opposes both the present force and the motion. */
export function isRepelled(system: System, nuclei: Nuclei, coupling: Vector, present: Vector, target: Vector): Mask {
  const direction = ofOrderOne(coupling);
  const [here, there] = [present, target].map((force) => dot(direction, system.acceleration(force)));
  return there
    .mul(here)
    .lessThan(0)
    .and(there.mul(dot(direction, system.velocity(nuclei))).lessThan(0));
}

/** `cost` is the energy of the target less that of the active state. Only the direction of `coupling` matters. */
export function rescale(
  system: System,
  nuclei: Nuclei,
  coupling: Vector,
  cost: Real,
  rules: HopRules,
  reverses: Mask,
): { nuclei: Nuclei; allowed: Mask } {
  if (rules.rescale === "momentum") {
    const { kinetic } = system.energies(nuclei);
    const { amount, allowed } = adjustment(kinetic, kinetic.mul(2), cost, reverses);
    return { nuclei: system.scaleMomenta(nuclei, amount.add(1)), allowed };
  }
  const direction = ofOrderOne(coupling);
  const a = dot(math("direction^2", { direction }), system.inverseMasses).mul(0.5);
  const { amount, allowed } = adjustment(a, dot(direction, system.velocity(nuclei)), cost, reverses);
  return { nuclei: system.kick(nuclei, scaled(direction, amount), 0), allowed };
}
