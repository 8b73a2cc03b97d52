/** PI-ST: exact thermal statistics in continuous mapping variables, and semiclassical correlation functions from them. */

import type * as z from "zod";
import { checkMonodromy } from "../../dynamics/mapping/monodromy.js";
import type { Job, Method, Plan, Stage } from "../../dynamics/method.js";
import { Refusal } from "../../dynamics/takes.js";
import { JobError, plural } from "../../job/errors.js";
import { choice, list, onlyIf, onlyWith, quantity, section } from "../../job/fields.js";
import { timeGridOf } from "../../job/schema.js";
import { Correlation } from "./correlation/correlation.js";
import { hermanKluk, type InitialValueRepresentation, linearised } from "./correlation/initial-values.js";
import { Links } from "./links.js";
import { chainOptions, launchOptions, type PathIntegral } from "./problem.js";
import { RESULTS } from "./results.js";
import { nuclearEnsemble, type PathEnsemble } from "./sampling/ensemble.js";
import { Equilibrium } from "./sampling/equilibrium.js";

const options = section("an option of pi-st", {
  ...chainOptions,
  representation: onlyWith(
    "a time",
    (_, { spec }) => spec.time,
    choice(["linearised", "herman-kluk"])
      .default("linearised")
      .describe("The initial-value representation of the correlation functions, which a job with a time gives"),
  ),
  ...launchOptions(10_000, 1),
  widths: onlyIf(
    "representation",
    "herman-kluk",
    list(quantity("length", "positive"))
      .optional()
      .describe(
        "For herman-kluk, the standard deviation of each coordinate in a coherent state; by default sqrt(beta / 2 mass)",
      ),
  ),
});

type PiStJob = Job<z.output<typeof options>>;

function ensembleOf(job: PiStJob, isOpen: boolean): PathEnsemble<Links> {
  const nuclear = nuclearEnsemble(job, "asymmetric");
  return { ...nuclear, isOpen, mapping: "positions", electrons: (slices) => new Links(nuclear, slices, isOpen) };
}

function representationOf({ model, options }: PiStJob, problem: PathIntegral): InitialValueRepresentation {
  if (model.states === 1) {
    throw new JobError(["time"], "asks for correlations of populations, and this model has one state. Remove it.");
  }
  if (model.baths.length > 0) {
    throw new Refusal(
      "cannot give correlation functions with a bath, over whose modes their phase would cancel to noise. Remove time, or write a few modes as model.coordinates.",
    );
  }
  if (options.representation === "linearised") return linearised(problem);
  checkMonodromy(model, ["method", "representation"], "is herman-kluk", 2);
  const { widths } = options;
  if (widths && widths.length !== model.coordinates.length) {
    const counts = `has ${plural(widths.length, "value")} for ${plural(model.coordinates.length, "coordinate")}`;
    throw new JobError(["method", "widths"], `${counts}. Give one for each.`);
  }
  const thermal = model.coordinates.map(({ mass }) => mass / (problem.tau * problem.beads));
  return hermanKluk(problem, widths?.map((width) => 1 / (2 * width * width)) ?? thermal);
}

function stagesOf(job: PiStJob): [Equilibrium] | [Equilibrium, Correlation] {
  const equilibrium = new Equilibrium(job, ensembleOf(job, false));
  if (!job.spec.time) return [equilibrium];
  const ensemble = ensembleOf(job, true);
  const representation = representationOf(job, ensemble);
  return [equilibrium, new Correlation(job, { ensemble, representation, time: timeGridOf(job.spec) })];
}

export const piSt: Method<z.output<typeof options>> = {
  name: "pi-st",
  summary: "Exact thermal averages from a path integral in mapping variables, and semiclassical correlation functions",
  citation: "N. Ananth and T. F. Miller III, J. Chem. Phys. 133, 234103 (2010)",
  samples: "Markov chains",
  options,
  takes: { problem: "equilibrium", derivatives: 2 },
  results: RESULTS,
  *plan(job): Plan {
    const [equilibrium, correlation] = stagesOf(job);
    const closed = yield equilibrium.stage;
    const thermal = equilibrium.outcome(closed);
    if (!correlation) return thermal;
    const dynamic = correlation.outcome(yield correlation.stage, equilibrium.sumsOf("diabatic-population", closed));
    return {
      results: { ...thermal.results, ...dynamic.results },
      warnings: [...thermal.warnings, ...dynamic.warnings],
    };
  },
  forecast: (job): Stage[] => stagesOf(job).map(({ stage }) => stage),
  prepare(job, { name }, backend) {
    const [equilibrium, correlation] = stagesOf(job);
    return (name === correlation?.stage.name ? correlation : equilibrium).runner(backend);
  },
};
