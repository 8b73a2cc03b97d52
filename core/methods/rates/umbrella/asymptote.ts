/**
 * The stage that turns the density of the variable at the asymptote into one per unit of length, so that a rate out of free
 * space is a velocity whatever the variable. Chains are held there, and record the variable's slope along each coordinate
 * and the force on it. The length is that of the coordinate that is free.
 */

import type { Stage } from "../../../dynamics/method.js";
import type { Mechanics, ThermalSystem } from "../../../dynamics/rings/mechanics.js";
import { jackknife } from "../../../estimators/jackknife.js";
import type { Estimate } from "../../../estimators/moments.js";
import { log } from "../../../kernel/scalar.js";
import { type Real, real } from "../../../kernel/values.js";
import type { Sampling } from "./chain.js";
import { heldSums, type Umbrella, windowsStage } from "./windows.js";

export const ASYMPTOTE = "asymptote";
const [CHAINS, RECORDS] = [16, 200];
/** A coordinate is free if beta times its frequency, from its mean squared force, is below this. */
const FREE = 0.3;
/** For each coordinate a record has the size of the slope, its square, and beta^2 times the squared frequency. */
const FIGURES = 3;

/** `coordinates` are the places of those on which the variable depends. */
export function observingFreedom(system: ThermalSystem, coordinates: readonly number[]): ThermalSystem {
  const { beta } = system;
  const figures = ({ groups, variables: [variable] }: Mechanics, k: number): Real[] => {
    const group = groups[k];
    const along = variable.slopeOn(group);
    const slope = along ? group.sum(along).div(group.beads) : real(0);
    const force = group.sum(({ at }) => group.force.get(at)).div(group.beads);
    return [slope.abs(), slope.square(), force.square().mul((beta * beta * beta) / group.kind.masses.dynamics[0])];
  };
  function build(): Mechanics {
    const mechanics = system.build();
    const observe = (): Real[] => {
      mechanics.forces();
      return coordinates.flatMap((k) => figures(mechanics, k));
    };
    return { ...mechanics, variables: mechanics.variables.slice(0, 1), observe };
  }
  return { ...system, observed: FIGURES * coordinates.length, build };
}

export function asymptoteChains(system: ThermalSystem, sampling: Sampling, asymptote: number): Umbrella {
  const { redraw } = sampling;
  return {
    system,
    sampling,
    windows: [{ centre: [asymptote], spring: [0], redraw, every: redraw, cycles: RECORDS }],
    chains: CHAINS,
    records: RECORDS,
    width: 1 + system.observed,
    isHeld: true,
  };
}

export const asymptoteStage = (chains: Umbrella): Stage => ({ ...windowsStage(chains), name: ASYMPTOTE });

/**
 * ln of the change of the variable per unit of length. Among several coordinates there is none unless some are free, and
 * the variable has one slope along them. Of those, the steepest counts: the others move a part of a reactant against the rest.
 */
export function logSlopeOf(chains: Umbrella, series: Float64Array): Estimate | undefined {
  const count = chains.system.observed / FIGURES;
  const groups = heldSums(chains, series);
  const { mean } = jackknife(groups, ([norm, ...sums]) => sums.map((value) => value / norm));
  const all = Array.from({ length: count }, (_, k) => {
    const [slope, squared, stiffness] = mean.slice(FIGURES * k);
    return { k, slope, isFree: stiffness < FREE * FREE, isLinear: squared < (1 + 1e-6) * slope * slope };
  });
  const free = all.filter(({ isFree }) => isFree || count === 1);
  if (free.length === 0 || (count > 1 && !free.every(({ isLinear }) => isLinear))) return undefined;
  const { k } = free.reduce((a, b) => (b.slope > a.slope ? b : a));
  const found = jackknife(groups, (sums) => [log(sums[1 + FIGURES * k] / sums[0])]);
  return Number.isFinite(found.mean[0]) ? { mean: found.mean[0], stderr: found.stderr[0] } : undefined;
}
