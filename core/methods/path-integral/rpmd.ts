/** Ring-polymer molecular dynamics on several electronic states: with mapping variables, or in their mean field. */

import type { Method, Plan } from "../../dynamics/method.js";
import { JobError } from "../../job/errors.js";
import { CORRELATION } from "./dynamics/estimators.js";
import { mappedOptions, meanFieldOptions, type RingJob, type RingOptions } from "./dynamics/options.js";
import { ensembleOf } from "./dynamics/starts.js";
import { Trajectories } from "./dynamics/trajectories.js";
import { RESULTS } from "./results.js";
import { Equilibrium } from "./sampling/equilibrium.js";
import { SQUARED_CENTROID } from "./sampling/estimators.js";

function checkCombination({ spec, model, options }: RingJob): void {
  const refuse = (key: keyof RingOptions, problem: string): never => {
    throw new JobError(["method", key], problem);
  };
  if (options["fixed-start"] && options.surface)
    refuse("surface", "and fixed-start both say where to start. Keep one of them.");
  if (options.density && spec.time)
    refuse("density", "is an equilibrium average, which a job with a time does not give. Remove one of them.");
  if (options.correlation === "product") return;
  if (options.surface || options["fixed-start"] || model.coordinates.length === 0 || !spec.time) {
    const needs = "a time, a named coordinate and a start in equilibrium";
    refuse("correlation", `is displacement, which needs ${needs}. Remove it.`);
  }
}

/** Without a time there are only equilibrium averages. */
function stagesOf(job: RingJob, isMapped: boolean): [Equilibrium] | [Trajectories] | [Equilibrium, Trajectories] {
  checkCombination(job);
  if (!job.spec.time && !job.options["fixed-start"]) return [new Equilibrium(job, ensembleOf(job, isMapped))];
  const trajectories = new Trajectories(job, isMapped);
  if (job.options.correlation === "product") return [trajectories];
  // The mean field has the same nuclear distribution and next to no sign, so it gives C(0) with little noise.
  return [new Equilibrium(job, ensembleOf(job, false)), trajectories];
}

function ringMethod(
  about: Pick<Method<RingOptions>, "name" | "summary" | "citation" | "options">,
  isMapped: boolean,
): Method<RingOptions> {
  return {
    ...about,
    samples: "Markov chains, each of which starts method.trajectories",
    takes: { problem: "equilibrium" },
    results: RESULTS,
    *plan(job): Plan {
      const stages = stagesOf(job, isMapped);
      if (stages.length === 1) return stages[0].outcome(yield stages[0].stage);
      const [equilibrium, trajectories] = stages;
      const squares = equilibrium.sumsOf(SQUARED_CENTROID, yield equilibrium.stage);
      const tally = yield trajectories.stage;
      const { results, warnings } = trajectories.outcome(tally);
      const correlation = trajectories.correlationFrom(tally, squares, results[CORRELATION]);
      return { results: { ...results, [CORRELATION]: correlation }, warnings };
    },
    forecast: (job) => stagesOf(job, isMapped).map(({ stage }) => stage),
    prepare(job, { name }, backend) {
      const [first, second] = stagesOf(job, isMapped);
      return (name === second?.stage.name ? second : first).runner(backend);
    },
  };
}

export const mvRpmd = ringMethod(
  {
    name: "mv-rpmd",
    summary: "Ring-polymer dynamics with mapping variables, from equilibrium or from a dividing surface",
    citation: "N. Ananth, J. Chem. Phys. 139, 124102 (2013); S. Pierre, J. R. Duke, T. J. H. Hele and N. Ananth (2017)",
    options: mappedOptions,
  },
  true,
);

export const meanFieldRpmd = ringMethod(
  {
    name: "mean-field-rpmd",
    summary: "Ring-polymer dynamics in the thermal mean field of the states; with no time, path-integral Monte Carlo",
    citation: "N. Ananth, J. Chem. Phys. 139, 124102 (2013), section II D",
    options: meanFieldOptions,
  },
  false,
);
