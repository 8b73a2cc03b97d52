/**
 * The later blocks of a method's stage, as a stage of their own. A method may count on its blocks starting where it put
 * them, so a last block that is not full is computed again when the stage grows. Its sums travel in fields of their own.
 */

import type { Job, Runner, Saved, Stage } from "../../dynamics/method.js";
import type { Outcome } from "../../estimators/result.js";
import { emptyTally, type Tally } from "../../estimators/tally.js";
import type { Backend } from "../../kernel/kernel.js";

const LAST = "last block: ";

/** `depth` multiplies the work that `samples` does not add, for a method that can grow so. */
export interface Effort {
  readonly samples: number;
  readonly depth: number;
}

export interface Part extends Stage {
  /** The method's stage, where it differs from this, and the effort of the job that it belongs to. */
  readonly whole: Pick<Stage, "name" | "units" | "shape"> & Effort;
  /** A function, so that it stays behind when the stage is sent to a worker. */
  earlier(): Outcome | undefined;
  /** The samples that the target is likely to need, as far as earlier rounds tell. */
  likely(): number;
  /** What it can take over from a shallower round. It saves time, and changes no bit. */
  inherited(): Saved | undefined;
}

const isPart = (stage: Stage): stage is Part => "whole" in stage;

export const withSamples = (job: Job, samples: number): Job => ({ ...job, spec: { ...job.spec, samples } });

export function withEffort(job: Job, { samples, depth }: Effort): Job {
  return withSamples((depth > 1 && job.method.growth?.deepened(job, depth)) || job, samples);
}

export const inheritedBy = (stage: Stage): Saved | undefined => (isPart(stage) ? stage.inherited() : undefined);

export const unitsInFullBlocks = ({ units, blockSize }: Stage): number => units - (units % blockSize);

/** Rows are kept apart by unit in any case. */
const summed = ({ shape }: Pick<Stage, "shape">): string[] =>
  Object.keys(shape).filter((name) => shape[name].kind !== "rows");

/** `first` is a whole number of blocks. */
export function partOf(
  stage: Stage,
  first: number,
  about: Pick<Part, "name" | "earlier" | "likely" | "inherited"> & Effort,
): Part {
  const { name, units, shape } = stage;
  return {
    ...stage,
    name: about.name,
    units: units - first,
    shape: { ...shape, ...Object.fromEntries(summed(stage).map((field) => [LAST + field, shape[field]])) },
    whole: { name, units, shape, samples: about.samples, depth: about.depth },
    earlier: about.earlier,
    likely: about.likely,
    inherited: about.inherited,
  };
}

/** The tallies of a part's full blocks and of its last one, in the method's own shape. Either may be of nothing. */
export function splitTally(part: Part, tally: Tally): { full: Tally; last: Tally } {
  const [full, last]: Record<string, Float64Array>[] = [{}, {}];
  for (const [name, { kind, columns }] of Object.entries(part.whole.shape)) {
    const end = unitsInFullBlocks(part) * columns;
    full[name] = kind === "rows" ? tally[name].subarray(0, end) : tally[name];
    last[name] = kind === "rows" ? tally[name].subarray(end) : tally[LAST + name];
  }
  return { full, last };
}

/** The outcome of the round before the one that a stage belongs to, if there was one. */
export function outcomeBefore(stage: Stage): Outcome | undefined {
  return isPart(stage) ? stage.earlier() : undefined;
}

/** The share of the job's samples that the run of which this is a stage is likely to use. */
export const likelyShare = ({ spec }: Job, stage: Stage): number => (isPart(stage) ? stage.likely() / spec.samples : 1);

export function preparePart(job: Job, stage: Stage, backend: Backend): Runner {
  if (!isPart(stage)) return job.method.prepare(job, stage, backend);
  const { samples, depth, ...whole } = stage.whole;
  const run = job.method.prepare(withEffort(job, { samples, depth }), { ...stage, ...whole }, backend);
  const offset = whole.units - stage.units;
  return ({ first, count }, state, shouldPause) => {
    const result = run({ first: first + offset, count }, state, shouldPause);
    if ("state" in result) return result;
    const nothing = emptyTally(whole.shape);
    const [full, last] = count === stage.blockSize ? [result.tally, nothing] : [nothing, result.tally];
    const sums = summed(whole).flatMap((name) => [
      [name, full[name]],
      [LAST + name, last[name]],
    ]);
    return { tally: { ...result.tally, ...Object.fromEntries(sums) } };
  };
}
