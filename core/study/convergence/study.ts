/** A study of convergence is a scan: the job as it is, and once more for each refinement. */

import { isDeepStrictEqual } from "node:util";
import { aliasesOf, spelt } from "../../job/aliases.js";
import { JobError } from "../../job/errors.js";
import { valueAt, withValue } from "../../job/paths.js";
import { resolveJob, resolveStudy, type Study } from "../resolve.js";
import { type Refinement, refinementsOf } from "./refinements.js";

export interface Comparison {
  /** The point of the job's own scan, if it has one. */
  readonly label: string;
  readonly name: string;
  /** Whether it changes the model, whose energy then counts other modes and cannot be compared. */
  readonly changesModel: boolean;
  /** Two points of the study; or why the refinement could not be run. */
  readonly points: { readonly coarse: number; readonly fine: number } | { readonly problem: string };
}

const HALVED_STEP = "time.step halved";

export function convergenceStudy(original: Study): { study: Study; comparisons: Comparison[] } {
  const methods = [...new Set(original.points.map(({ job }) => job.method))];
  const specs = original.points.map(({ job: { spec } }) => spelt(spec, aliasesOf(spec.method.name), "current"));
  const [base] = specs;
  const scan: Record<string, unknown>[] = [];
  const comparisons = original.points.flatMap(({ job, label }, k) => {
    const own = [...new Set([base, specs[k]].flatMap(Object.keys))]
      .map((key) => [key, valueAt(specs[k], [key]) ?? null] as const)
      .filter(([key, value]) => !isDeepStrictEqual(value, valueAt(base, [key]) ?? null));
    /** Returns the number of the new point, or throws if the job cannot be run so. */
    const add = (changes: Refinement["changes"]): number => {
      resolveJob(
        changes.reduce<unknown>((spec, { path, value }) => withValue(spec, path, value), specs[k]),
        methods,
      );
      return scan.push(Object.fromEntries([...own, ...changes.map(({ path, value }) => [path.join("."), value])])) - 1;
    };
    const coarse = add([]);
    const refinements = refinementsOf(job);
    const halved = refinements.find(({ name }) => name === HALVED_STEP);
    let atHalfStep: number | undefined;
    return refinements.map(({ name, changes }): Comparison => {
      const changesModel = changes[0].path[0] === "model";
      const alone = attempt(() => add(changes));
      if (name === HALVED_STEP && typeof alone === "number") atHalfStep = alone;
      if (typeof alone === "number") return { label, name, changesModel, points: { coarse, fine: alone } };
      // A finer grid, more beads or a higher cut may be unstable at the job's own step.
      const both = atHalfStep === undefined ? alone : attempt(() => add([...(halved?.changes ?? []), ...changes]));
      if (typeof both === "string" || atHalfStep === undefined)
        return { label, name, changesModel, points: { problem: String(both) } };
      return { label, name: `${name}, at half the step`, changesModel, points: { coarse: atHalfStep, fine: both } };
    });
  });
  if (comparisons.length === 0) {
    throw new JobError(
      [],
      "has no step, modes, grid or beads to refine. Its error bars are all the numerical error that it has.",
    );
  }
  return { study: { ...resolveStudy({ ...base, scan }, methods), presentation: original.presentation }, comparisons };
}

function attempt(add: () => number): number | string {
  try {
    return add();
  } catch (error) {
    if (error instanceof JobError) return error.message;
    throw error;
  }
}
