/** The hierarchical equations of motion: the exact density matrix of states in harmonic baths. */
import type * as z from "zod";
import type { Method } from "../../../dynamics/method.js";
import { DYNAMICS } from "../../../dynamics/takes.js";
import { withWarnings } from "../../../estimators/result.js";
import { CalculationError } from "../../../job/errors.js";
import { options } from "./options.js";
import { problemOf } from "./problem.js";
import { hierarchyRunner } from "./propagation.js";
import { outcomeOf, RESULTS } from "./results.js";
import { Search } from "./search.js";
import { stageOf, trialOf } from "./trial.js";
import { warningsOf } from "./warnings.js";

export const heom: Method<z.output<typeof options>> = {
  name: "heom",
  summary: "Exact quantum dynamics of states in harmonic baths, by the hierarchical equations of motion",
  citation:
    "Y. Tanimura and R. Kubo, J. Phys. Soc. Jpn. 58, 101 (1989), with the terminator of Ishizaki and Tanimura and the Padé terms of Hu, Xu and Yan",
  samples: "nothing: the calculation is deterministic, and takes each density whole, whatever its highest and modes",
  options,
  takes: {
    ...DYNAMICS,
    exact: true,
    states: { least: 1, most: 64 },
    coordinates: [0],
    complex: true,
    driven: true,
    derivatives: 0,
    continuum: true,
  },
  results: RESULTS,
  *plan(job) {
    const problem = problemOf(job);
    const found = yield* new Search(problem).run();
    if (found.density.some(Number.isNaN)) {
      const remedy = job.options.depth ? "Raise method.depth and method.terms, or remove them." : "Lower time.end.";
      throw new CalculationError(`The hierarchy of depth ${found.trial.depth} is unstable. ${remedy}`);
    }
    return withWarnings(outcomeOf(problem, found), warningsOf(problem, found));
  },
  forecast(job) {
    const problem = problemOf(job);
    const stages = new Search(problem).guess().map((trial) => stageOf(problem, trial));
    return [...new Map(stages.map((stage) => [stage.name, stage])).values()];
  },
  prepare: (job, stage, backend) => hierarchyRunner(problemOf(job), trialOf(stage), backend),
};
