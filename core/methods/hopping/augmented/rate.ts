/** A forward rate constant, fitted to the decay of the reactant's population. */

import type * as z from "zod";
import type { Job } from "../../../dynamics/method.js";
import { checkState } from "../../../dynamics/options.js";
import type { Dynamics } from "../../../dynamics/trajectories/dynamics.js";
import type { TrajectoryView } from "../../../dynamics/trajectories/view.js";
import { JobError } from "../../../job/errors.js";
import { integer, quantity, section, text } from "../../../job/fields.js";
import { timeGridOf } from "../../../job/schema.js";
import { exp } from "../../../kernel/scalar.js";
import { type Real, real, select } from "../../../kernel/values.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";

const PATH = ["method", "rate"];

export const rateDeclaration = section("a key of rate", {
  diabatic: integer(0).optional(),
  coordinate: text().optional(),
  below: quantity("length").optional(),
  equilibrium: quantity("pure number", "not negative").refine((share) => share < 1, { error: "must be below 1." }),
  after: quantity("time", "not negative").default(0),
}).refine(
  ({ diabatic, coordinate, below }) =>
    (diabatic === undefined) !== (coordinate === undefined) && (coordinate === undefined) === (below === undefined),
  {
    error: "needs one reactant. Give diabatic, or both coordinate and below.",
  },
);

type RateOptions = z.output<typeof rateDeclaration>;

/**
 * The k for which equilibrium + (P_0 - equilibrium) exp(-k t / (1 - equilibrium)) is closest to populations that are
 * `every` apart, by least squares. NaN if the Gauss-Newton iteration finds none.
 */
export function fitRate(populations: readonly number[], every: number, equilibrium: number): number {
  const excess = populations.map((population) => (population - equilibrium) / (populations[0] - equilibrium));
  let decay = 0;
  for (let iteration = 0; iteration < 200; iteration++) {
    const ratio = exp(-decay);
    let [fitted, gradient, curvature] = [1, 0, 0];
    for (const [k, value] of excess.entries()) {
      gradient += k * fitted * (fitted - value);
      curvature += k * fitted * k * fitted;
      fitted *= ratio;
    }
    const change = gradient / curvature;
    decay += change;
    if (Math.abs(change) <= 1e-10 * Math.abs(decay) + 1e-15) return (decay * (1 - equilibrium)) / every;
  }
  return Number.NaN;
}

function reactantOf(
  { model }: Job,
  { diabatic, coordinate = "", below = 0 }: RateOptions,
): (view: TrajectoryView) => Real {
  if (diabatic !== undefined) {
    checkState(model, diabatic, [...PATH, "diabatic"]);
    return ({ density }) => density[diabatic][diabatic].re;
  }
  const names = model.coordinates.map(({ name }) => name);
  const k = placeOfCoordinate(names, coordinate, [...PATH, "coordinate"]);
  return ({ position }) => position[k].lessThan(below).toReal();
}

interface Timed<State> {
  readonly inner: State;
  readonly steps: Real;
  /** 0 for a trajectory that was no longer a reactant when the fit began. */
  readonly counts: Real;
}

/** Adds `reactant-population`, `counted-share` and `rate` to the results. */
export function withRate<State, Seen extends TrajectoryView>(
  dynamics: Dynamics<State, Seen>,
  job: Job,
  options: RateOptions,
): Dynamics<Timed<State>, Seen & { counts: Real }> {
  const reactant = reactantOf(job, options);
  const { every, intervals, stepsPerInterval } = timeGridOf(job.spec);
  const skipped = Math.round(options.after / every);
  if (Math.abs(options.after / every - skipped) > 1e-6 || skipped >= intervals) {
    throw new JobError([...PATH, "after"], "must be an output time before the last. Use a multiple of time.every.");
  }
  const discards = skipped > 0 && options.coordinate !== undefined;
  return {
    ...dynamics,
    observables: [
      ...dynamics.observables,
      { name: "counted-share", axes: [], measure: ({ counts }) => [counts] },
      {
        name: "reactant-population",
        axes: [],
        over: "counted-share",
        measure: (seen) => [reactant(seen).mul(seen.counts)],
      },
    ],
    derived: [
      {
        name: "rate",
        axes: [],
        from: ["reactant-population"],
        compute: (shares) => [fitRate(shares.slice(skipped), every, options.equilibrium)],
      },
    ],
    build(random, unit) {
      const propagator = dynamics.build(random, unit);
      return {
        start: () => ({ inner: propagator.start(), steps: real(0), counts: real(1) }),
        advance(state, count) {
          const [inner, steps] = [propagator.advance(state.inner, count), state.steps.add(count.toReal())];
          if (!discards) return { ...state, inner, steps };
          const begins = steps.equals(skipped * stepsPerInterval);
          return { inner, steps, counts: select(begins, reactant(propagator.inspect(inner)), state.counts) };
        },
        inspect: ({ inner, counts }) => ({ ...propagator.inspect(inner), counts }),
      };
    },
  };
}
