import { JobError } from "../job/errors.js";
import { betaOf } from "../job/schema.js";
import type { Job } from "./method.js";

/** 1/kT, for a method that needs a temperature above 0. */
export function thermalBeta({ spec }: Pick<Job, "spec">): number {
  const beta = betaOf(spec);
  if (beta !== undefined && Number.isFinite(beta)) return beta;
  const problem = `${beta === undefined ? "is missing" : "is 0"}, and ${spec.method.name} needs one above 0`;
  throw new JobError(["temperature"], `${problem}. Give one such as "300 K", or give beta.`);
}
