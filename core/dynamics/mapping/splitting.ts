/** The time loop of every mapping method: free flight of the nuclei, in turn with all that happens at fixed nuclei. */

import { repeat, repeatWhile, when } from "../../kernel/control.js";
import type { Index, Mask } from "../../kernel/values.js";
import { fromDriftToDrift } from "../trajectories/verlet.js";

/** H1 H2 H1 and H2 H1 H2 in the papers, where H1 is the kinetic energy of the nuclei. */
export const SPLITTINGS = ["drift-kick-drift", "kick-drift-kick"] as const;
export type Splitting = (typeof SPLITTINGS)[number];

/** A stay at fixed nuclei lies between two drifts, or is the first or last half step. */
export type Part = "whole" | "opening" | "closing";

export interface Moves<State> {
  drift(state: State, t: number): State;
  interact(state: State, t: number, part: Part): State;
  /** Looks at the state once in each step, up to half a step out of time, and again at the end. */
  watch(state: State): State;
  /** Elsewhere a trajectory completes its step and then stays as it is. */
  running?: ((state: State) => Mask) | undefined;
}

/** Takes at least one step. The halves of neighbouring steps merge, so each costs one potential and one drift. */
export function takeSteps<State>(
  { drift, interact, watch, running }: Moves<State>,
  { splitting, dt }: { readonly splitting: Splitting; readonly dt: number },
  from: State,
  steps: Index,
): State {
  const driftsOutside = (): State => {
    const step = (state: State): State => watch(drift(interact(state, dt, "whole"), dt));
    const ahead = fromDriftToDrift(steps, drift(from, dt / 2), step, running);
    // The last drift runs half a step too far.
    return drift(ahead, -dt / 2);
  };
  const kicksOutside = (): State => {
    const opened = interact(from, dt / 2, "opening");
    const step = (state: State): State => watch(interact(drift(state, dt), dt, "whole"));
    const others = { from: 1, to: steps };
    const last = running ? repeatWhile(others, opened, running, step) : repeat(others, opened, step);
    // A drift of no length applies the last kick to the baths, so that it does not merge with the next one's first.
    return drift(interact(drift(last, dt), dt / 2, "closing"), 0);
  };
  const all = (): State => watch(splitting === "drift-kick-drift" ? driftsOutside() : kicksOutside());
  return running ? when(running(from), from, all) : all();
}
