/** The Verlet step of classical nuclei and their baths. */

import type { Vector } from "../../kernel/algebra.js";
import { type Range, repeat, repeatWhile } from "../../kernel/control.js";
import { mapLeaves, partsLike } from "../../kernel/tree.js";
import { type Index, type Mask, type RealLike, real } from "../../kernel/values.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import { isUnkicked, NO_KICK } from "../../models/nuclear/oscillators.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";
import { driftWithFriction, type Thermostat } from "./langevin.js";

/** Nuclei, and the force where they are. */
export interface Moving {
  readonly nuclei: Nuclei;
  readonly force: Vector;
}

/**
 * Half a kick, a drift, and half a kick. `arrive` sees the nuclei at their new position, and gives the force there along
 * with whatever else it finds. A negative step runs back in time. With a thermostat the step is BAOAB.
 */
export function verletStep<Found extends { readonly force: Vector }>(
  system: System,
  { nuclei, force }: Moving,
  dt: RealLike,
  arrive: (nuclei: Nuclei) => Found,
  thermostat?: Thermostat,
): { nuclei: Nuclei; found: Found } {
  const half = real(dt).mul(0.5);
  const kicked = system.accelerate(nuclei, force, half);
  const moved = thermostat ? driftWithFriction(system, kicked, thermostat, dt) : system.drift(kicked, dt);
  const found = arrive(moved);
  return { nuclei: system.accelerate(moved, found.force, half), found };
}

/** `verletStep` for a method that keeps nothing but the nuclei. It finds the force at both ends, so it costs twice as much. */
export function velocityVerlet(system: System, nuclei: Nuclei, dt: RealLike, force: (at: Surfaces) => Vector): Nuclei {
  const forceOn = (now: Nuclei): { force: Vector } => ({ force: force(system.surfacesAt(now)) });
  return verletStep(system, { nuclei, ...forceOn(nuclei) }, dt, forceOn).nuclei;
}

/**
 * The loop of the leapfrog form: `repeat`, or `repeatWhile`, from the end of one drift to the end of another. There the
 * baths have no kick pending, and knowing so spares a multiplication for each mode.
 */
export function fromDriftToDrift<State>(
  range: Range,
  drifted: State,
  step: (state: State, counter: Index) => State,
  running?: (state: State) => Mask,
): State {
  const { leaves, lists } = partsLike(drifted, drifted);
  const isPending = leaves.map((leaf) => leaf === NO_KICK.impulse.node);
  const settled = (state: State): State =>
    mapLeaves(
      state,
      (leaf, k) => (isPending[k] ? NO_KICK.impulse.node : leaf),
      (list, k) => (isUnkicked(lists[k]) ? lists[k] : list),
    );
  const body: typeof step = (state, counter) => {
    const next = step(settled(state), counter);
    const found = partsLike(drifted, next);
    const hasDrifted = found.lists.every((list, k) => !isUnkicked(lists[k]) || isUnkicked(list));
    if (hasDrifted && found.leaves.every((leaf, k) => !isPending[k] || leaf === NO_KICK.impulse.node)) return next;
    throw new Error("A step of fromDriftToDrift must end with a drift.");
  };
  return settled(running ? repeatWhile(range, drifted, running, body) : repeat(range, drifted, body));
}
