/** What a method of independent trajectories provides. `ensembleMethod` makes a plan and a runner of it. */
import type { Axis, Outcome } from "../../estimators/result.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Index, Real } from "../../kernel/values.js";

/** What every method sees of a trajectory at an output time. */
export interface View {
  /** The conserved total. */
  readonly energy: Real;
  /** The scale against which a drift in the total is judged. */
  readonly kinetic: Real;
}

/** A result that is a mean over trajectories. */
export interface Observable<Seen> {
  readonly name: string;
  /** Besides time. An observable with an empty axis is left out. */
  readonly axes: readonly Axis[];
  /** Measured at the end alone, with no time axis. */
  readonly final?: boolean;
  /** NaN leaves the trajectory out of that one mean. In any other observable it makes the trajectory a failure. */
  readonly conditional?: boolean;
  measure(seen: Seen): readonly Real[];
}

export interface Propagator<State, Seen> {
  start(): State;
  advance(state: State, steps: Index): State;
  inspect(state: State): Seen;
}

export interface Dynamics<State, Seen extends View> {
  readonly observables: readonly Observable<Seen>[];
  /** Whether all trajectories are the same, so that one is enough and has no statistical error. */
  readonly deterministic: boolean;
  readonly operationsPerStep: number;
  /** Called while the kernel is traced. */
  build(random: RandomStream): Propagator<State, Seen>;
  warnings?(results: Outcome["results"]): string[];
}
