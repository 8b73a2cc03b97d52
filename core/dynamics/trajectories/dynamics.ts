/** What a method of independent trajectories provides. `ensembleMethod` makes a plan and a runner of it. */

import type { Axis, Outcome } from "../../estimators/result.js";
import type { Backend } from "../../kernel/kernel.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Index, Mask, Real } from "../../kernel/values.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Plan, Runner, Stage } from "../method.js";
import type { Observable } from "../observables.js";
import type { FailureTerms } from "./failures.js";

/** What every method sees of a trajectory at an output time. */
export interface View {
  /** The conserved total; a constant for a method that has none. */
  readonly energy: Real;
  /** The scale against which a drift in the total is judged. */
  readonly kinetic: Real;
  /** Either, at any output time, makes the trajectory a failure: a loop met its cap, or the method's own rule excludes it. */
  readonly capped?: Mask;
  readonly rejected?: Mask;
}

/** A result that is a function of other results, with its error from a jackknife over groups of trajectories. */
export interface Derived {
  readonly name: string;
  /** All of them, time included. */
  readonly axes: readonly Axis[];
  /** Observables that are plain or weighted means. */
  readonly from: readonly string[];
  /** The places among their numbers that it needs; by default all. */
  readonly cells?: readonly number[];
  /** Gets the flat means of each in turn. */
  compute(...means: number[][]): readonly number[];
}

export interface Propagator<State, Seen> {
  start(): State;
  advance(state: State, steps: Index): State;
  inspect(state: State): Seen;
}

/** Further stages, for an estimator that is no mean over single trajectories. */
export interface LaterStages {
  /** `rows` has 1 and then the kept observables for each trajectory in turn, or only zeros for one that failed. */
  plan(rows: Float64Array, soFar: Outcome): Plan;
  prepare(stage: Stage, backend: Backend): Runner;
}

export interface Dynamics<State, Seen extends View> {
  readonly observables: readonly Observable<Seen>[];
  /** What is written down of a single trajectory, and for a hopping one how to count its hops. */
  readonly followed?: readonly Observable<Seen>[];
  walkerOf?(seen: Seen): Readonly<Record<"active" | "hops" | "frustrated", Real>>;
  readonly derived?: readonly Derived[];
  readonly laterStages?: LaterStages;
  /** Whether all trajectories are the same, so that one is enough and has no statistical error. */
  readonly deterministic: boolean;
  readonly operationsPerStep: number;
  /** The count that sets the size of the blocks, where it differs. Stored work is found by that size, so it must never change. */
  readonly operationsForBlocks?: number;
  /** The start, if the kernel knows its numbers only through `System.sample`. Jobs that differ in those, or in the seed, then share it. */
  readonly packet?: InitialConditions | undefined;
  /** Where the method has more to say of a cause of failure than the usual words. */
  readonly failureWording?: FailureTerms["wording"];
  /** Called while the kernel is traced. `unit` gives the number of the trajectory, within an entry. */
  build(random: RandomStream, unit: () => Real): Propagator<State, Seen>;
  /** The last word on the results and warnings. `counted` is the number of trajectories that did not fail. */
  finish?(outcome: Outcome, counted: number): Outcome;
}
