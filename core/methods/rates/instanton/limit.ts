/**
 * The limit of the instanton rate for many beads and large beta, in one coordinate. The ring then rests at the bottom of
 * the higher well and makes one bounce out of it, whose action and determinant are two integrals.
 */
import { exp, log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { bisect, type QuadraturePoint } from "../../../numerics/quadrature.js";
import type { Landscape, ValleyEnd } from "./landscape.js";
import { refuse } from "./obstacles.js";

const frequencyOf = ({ hessian }: ValleyEnd): number => Math.sqrt(hessian[0][0]);

/** ln of the weight of a well's ground state. */
export const logGroundWeight = (well: ValleyEnd, beta: number): number => -beta * (well.value + frequencyOf(well) / 2);

/** Below this population of the first excited state of a well, the limit is not worth checking. */
const COLD = 1e-6;

/**
 * ln of the flux of the orbit whose period is beta, which the limit stands in for. `bottom` is that of the higher well,
 * and `beyond` lies as low on the other side.
 */
function logOrbitFlux(landscape: Landscape, rule: readonly QuadraturePoint[], bottom: number, beyond: number): number {
  const { saddle, surface, beta, floor } = landscape;
  const orbitAt = (logHeight: number): { energy: number; period: number; action: number } => {
    const energy = floor + exp(logHeight);
    const [from, to] = [bottom, beyond].map((end) =>
      bisect(saddle.position[0], end, (x) => surface([x]).value > energy),
    );
    // The slope of this map vanishes at both turning points.
    const [values] = landscape.expandAll(
      Float64Array.from(rule, ({ at: u }) => from + (to - from) * u * u * (3 - 2 * u)),
    );
    const roundTrip = (integrand: (momentum: number) => number): number =>
      12 *
      Math.abs(to - from) *
      total(
        rule.map(({ at: u, weight }, k) =>
          values[k] > energy ? weight * u * (1 - u) * integrand(Math.sqrt(2 * (values[k] - energy))) : 0,
        ),
      );
    return { energy, period: roundTrip((momentum) => 1 / momentum), action: roundTrip((momentum) => momentum) };
  };
  const [top, shift] = [log(saddle.value - floor), 0.01];
  const found = bisect(top - 30, top - 2 * shift, (logHeight) => orbitAt(logHeight).period > beta, 20);
  const [lower, orbit, upper] = [-shift, 0, shift].map((by) => orbitAt(found + by));
  const slope = Math.abs((upper.energy - lower.energy) / (upper.period - lower.period));
  return log(slope / (2 * Math.PI)) / 2 - orbit.action - beta * orbit.energy;
}

/** `rule` is a fine quadrature on [0, 1]. `detail` is the error that the limit makes in ln k at this temperature. */
export function limitInstanton(
  landscape: Landscape,
  rule: readonly QuadraturePoint[],
): { logFlux: number; action: number; detail: number } {
  const { reactant, product, saddle, surface, beta, crossoverBeta } = landscape;
  const [higher, lower] = reactant.value >= product.value ? [reactant, product] : [product, reactant];
  if (reactant.kind !== "well" || higher.kind !== "well") refuse("unbound");
  if (beta <= crossoverBeta) refuse("too-hot", crossoverBeta);
  if (landscape.isLevel) refuse("level-wells");
  const [[bottom], [top], w] = [higher.position, saddle.position, frequencyOf(higher)];
  // A fall may have been followed very far, so the bracket of the turning point grows from the barrier.
  let reach = (top - bottom) / 4;
  while (Math.abs(reach) < Math.abs(lower.position[0] - top) && surface([top + reach]).value > higher.value) reach *= 2;
  const beyond = Math.abs(reach) < Math.abs(lower.position[0] - top) ? top + reach : lower.position[0];
  const span = bisect(top, beyond, (x) => surface([x]).value > higher.value) - bottom;
  // In u, where the distance from the bottom is (1 - u^2) times the whole, 1 / p is smooth at the turning point.
  const [energies] = landscape.expandAll(Float64Array.from(rule, ({ at: u }) => bottom + span * (1 - u * u)));
  const length = Math.abs(span);
  const integral = (integrand: (momentum: number, distance: number) => number): number =>
    total(
      rule.map(
        ({ at: u, weight }, k) =>
          2 * u * length * weight * integrand(Math.sqrt(2 * (energies[k] - higher.value)), length * (1 - u * u)),
      ),
    );
  const action = 2 * integral((momentum) => momentum);
  const delay = integral((momentum, distance) => w / momentum - 1 / distance);
  if (!Number.isFinite(action + delay)) refuse("level-wells");
  const logFlux = log(w * length * Math.sqrt(w / Math.PI)) + delay - action + logGroundWeight(higher, beta);
  const [inHigher, inReactant] = [higher, reactant].map((well) => exp(-beta * frequencyOf(well)));
  const inFlux = inHigher < COLD ? 0 : logFlux - logOrbitFlux(landscape, rule, bottom, bottom + span);
  return {
    logFlux,
    detail: inFlux - log(1 - inReactant),
    action: action + beta * (higher.value - reactant.value),
  };
}
