/** The options of `mqc-ivr`, and the problem that they and the job pose. */

import * as z from "zod";
import { momentumIntegral, splitLiouvillian } from "../../dynamics/mapping/integrators.js";
import type { Scheme } from "../../dynamics/mapping/propagator.js";
import { cartesian, type Variables } from "../../dynamics/mapping/representations.js";
import { SPLITTINGS } from "../../dynamics/mapping/splitting.js";
import type { Job } from "../../dynamics/method.js";
import { rangeDeclaration, roundPointsOf } from "../../dynamics/ranges.js";
import { ensembleOptions } from "../../dynamics/trajectories/ensemble.js";
import { startOf } from "../../dynamics/trajectories/start.js";
import { brief, JobError, plural } from "../../job/errors.js";
import { choice, flag, list, mustBe, quantity, section } from "../../job/fields.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { potentialAt } from "../../models/potential/potential.js";
import { total } from "../../numerics/arrays.js";

const MOST_MOMENTA = 1000;
/** An adiabatic state that keeps less than this of itself two widths from the centre earns a warning. */
const LEAST_PERSISTENCE = 0.999;

const strength = quantity("pure number", "not negative");
const strengths = section("a key of a filter", { nuclear: z.union([strength, list(strength)]), electronic: strength });

export const options = section("an option of mqc-ivr", {
  estimator: choice(["pairs", "all-pairs", "double-herman-kluk", "husimi"])
    .default("pairs")
    .describe(
      "Independent pairs; every pair of one set of trajectories, for weak filters; or the limits of no and of infinite filter",
    ),
  filter: z
    .union([strength, strengths], {
      error: mustBe("a number, 0 or more, or a map of such numbers like { nuclear: 0.01, electronic: 0.1 }"),
    })
    .default(1)
    .describe("The Filinov parameter c, or { nuclear, electronic }, where nuclear may list one for each coordinate"),
  "momentum-distribution": rangeDeclaration(2, MOST_MOMENTA, "momentum")
    .optional()
    .describe("{ from, to, points }: final momenta of the first coordinate, both ends included"),
  normalise: flag().default(false).describe("Also report the distribution divided by its norm"),
  integrator: choice(["mint", "split-liouvillian"]).default("mint").describe("Only mint is symplectic"),
  splitting: choice(SPLITTINGS).default("drift-kick-drift").describe("The order of the parts of a step"),
  "relative-energy-tolerance": quantity("pure number", "positive")
    .optional()
    .describe("A trajectory is rejected when |1 - E(0)/E(t)| exceeds this at an output time"),
  ...ensembleOptions,
});

export type IvrJob = Job<z.output<typeof options>>;

/** Lists run over the degrees of freedom: the coordinates, and then an oscillator for each state. */
export interface IvrProblem {
  readonly model: Model;
  readonly options: IvrJob["options"];
  readonly scheme: Scheme<Variables>;
  /** Of the initial packet, and 0 for the oscillators. */
  readonly centre: { readonly q: readonly number[]; readonly p: readonly number[] };
  /** Coherent states are exp(-gamma x^2/2). Those of the nuclei have the shape of the initial packet. */
  readonly gamma: readonly number[];
  readonly filter: readonly number[];
  /** The initial electronic state, as diabatic [re, im]. */
  readonly amplitudes: readonly (readonly number[])[];
  readonly momenta: { readonly name: string; readonly values: readonly number[] };
  readonly warnings: readonly string[];
}

function filterOf({ model, options: { filter } }: IvrJob): number[] {
  const { nuclear, electronic } = typeof filter === "number" ? { nuclear: filter, electronic: filter } : filter;
  const each = typeof nuclear === "number" ? model.coordinates.map(() => nuclear) : nuclear;
  if (each.length !== model.coordinates.length) {
    const problem = `has ${plural(each.length, "value")} for ${plural(model.coordinates.length, "coordinate")}. Give one for each, or one number.`;
    throw new JobError(["method", "filter", "nuclear"], problem);
  }
  return [...each, ...Array<number>(model.states).fill(electronic)];
}

/** By default both directions, out to well beyond the initial momentum, at half the width of a coherent state. */
function momentaOf({ options }: IvrJob, initialMomentum: number, gamma: number): number[] {
  const reach = Math.abs(initialMomentum) + 12 * Math.sqrt(gamma);
  const needed = 1 + Math.ceil((4 * reach) / Math.sqrt(gamma));
  const usual = { from: -reach, to: reach, points: Math.min(MOST_MOMENTA, needed) };
  return roundPointsOf(options["momentum-distribution"] ?? usual);
}

/** The method needs a product state, so an adiabatic one is taken at the centre of the packet. */
function electronicState(
  model: Model,
  { state, position, width = [] }: InitialConditions,
): Pick<IvrProblem, "amplitudes" | "warnings"> {
  if ("amplitudes" in state) return { amplitudes: state.amplitudes, warnings: [] };
  const flanks = position.flatMap((x, k) => [-2, 2].map((widths) => position.with(k, x + widths * width[k])));
  const places = [position, ...flanks];
  const components = compilePointwise(
    position.length,
    (at) => diagonalise(potentialAt(model, at).matrix).vectors[state.adiabatic],
  )(position.map((_, k) => places.map((place) => place[k])));
  const overlap = Math.min(...places.map((_, k) => Math.abs(total(components.map((c) => c[0] * c[k])))));
  const warning = `The adiabatic state changes across the initial packet (overlap ${brief(overlap * overlap)}), and mqc-ivr takes the one at its centre. Start further from the coupling.`;
  return {
    amplitudes: components.map(([c]) => [c, 0]),
    warnings: overlap * overlap < LEAST_PERSISTENCE ? [warning] : [],
  };
}

export function problemOf(job: IvrJob): IvrProblem {
  const { model, options } = job;
  const { initial, dt } = startOf(job);
  if (!initial.width)
    throw new JobError(["initial", "width"], "is missing. A wave packet needs a width for each coordinate.");
  const padded = (nuclear: readonly number[], electronic: number): number[] => [
    ...nuclear,
    ...Array<number>(model.states).fill(electronic),
  ];
  const gamma = padded(
    initial.width.map((width) => 1 / (2 * width * width)),
    1,
  );
  const integrator = options.integrator === "mint" ? momentumIntegral : splitLiouvillian;
  return {
    model,
    options,
    scheme: { representation: cartesian(1), integrator, split: "as-written", splitting: options.splitting, dt },
    centre: { q: padded(initial.position, 0), p: padded(initial.momentum, 0) },
    gamma,
    filter: filterOf(job),
    momenta: { name: "momentum", values: momentaOf(job, initial.momentum[0], gamma[0]) },
    ...electronicState(model, initial),
  };
}
