/** The options of single-switch, and the models that it can treat. */

import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { byStateOption } from "../../../dynamics/options.js";
import { Refusal } from "../../../dynamics/takes.js";
import { JobError } from "../../../job/errors.js";
import { choice, integer, onlyIf, quantity, section } from "../../../job/fields.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { InitialConditions } from "../../../models/initial.js";
import type { Model } from "../../../models/model.js";
import { potentialAt } from "../../../models/potential/potential.js";
import { probePoints } from "../../../numerics/probes.js";

const share = (sign: "positive" | "not negative"): z.ZodType<number> =>
  quantity("pure number", sign).refine((value) => value <= 1, { error: "must be 1 at most." });

export const options = section("an option of single-switch", {
  switching: choice(["branching", "voronin"])
    .default("branching")
    .describe(
      "At a minimum of the gap a trajectory splits, or hops at random with a chance from a parabola through three squared gaps",
    ),
  sampling: choice(["monte-carlo", "grid"])
    .default("monte-carlo")
    .describe("How the initial Wigner function is sampled. A grid has no statistical error"),
  points: onlyIf(
    "sampling",
    "grid",
    integer(8)
      .default(16)
      .describe(
        "Points of the sampling grid along each position and momentum. It spans 7.07 standard deviations to either side, ends included",
      ),
  ),
  coverage: onlyIf(
    "sampling",
    "grid",
    share("positive")
      .default(0.999)
      .describe("The grid is cut to the fewest points that carry this weight, and is not normalised again"),
  ),
  "gap-cutoff": quantity("energy", "positive").optional().describe("Nothing happens at a minimum with a wider gap"),
  "weight-cutoff": share("not negative")
    .default(0)
    .describe("A branch with no more than this share of its tree's weight is dropped"),
  bins: integer(1, 1000).default(10).describe("Bins of the histograms"),
  "largest-momentum": quantity("momentum", "positive")
    .optional()
    .describe("Adds momentum-histogram, of |p| at the minima from 0 to this. Its last bin holds all beyond"),
  "by-state": byStateOption.describe("Also report the mean position, momentum and energy on each adiabatic state"),
});

export type SwitchJob = Job<z.output<typeof options>>;

/** Whether the potential is a block of two states and, uncoupled from it, its complex conjugate. */
function isTwofold(model: Model, { position }: InitialConditions): boolean {
  const faults = compilePointwise(position.length, (at) => {
    const { matrix: re, imaginary: im } = potentialAt(model, at);
    return [0, 1].flatMap((m) =>
      [0, 1].flatMap((n) =>
        [re[m][n].sub(re[m + 2][n + 2]), im[m][n].add(im[m + 2][n + 2]), re[m][n + 2], im[m][n + 2]].map((excess) =>
          excess.abs().greaterThan(re[m][n].abs().add(im[m][n].abs()).mul(1e-10)).toReal(),
        ),
      ),
    );
  })(probePoints(position));
  return faults.every((values) => values.every((fault) => fault === 0));
}

export function checkStart({ model, options }: SwitchJob, initial: InitialConditions): void {
  if (model.states === 4 && !isTwofold(model, initial)) {
    const form =
      "two twofold levels, which are degenerate in one way: states 2 and 3 uncoupled from 0 and 1, with the complex conjugate of their potential";
    throw new Refusal(`takes four states only as ${form}.`);
  }
  if (options.sampling === "monte-carlo") return;
  if (initial.modes || initial.points)
    throw new JobError(
      ["method", "sampling"],
      "is grid, which covers a packet with initial.width and no other start. Use monte-carlo.",
    );
  if (!initial.width)
    throw new JobError(["initial", "width"], "is missing, and sampling: grid needs it. Give one for each coordinate.");
  if (options.switching === "voronin") {
    throw new JobError(["method", "sampling"], "is grid, which gives random hops no error bars. Use monte-carlo.");
  }
}
