/**
 * Warnings that hold for any method. Each names the key to change. A sound job must stay quiet, since a warning that cries
 * wolf teaches users to ignore them all.
 */

import type { Job } from "../../dynamics/method.js";
import type { Outcome } from "../../estimators/result.js";
import { bathGuard } from "./baths.js";
import { degeneracyGuard } from "./degeneracy.js";
import type { Guard } from "./guard.js";
import { jumpGuard } from "./jumps.js";
import { pulseGuard } from "./pulse.js";
import { transmissionGuard } from "./transmission.js";
import { unusedGuard } from "./unused.js";

const GUARDS: readonly Guard[] = [unusedGuard, bathGuard, pulseGuard, jumpGuard, transmissionGuard, degeneracyGuard];

export const warningsBefore = (job: Job): string[] => GUARDS.flatMap((guard) => guard.before?.(job) ?? []);

/** All that a finished calculation warns of. */
export function warningsOf(job: Job, { results, warnings }: Outcome): string[] {
  return [...warningsBefore(job), ...warnings, ...GUARDS.flatMap((guard) => guard.after?.(job, results) ?? [])];
}
