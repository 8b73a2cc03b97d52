/** Transfer between diabatic states with classical nuclei. Equations are those of Kretchmer and Miller (2016). Each theory returns ln k. */

import { exp, log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { logSum } from "../../../numerics/logarithms.js";
import { holding, modesOf, scalarProduct } from "../../../numerics/stationary.js";
import { refuse } from "./obstacles.js";
import type { MassWeightedSpace } from "./space.js";
import { curvatureAlong, goldenFactor, shifted, type Transfer, thermalVariance, transferOf } from "./transfer.js";

/** Thermal averages reach this many widths of the well to each side, and their outermost points may hold this share. */
export const THERMAL_REACH = 12;
export const MOST_AT_REACH = 1e-4;

function activationless(transfer: Transfer, beta: number): number {
  const { reorganisation } = shifted(transfer, beta);
  return log(goldenFactor(transfer) * Math.sqrt(beta / (4 * Math.PI * reorganisation)));
}

/** Eq. 41, with the sign of the driving force corrected. */
export function marcus(transfer: Transfer, beta: number): number {
  const gap = transfer.reorganisation - transfer.drivingForce;
  return activationless(transfer, beta) - (beta * gap * gap) / (4 * transfer.reorganisation);
}

/** Eq. 66 of Menzeleev et al. (2011): the unphysical tunnelling from the reactant's minimum that RPMD and instantons allow. */
export function direct(transfer: Transfer, beta: number): number {
  return activationless(transfer, beta) - beta * Math.max(0, transfer.reorganisation - transfer.drivingForce);
}

/** The static friction along a direction, as a rate times its squared length. */
export function frictionAlong(space: MassWeightedSpace, direction: ArrayLike<number>): number {
  const friction = total(space.frictions().map((gamma, k) => gamma * direction[k] * direction[k]));
  return friction > 0 ? friction : refuse(Number.isNaN(friction) ? "listed-bath" : "no-friction");
}

/** Eq. 42. The longitudinal relaxation time is friction over curvature, along the line between the minima. */
export function zusman(transfer: Transfer, beta: number, space: MassWeightedSpace): number {
  const { displacement, reactant, reorganisation } = shifted(transfer, beta);

  const relaxation = frictionAlong(space, displacement) / curvatureAlong(reactant, displacement);
  return marcus(transfer, beta) - log(1 + (2 * goldenFactor(transfer) * relaxation) / reorganisation);
}

/** Eq. 46: every passage of the diabatic crossing reacts. The frequency is that with which the gap oscillates. */
export function classicalAdiabatic(transfer: Transfer, beta: number): number {
  const { normal, height } = transfer.crossing ?? refuse("no-crossing");
  const frequency = Math.sqrt(scalarProduct(normal, normal) / (beta * thermalVariance(transfer, normal, beta)));
  return log(frequency / (2 * Math.PI)) - beta * height;
}

function widthAlong(transfer: Transfer, variable: number, beta: number): number {
  const direction = transfer.displacement.map((_, k) => Number(k === variable));
  return Math.sqrt(thermalVariance(transfer, direction, beta));
}

/** The one variable that changes the coupling, and along which the minima do not differ. */
export function findGate(transfer: Transfer, beta: number): number {
  const { displacement, coupling } = transfer;
  const gates = [...displacement.keys()].filter(
    (k) => coupling.gradient[k] !== 0 && Math.abs(displacement[k]) < 1e-6 * widthAlong(transfer, k, beta),
  );
  return gates.length === 1 ? gates[0] : refuse("no-gate");
}

/** Eqs. 43 to 45: the Marcus rate at each value of a gating variable, averaged over its distribution in the reactant. */
export function averagedMarcus(transfer: Transfer, beta: number, gate: number): number {
  const { pair, reactant } = transfer;
  if (reactant.position.length < 2) refuse("no-shift");
  const step = widthAlong(transfer, gate, beta) / 4;
  const slices = Array.from({ length: 8 * THERMAL_REACH + 1 }, (_, k) => {
    const value = reactant.position[gate] + (k - 4 * THERMAL_REACH) * step;
    const [first, second, coupling] = [pair.reactant, pair.product, pair.coupling].map((f) => holding(f, gate, value));
    const start = reactant.position.toSpliced(gate, 1);
    // Deep within a wall there is no weight, and rounding hides the wells.
    if (!(beta * (first(start).value - reactant.value) < 1e6)) return { weight: -Infinity, flux: -Infinity };
    const slice = transferOf({ reactant: first, product: second, coupling }, start, beta);
    const entropy = -total(modesOf(slice.reactant).values.map((curvature) => log(curvature))) / 2;
    const weight = entropy - beta * (slice.reactant.value - reactant.value);
    return { weight, flux: weight + marcus(slice, beta) };
  });
  const [weight, flux] = (["weight", "flux"] as const).map((key) => {
    const terms = slices.map((slice) => slice[key]);
    const whole = logSum(terms);
    return exp(Math.max(terms[0], terms[terms.length - 1]) - whole) > MOST_AT_REACH ? refuse("unconfined") : whole;
  });
  return flux - weight;
}
