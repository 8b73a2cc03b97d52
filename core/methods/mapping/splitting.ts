/** The time loop of every mapping method: free flight of the nuclei, in turn with all that happens at fixed nuclei. */
import { repeat, when } from "../../kernel/control.js";
import type { Index, Mask } from "../../kernel/values.js";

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
  const watched =
    (move: (state: State) => State) =>
    (state: State): State =>
      running ? when(running(state), state, () => watch(move(state))) : watch(move(state));

  const driftsOutside = (start: State): State => {
    const step = watched((state) => drift(interact(state, dt, "whole"), dt));
    // The last drift runs half a step too far.
    return drift(repeat(steps, drift(start, dt / 2), step), -dt / 2);
  };
  const kicksOutside = (start: State): State => {
    const step = watched((state) => interact(drift(state, dt), dt, "whole"));
    const last = repeat({ from: 1, to: steps }, interact(start, dt / 2, "opening"), step);
    // A drift of no length hands the baths the kick that they are owed.
    return drift(interact(drift(last, dt), dt / 2, "closing"), 0);
  };
  return watched(splitting === "drift-kick-drift" ? driftsOutside : kicksOutside)(from);
}
