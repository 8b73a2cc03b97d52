/** Options and checks that several families have. */

import { JobError, type Path, plural } from "../job/errors.js";
import { flag } from "../job/fields.js";
import { betaOf } from "../job/schema.js";
import type { Model } from "../models/model.js";
import type { Job } from "./method.js";

/** 1/kT, for a method that needs a temperature above 0. */
export function thermalBeta({ spec }: Pick<Job, "spec">): number {
  const beta = betaOf(spec);
  if (beta !== undefined && Number.isFinite(beta)) return beta;
  const problem = `${beta === undefined ? "is missing" : "is 0"}, and ${spec.method.name} needs one above 0`;
  throw new JobError(["temperature"], `${problem}. Give one such as "300 K", or give beta.`);
}

/** `state` is what the job has at `path`. */
export function checkState({ states }: Model, state: number, path: Path): void {
  if (state >= states)
    throw new JobError(path, `is ${state}, but the model has ${plural(states, "state")}. Count them from 0.`);
}

export const byStateOption = flag()
  .default(false)
  .describe("Also report the mean position and momentum on each adiabatic state");
