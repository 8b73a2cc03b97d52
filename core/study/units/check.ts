/** The checks of units that need the whole job. Each key checks its own as it is parsed. */

import type { Job } from "../../dynamics/method.js";
import type { Notice } from "../../job/errors.js";
import { dimensionIn, isUnitWord } from "../../job/units.js";
import { checkDimensionlessStart, checkFormulas, checkTarget, checkWindows, doubtfulBaths } from "./agreement.js";
import { forgottenUnits } from "./forgotten.js";
import { typedJobOf } from "./typed.js";

function hasUnits(value: unknown): boolean {
  if (typeof value === "string")
    return (
      dimensionIn(value) !== undefined ||
      [...value.matchAll(/[\d.]\s*(\p{L}{1,12})/gu)].some(([, word]) => isUnitWord(word))
    );
  return typeof value === "object" && value !== null && Object.values(value).some(hasUnits);
}

/** Throws a JobError for units that are certainly wrong, and returns the doubts. `written` is in the current spelling. */
export function checkUnits(written: unknown, job: Job): Notice[] {
  if (!hasUnits(written)) return [];
  const typed = typedJobOf(written, job);
  checkWindows(typed, job);
  checkTarget(typed, job);
  checkDimensionlessStart(typed, job);
  return [...checkFormulas(typed), ...forgottenUnits(typed, job), ...doubtfulBaths(written, typed, job)];
}
