/** What a method is. The coordinator and the workers know a method through this file alone. */

import type * as z from "zod";
import type { Block, Partition, Subtree } from "../estimators/reduction.js";
import type { Outcome } from "../estimators/result.js";
import type { Tally, TallyShape } from "../estimators/tally.js";
import type { Path } from "../job/errors.js";
import type { JobSpec } from "../job/schema.js";
import type { Backend } from "../kernel/kernel.js";
import type { Model } from "../models/model.js";
import type { Operator } from "../models/operators.js";
import type { Quantities } from "./results.js";
import type { Takes } from "./takes.js";
import type { Following } from "./trajectories/follow.js";

/** One checked calculation: a job with no scan, or one point of a scan. */
export interface Job<Options = unknown> {
  /** Plain data in atomic units with every default filled in, and itself a valid job. */
  readonly spec: JobSpec;
  readonly model: Model;
  readonly method: Method<Options>;
  readonly options: Options;
  /** The job's own, by name. */
  readonly observables: ReadonlyMap<string, Operator>;
}

/** A range of independent units. `blockSize` may depend on the model and the options, but never on `samples`. */
export interface Stage extends Partition {
  /** Unique within a plan. With the seed, it keys the stage's random numbers. */
  readonly name: string;
  /** What the units are called, in the plural. */
  readonly unitName: string;
  readonly stepsPerUnit: number;
  /** A rough count of arithmetic operations, for weighing stages against each other. */
  readonly operationsPerStep: number;
  readonly shape: TallyShape;
  /** The memory of one unit, where it is known and may be large. */
  readonly bytes?: number;
  /** What the units need from earlier stages. Stored work is reused only while this stays the same. */
  readonly input?: Float64Array;
  /** For a stage whose work outlasts the method's `growth`. A function, so that it is not sent to workers. */
  lineage?(): Lineage;
}

/** Work on a stage that need not be done again. Every part is valid by itself. */
export interface Saved {
  readonly subtrees: readonly Subtree[];
  /** By block number. */
  readonly segments: ReadonlyMap<number, Segment>;
}

/** How a stage takes over the work of its like in a smaller job. The bits must be those of a fresh start. */
export interface Lineage {
  /** Plain data: whatever the growing settings decide, and the two stages must share. */
  readonly identity: unknown;
  /** Plain data: what a later stage must know of this one. */
  readonly layout?: unknown;
  /** Gives subtrees of one block each. Without it, the tallies serve as they are. */
  inherit?(layout: unknown, subtrees: readonly Subtree[]): Saved;
}

/** The settings besides `samples` that add work to a finished run. */
export interface Growable<Options> {
  readonly paths: readonly Path[];
  /** Whether a job has all the work of an earlier one, from which it differs only there. */
  includes(job: Job<Options>, earlier: Job<Options>): boolean;
  /** For a target: the share of a result's variance that is due to this work, and not to `samples`. */
  shareOf(result: string, results: Outcome["results"]): number;
  /** The job with `factor` times as much of it. */
  deepened(job: Job<Options>, factor: number): Job<Options>;
}

/** Yields each stage, receives its merged tally, and returns the results. It is replayed on resume. */
export type Plan = Generator<Stage, Outcome, Tally>;

/** A block that has stopped part of the way. `progress` runs from 0 to 1. */
export interface Segment {
  readonly state: Float64Array;
  readonly progress: number;
}

/**
 * Advances a block from its start, or from the `state` of a segment. It asks `shouldPause` every few hundredths of a
 * second of work and makes some progress before it first does. Where it pauses must change no bit of the tally.
 */
export type Runner = (
  block: Block,
  state: Float64Array | undefined,
  shouldPause: () => boolean,
) => { tally: Tally } | Segment;

export interface Method<Options = unknown> {
  readonly name: string;
  readonly summary: string;
  readonly citation: string;
  /** What `samples` counts. */
  readonly samples: string;
  readonly options: z.ZodType<Options>;
  readonly takes: Takes;
  /** The results that are its own. Those that several families give are in results.ts. */
  readonly results?: Quantities;
  /** Whether it has no use for the job's `time` with these options. */
  isTimeless?(options: Options): boolean;
  /** On the coordinator. Before its first stage, it throws a JobError for a job that the method cannot treat. */
  plan(job: Job<Options>): Plan;
  /** The stages to expect, for estimates of cost. Needed only if the plan cannot be walked with empty tallies. */
  forecast?(job: Job<Options>): Stage[];
  readonly growth?: Growable<Options>;
  /** The single trajectories of the job, if the method has such. */
  follow?(job: Job<Options>): Following | undefined;
  /** On a worker, once for each stage. */
  prepare(job: Job<Options>, stage: Stage, backend: Backend): Runner;
}

/** What a method says of itself to the function that builds it. `takes` says where it differs from others of its kind. */
export type About<Options> = Pick<Method<Options>, "name" | "summary" | "citation" | "options" | "results"> & {
  readonly takes?: Partial<Takes>;
};
