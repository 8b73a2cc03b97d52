/** The discretised path integral that a job poses, and the options that the whole family shares. */

import type * as z from "zod";
import { checkMemory } from "../../dynamics/memory-limit.js";
import type { Job } from "../../dynamics/method.js";
import { thermalBeta } from "../../dynamics/options.js";
import { binsDeclaration } from "../../dynamics/ranges.js";
import type { Slicing } from "../../dynamics/rings/path.js";
import { flag, integer, onlyWith, refinable, text } from "../../job/fields.js";
import { MAX_TILE_LANES } from "../../kernel/emit/layout.js";
import { modeCount } from "../../models/model.js";

const MOST_BEADS = 4096;
const MOST_BINS = 10_000;
/** Counts of sweeps stay exact as doubles. */
const MOST_SWEEPS = 1e12;

export const SLICE_FORMS = ["asymmetric", "symmetric"] as const;
export type SliceForm = (typeof SLICE_FORMS)[number];

export const chainOptions = {
  beads: refinable("double", integer(1, MOST_BEADS))
    .default(8)
    .describe("Slices of imaginary time. The mean sign falls as they grow"),
  sweeps: integer(1, MOST_SWEEPS).default(10_000).describe("Measured sweeps of each chain, for equilibrium averages"),
  "burn-in": refinable("double", integer(0, MOST_SWEEPS))
    .default(200)
    .describe("Sweeps at the start of each chain, which tune the sizes of its moves and are not measured"),
  density: binsDeclaration(MOST_BINS, "length", {
    coordinate: text().optional().describe("The coordinate to bin; by default the first"),
  })
    .optional()
    .describe("{ coordinate, from, to, bins }: report the equilibrium density of a coordinate, in all and by state"),
  biased: flag()
    .default(false)
    .describe("Also report each mean without its sign, under a name that starts with biased-"),
};

/** For methods whose chains start trajectories, which they do when the job has a `time`. */
export const launchOptions = (
  trajectories: number,
  between: number,
): Record<keyof LaunchOptions, z.ZodType<number>> => ({
  trajectories: onlyWith(
    "a time",
    (_, { spec }) => spec.time,
    integer(1, MOST_SWEEPS)
      .default(trajectories)
      .describe("Trajectories that each chain starts, if the job has a time"),
  ),
  "sweeps-between": onlyWith(
    "a time",
    (_, { spec }) => spec.time,
    integer(1, MOST_SWEEPS).default(between).describe("Sweeps of a chain before each of its trajectories"),
  ),
});

export type ChainOptions = z.output<z.ZodObject<typeof chainOptions>>;

export interface LaunchOptions {
  readonly trajectories: number;
  readonly "sweeps-between": number;
}

export interface PathIntegral extends Slicing {
  readonly slice: SliceForm;
}

export function discretise({ spec, model, options }: Job<ChainOptions>, slice: SliceForm): PathIntegral {
  const beta = thermalBeta({ spec });
  const { beads } = options;
  const freedoms = model.coordinates.length + modeCount(model) + model.baths.length + model.states;
  const perLane = (beads + 2) * (24 * freedoms + 12 * model.states * model.states);
  checkMemory(MAX_TILE_LANES * perLane, ["method", "beads"], "Use fewer beads or bath modes.", 1.5);
  return { model, beads, tau: beta / beads, slice };
}

/** Every chain keeps its sums apart, for the jackknife. */
export function checkRows({ spec }: Job, columns: number): void {
  checkMemory(spec.samples * columns, ["samples"], "Use fewer and longer chains, or fewer output times or bins.", 1);
}
