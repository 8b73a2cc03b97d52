/** The quantum-classical Liouville equation by trajectories that hop between pairs of adiabatic states. */

import { drawBelow } from "../../../dynamics/draw.js";
import type { Method, Plan } from "../../../dynamics/method.js";
import { diagnostic } from "../../../dynamics/results.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { crossingWarnings, unresolvedCrossings } from "../../../dynamics/trajectories/crossings.js";
import type { Dynamics, Propagator } from "../../../dynamics/trajectories/dynamics.js";
import { ensembleMethod } from "../../../dynamics/trajectories/ensemble.js";
import { withSignedWeights } from "../../../dynamics/trajectories/signed-weights.js";
import { operationsPerForce, SAMPLED_STARTS } from "../../../dynamics/trajectories/start.js";
import { withWarnings } from "../../../estimators/result.js";
import { brief } from "../../../job/errors.js";
import { timeGridOf } from "../../../job/schema.js";
import { placeOfSum } from "../../../kernel/algebra.js";
import { repeat } from "../../../kernel/control.js";
import { Table } from "../../../kernel/memory.js";
import type { RandomStream } from "../../../kernel/random.js";
import { type Real, real } from "../../../kernel/values.js";
import { adiabaticStart, type PhaseSpaceStart, samplePoint } from "../start.js";
import { warnOfFirst } from "../warnings.js";
import { exhaustivePlan, exhaustiveRunner } from "./exhaustive.js";
import { options, type TrotterJob, type TrotterOptions, timeSlicesOf } from "./options.js";
import { couplesOf, pathObservables, Trotter, type TrotterPath, type TrotterView } from "./path.js";

/** The filter earns a warning once it has acted on this share of the trajectories. */
const NOTICEABLE_SHARE = 0.1;

const about = {
  name: "qcle-trotter",
  summary: "Quantum-classical Liouville dynamics by signed trajectories that hop between pairs of states",
  citation:
    'D. Mac Kernan, G. Ciccotti and R. Kapral, "Trotter-Based Simulation of Quantum-Classical Dynamics", J. Phys. Chem. B 112, 424 (2008)',
  options,
};

function propagator(
  job: TrotterJob,
  start: PhaseSpaceStart,
  random: RandomStream,
): Propagator<TrotterPath, TrotterView> {
  const trotter = new Trotter(job, start);
  const { states } = job.model;
  const couples = couplesOf(job);
  const table = new Table(couples.flat());
  const decide = (chances: readonly Real[]): Real => placeOfSum(chances, random.uniform());
  const hop = (path: TrotterPath): TrotterPath =>
    trotter.atMidpoint(path, (midpoint, surfaces) =>
      couples.length === 1
        ? trotter.transition(midpoint, surfaces, couples[0].map(real), decide)
        : repeat(couples.length, midpoint, (current, k) =>
            trotter.transition(current, surfaces, [table.get(k.mul(2)), table.get(k.mul(2).add(1))], decide),
          ),
    );
  const slice = (path: TrotterPath): TrotterPath => {
    const midway = trotter.halfSlice(path);
    return trotter.halfSlice(couples.length > 0 ? hop(midway) : midway);
  };
  return {
    start() {
      const nuclei = samplePoint(trotter.system, start, random);
      const { state } = start;
      if ("adiabatic" in state) return trotter.start(nuclei, [state.adiabatic, state.adiabatic].map(real), 1);
      return trotter.start(nuclei, [drawBelow(states, random), drawBelow(states, random)], states * states);
    },
    advance: (path, slices) => repeat(slices, path, slice),
    inspect: (path) => trotter.inspect(path),
  };
}

function dynamics(job: TrotterJob): Dynamics<TrotterPath, TrotterView> {
  const { model } = job;
  const start = adiabaticStart(job);
  const { time, stepsPerHalfSlice } = timeSlicesOf(job);
  return withSignedWeights(
    {
      observables: [
        ...pathObservables(job),
        unresolvedCrossings(({ path }: TrotterView) => path.trajectory.unresolved),
      ],
      deterministic: false,
      operationsPerStep: (2 * stepsPerHalfSlice + 1) * operationsPerForce(model),
      build: (random) => propagator(job, start, random),
    },
    time,
    "Raise samples, stop sooner, or accept the bias of a lower method.filter.",
  );
}

/** The ensemble of a job, and the job as the ensemble sees it: with slices for steps. */
function sampled(job: TrotterJob): { ensemble: Method<TrotterOptions>; sliced: TrotterJob } {
  const { step, every, intervals } = timeSlicesOf(job).time;
  const spec = { ...job.spec, time: { step, every, end: every * intervals } };
  return { ensemble: ensembleMethod(about, () => dynamics(job)), sliced: { ...job, spec } };
}

const filterWarning = (t: string, share: number): string =>
  `By t = ${t} the filter has acted on ${brief(100 * share, 2)}% of the trajectories. Its bias is not in the error bars. Compare with a higher method.filter.`;

export const qcleTrotter: Method<TrotterOptions> = {
  ...about,
  samples: "trajectories",
  takes: { ...DYNAMICS, starts: SAMPLED_STARTS, degenerate: "numbers" },
  results: {
    "diabatic-population-by-hops": diagnostic("Diabatic population, by number of hops", {}, "linear"),
    "filtered-share": diagnostic("Share of trajectories on which the filter has acted"),
  },
  *plan(job): Plan {
    const { ensemble, sliced } = sampled(job);
    const outcome = yield* job.options.exhaustive ? exhaustivePlan(job) : ensemble.plan(sliced);
    const shares = outcome.results["filtered-share"].mean;
    const biased = warnOfFirst(shares, timeGridOf(job.spec), (share) => share > NOTICEABLE_SHARE, filterWarning);
    const missed =
      job.options.variant === "adiabatic"
        ? []
        : crossingWarnings(outcome, "Shorten time.step, and method.slice if it is given.");
    return withWarnings(outcome, [...missed, ...biased]);
  },
  prepare(job, stage, backend) {
    const { ensemble, sliced } = sampled(job);
    return job.options.exhaustive ? exhaustiveRunner(job) : ensemble.prepare(sliced, stage, backend);
  },
};
