/** Refuses a start that the method would not honour. */

import type { Job } from "../dynamics/method.js";
import { Refusal } from "../dynamics/takes.js";
import type { Notice } from "../job/errors.js";
import { JobError } from "../job/errors.js";
import { betaOf } from "../job/schema.js";
import { compilePointwise } from "../kernel/pointwise.js";
import { real } from "../kernel/values.js";
import { initialConditions, SPECIAL_STARTS, type SpecialStart } from "../models/initial.js";

const REASONS: Record<SpecialStart, string> = {
  modes:
    "cannot draw its start from a thermal distribution, or from normal modes that mix coordinates. Remove the temperature, or give initial.width.",
  points: "cannot start from initial.points.",
};

/** A length without its unit is the usual cause. */
function checkWithinTables({ spec, model: { isOffTable } }: Job): void {
  const position = spec.initial?.position;
  if (!isOffTable || !position) return;
  const [[isOff]] = compilePointwise(position.length, (at) => [isOffTable(at, real(0)).toReal()])(
    position.map((x) => [x]),
  );
  if (isOff)
    throw new JobError(
      ["initial", "position"],
      "lies beyond the ends of a table. Check its unit, since a bare number is in bohr, or give the table outside: linear.",
    );
}

/** Returns the doubts about the start. */
export function checkStart(job: Job): readonly Notice[] {
  checkWithinTables(job);
  const { spec, model, method } = job;
  const { initial = {} } = spec;
  const asked = { modes: initial.distribution, points: initial.points, mixture: initial.state?.mixture };
  if (!Object.values(asked).some(Boolean)) return [];
  const { problem, starts = [] } = method.takes;
  if (problem !== "dynamics")
    throw new Refusal("finds its own states, and takes no initial.distribution, points or mixture.");
  const start = initialConditions(initial, model, betaOf(spec));
  const refused = SPECIAL_STARTS.find((kind) => start[kind] && !starts.includes(kind));
  if (refused) throw new Refusal(REASONS[refused]);
  return start.notices ?? [];
}
