/** The transition operator J: it changes one index of the pair, and takes a derivative by the momentum. */

import { drawBelow } from "../../../dynamics/draw.js";
import { math } from "../../../formulas/math.js";
import { scaled, sum } from "../../../kernel/algebra.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Mask, type Real, real, select } from "../../../kernel/values.js";
import type { System } from "../../../models/nuclear/system.js";
import { changePair, couplingOf, type PairCoupling, type PairTrajectory } from "../mean-surface.js";
import type { SeriesOptions } from "./options.js";

/**
 * Each side keeps at least this chance. With none, the weights 1/p have no finite variance, and a side without coupling
 * would be missing from the normalisation.
 */
const LEAST_CHANCE = 0.1;

/** The signs of the momentum shifts into which a transition branches. The central one is first. */
export const shiftsOf = ({ operator }: SeriesOptions): number[] => (operator === "jump" ? [1] : [0, 1, -1]);

/** A change is a number below this: the other states for the first index in cyclic order, then for the second. */
export const changeCount = (states: number): number => 2 * (states - 1);

function decode(change: Real, [a, b]: readonly Real[], states: number): { isSecond: Mask; from: Real; to: Real } {
  const isSecond = change.atLeast(states - 1);
  const from = select(isSecond, b, a);
  const ahead = from.add(change).add(select(isSecond, 2 - states, 1));
  return { isSecond, from, to: select(ahead.atLeast(states), ahead.sub(states), ahead) };
}

/** The factor of one branch, and its shift of momentum as a multiple of the coupling's direction. */
function branchOf(system: System, coupling: PairCoupling, shift: Real, options: SeriesOptions): [Real, Real] {
  const { direction, along, rate, gap } = coupling;
  if (options.operator === "difference") {
    const step = options["difference-step"];
    // The modes of a bath have mass 1, so its inverse mass is the squared length of its couplings.
    const lengths = system.inverseMasses.map((inverse, k) => (k < system.model.coordinates.length ? 1 : inverse));
    const length = sum(math("direction^2 * lengths", { direction, lengths })).sqrt();
    return [
      select(shift.equals(0), rate, math("length * shift / (-2 * step)", { length, shift, step })),
      select(length.equals(0), 0, math("shift * (step / 2) / length", { length, shift, step })),
    ];
  }
  const jump = select(along.equals(0), 0, math("gap * shift / (2 * along)", { gap, shift, along }));
  return [options.operator === "jump" ? rate : rate.mul(select(shift.equals(0), 1, shift.mul(0.5))), jump];
}

export function transition(
  system: System,
  trajectory: PairTrajectory,
  { change, shift }: { change: Real; shift: Real },
  options: SeriesOptions,
): { trajectory: PairTrajectory; factor: Real } {
  const { nuclei, pair } = trajectory;
  const surfaces = system.surfacesAt(nuclei);
  const { isSecond, from, to } = decode(change, pair, system.model.states);
  const coupling = couplingOf(trajectory, surfaces, system.velocity(nuclei), from, to);
  const [factor, amount] = branchOf(system, coupling, shift, options);
  const shifted = { ...trajectory, nuclei: system.kick(nuclei, scaled(coupling.direction, amount), 0) };
  return {
    trajectory: changePair(shifted, surfaces, [select(isSecond, pair[0], to), select(isSecond, to, pair[1])]),
    factor,
  };
}

/** Draws one change, and gives the chance of an even draw over its own (Eqs. 23-25 of Nielsen, Kapral and Ciccotti). */
export function drawChange(
  system: System,
  trajectory: PairTrajectory,
  { sequences }: SeriesOptions,
  random: RandomStream,
): { change: Real; importance: Real } {
  const { states } = system.model;
  if (sequences === "uniform") return { change: drawBelow(changeCount(states), random), importance: real(1) };
  const [surfaces, velocity] = [system.surfacesAt(trajectory.nuclei), system.velocity(trajectory.nuclei)];
  const changes = [0, states - 1].map((first) => drawBelow(states - 1, random).add(first));
  const strengths = changes.map((change) => {
    const { from, to } = decode(change, trajectory.pair, states);
    return math("abs(rate) / (abs(rate) + 1)", couplingOf(trajectory, surfaces, velocity, from, to));
  });
  const share = select(sum(strengths).equals(0), 0.5, strengths[0].div(sum(strengths)));
  const chance = share.max(LEAST_CHANCE).min(1 - LEAST_CHANCE);
  const isFirst = random.uniform().lessThan(chance);
  return {
    change: select(isFirst, changes[0], changes[1]),
    importance: real(0.5).div(select(isFirst, chance, real(1).sub(chance))),
  };
}
