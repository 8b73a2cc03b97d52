/** What the rate methods need of a system. Windows, the dividing surface and releases know no more than this. */
import type { Vector } from "../../kernel/algebra.js";
import type { RandomStream } from "../../kernel/random.js";
import type { Real } from "../../kernel/values.js";
import type { Group, Kind } from "./group.js";
import type { Term } from "./variable.js";

/** Bonds of fixed length. */
export interface Rigid {
  readonly groups: readonly Group[];
  /** After a drift for `step`, restores the lengths by impulses along the bonds as they lay before. */
  restore(step: number): void;
  /** Removes the velocities along the bonds. */
  project(): void;
}

/** A system in lane memory. */
export interface Mechanics {
  readonly groups: readonly Group[];
  /** Those of the windows. The first also defines the dividing surface. */
  readonly variables: readonly Term[];
  readonly rigid?: Rigid | undefined;
  /** Groups on which some forces cost little, and a function that stores those alone. */
  readonly cheap?: { readonly groups: readonly Group[]; forces(): void } | undefined;
  /** Stores every force, and returns the potential energy without the springs of the rings. */
  forces(): Real;
  /** Makes a first configuration. It returns whether that is already near these values of the variables. */
  place(targets: Vector, random: RandomStream): boolean;
  /** Draws afresh whatever is Gaussian given the rest. */
  redraw(random: RandomStream): void;
  /** What a window records besides the variables. */
  observe(): Vector;
}

/** A system before it is traced. */
export interface ThermalSystem {
  readonly beta: number;
  readonly kinds: readonly Kind[];
  readonly operationsPerStep: number;
  /** How many numbers `observe` gives. */
  readonly observed: number;
  build(): Mechanics;
}

export function degreesOfFreedom({ kinds }: Pick<ThermalSystem, "kinds">): number {
  return kinds.reduce((count, { beads, masses }) => count + beads * masses.dynamics.length, 0);
}
