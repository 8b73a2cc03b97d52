/** Closed-form rate theories, with every ingredient taken from the job's model. A unit is one product channel. */

import { checkOutputSize, timeAxis } from "../../../dynamics/axes.js";
import type { Method, Runner, Stage } from "../../../dynamics/method.js";
import { thermalBeta } from "../../../dynamics/options.js";
import { answer } from "../../../dynamics/results.js";
import { type Axis, exactResult, type Outcome, type Result } from "../../../estimators/result.js";
import { CalculationError, JobError } from "../../../job/errors.js";
import { timeGridOf } from "../../../job/schema.js";
import type { Model } from "../../../models/model.js";
import { searchStart } from "../reference/barrier.js";
import { afterDiabats, DIABAT_RESULTS } from "../reference/diabats/diabats.js";
import { attempt } from "../reference/obstacles.js";
import { exactRates, FLUX_CORRELATION, LOG_RATE, rowRunner, rowStage, rowsOf } from "../reference/rates.js";
import { Channel, PROPERTIES, THEORIES, type Theory } from "./channel.js";
import { reasonOf } from "./obstacles.js";
import { gateOf, options, routesOf, type TheoryJob, theoriesOf } from "./options.js";
import { MassWeightedSpace } from "./space.js";

const PROPERTY_NAMES = Object.keys(PROPERTIES);

/** The times of the flux correlation function, which a job with `time` gets from the quantum golden rule. */
function correlationAxis(job: TheoryJob): Axis | undefined {
  if (!job.spec.time || !theoriesOf(job).includes("quantum-golden-rule")) return undefined;
  checkOutputSize(timeGridOf(job.spec), routesOf(job).length);
  return timeAxis(timeGridOf(job.spec));
}

/** A row holds the code of the obstacle to each theory, each ln k, the properties, and the correlation function. */
function channelsStage(job: TheoryJob, input?: Float64Array): Stage {
  return rowStage({
    name: "channels",
    unitName: "channels",
    units: routesOf(job).length,
    columns: 2 * theoriesOf(job).length + PROPERTY_NAMES.length + (correlationAxis(job)?.values.length ?? 0),
    operations: 5e7,
    input,
  });
}

function channelsRunner(job: TheoryJob, model: Model, stage: Stage): Runner {
  const space = new MassWeightedSpace(model, job.options.friction);
  const start = searchStart(job.options.barrier, model.coordinates, space.size);
  const [beta, routes, gate] = [thermalBeta(job), routesOf(job), gateOf(job)];
  const times = (correlationAxis(job)?.values ?? []) as number[];
  return rowRunner(stage, (unit) => {
    const channel = new Channel({ space, beta, route: routes[unit], start, gate });
    const rates = theoriesOf(job).map((theory) => attempt(() => THEORIES[theory](channel)));
    const properties = PROPERTY_NAMES.map((name) => attempt(() => PROPERTIES[name](channel)));
    return [
      ...rates.map(({ code }) => code),
      ...[...rates, ...properties].map(({ value }) => value ?? Number.NaN),
      ...(times.length > 0 ? (attempt(() => channel.goldenRule.fluxCorrelation(times)).value ?? []) : []),
    ];
  });
}

/** The theories that take the two wells for parabolas of one curvature, and are computed although they are not. */
const EQUAL_WELLS: readonly Theory[] = ["marcus", "averaged-marcus", "zusman", "bessel-golden-rule", "direct"];

function unequalWells(results: Outcome["results"], products: readonly number[], theories: readonly Theory[]): string[] {
  if (theories.length === 0) return [];
  const [forward, reverse] = ["", "reverse-"].map((way) => results[`${way}reorganisation-energy`].mean);
  const unequal = products.filter((_, k) => Math.abs(reverse[k] / forward[k] - 1) > 0.05);
  if (unequal.length === 0) return [];
  return [
    `For product ${unequal.join(", ")}, the forward and reverse reorganisation energies differ by over 5%, but ${theories.join(", ")} assume wells of one shape. Compare with classical-golden-rule.`,
  ];
}

function outcomeOf(job: TheoryJob, rows: readonly number[][]): Outcome {
  const [theories, routes, isNamed] = [theoriesOf(job), routesOf(job), job.options.theories !== undefined];
  const products = routes.flatMap((route) => (typeof route === "string" ? [] : [route[1]]));
  const leading = products.length > 0 ? [{ name: "product", values: products }] : [];
  const kept = [...theories.keys()].filter((k) => rows.some((row) => row[k] === 0));
  const refused = [...theories.keys()].find((k) => !kept.includes(k));
  if (refused !== undefined && (isNamed || kept.length === 0)) {
    const lead = isNamed ? "" : "No theory applies to this model. For one, ";
    throw new CalculationError(`${lead}${theories[refused]} does not apply: ${reasonOf(rows[0][refused])}.`);
  }
  const results: Record<string, Result> = exactRates(
    [...leading, { name: "theory", values: kept.map((k) => theories[k]) }],
    rows.flatMap((row) => kept.map((k) => row[theories.length + k])),
  );
  const report = (name: string, axes: readonly Axis[], from: number, to?: number): void => {
    const values = rows.flatMap((row) => row.slice(2 * theories.length).slice(from, to));
    if (values.some(Number.isFinite)) results[name] = exactResult([...leading, ...axes], values);
  };
  for (const [k, name] of PROPERTY_NAMES.entries()) report(name, [], k, k + 1);
  const time = correlationAxis(job);
  if (time) report("flux-correlation", [time], PROPERTY_NAMES.length);
  const warnings = rows.flatMap((row, unit) =>
    kept
      .filter((k) => isNamed && row[k] > 0)
      .map((k) => `For product ${products[unit]}, ${theories[k]} does not apply: ${reasonOf(row[k])}.`),
  );
  const parabolic = kept.map((k) => theories[k]).filter((theory) => EQUAL_WELLS.includes(theory));
  return { results, warnings: [...warnings, ...unequalWells(results, products, parabolic)] };
}

/** Whether there is a rate to give: a particle with no solvent has diabatic states and no more. */
function checkJob(job: TheoryJob): boolean {
  const { diabatise, barrier, friction, theories } = job.options;
  channelsStage(job);
  gateOf(job);
  if (diabatise && !diabatise.solvent && theories) {
    throw new JobError(["method", "theories"], "need a solvent coordinate, and diabatise has none. Remove them.");
  }
  const light = Object.keys(diabatise?.positions ?? {});
  const model: Model = { ...job.model, coordinates: job.model.coordinates.filter(({ name }) => !light.includes(name)) };
  const space = new MassWeightedSpace(model, friction);
  searchStart(barrier, model.coordinates, space.size);
  if (!diabatise) space.checkSize();
  return space.size > 0;
}

export const rateTheory: Method<TheoryJob["options"]> = {
  name: "rate-theory",
  summary: "Marcus, Zusman, golden-rule, transition-state, Kramers and Grote-Hynes rates, computed from the model",
  citation:
    "J. S. Kretchmer and T. F. Miller III, Faraday Discuss. (2016), DOI 10.1039/c6fd00143b, Eqs. 19 and 41 to 46",
  samples: "nothing: the calculation is deterministic",
  options,
  takes: { problem: "rate", derivatives: 2, position: false },
  isTimeless: ({ theories }) => Array.isArray(theories) && !theories.includes("quantum-golden-rule"),
  results: {
    ...LOG_RATE,
    ...FLUX_CORRELATION,
    ...DIABAT_RESULTS,
    "reorganisation-energy": answer("Reorganisation energy", { energy: 1 }, "linear"),
    "reverse-reorganisation-energy": answer("Reorganisation energy of the reverse reaction", { energy: 1 }, "linear"),
    "driving-force": answer("Driving force", { energy: 1 }),
    coupling: answer("Coupling at the crossing", { energy: 1 }),
    adiabaticity: answer("Landau-Zener adiabaticity"),
    "barrier-height": answer("Barrier height", { energy: 1 }),
    "barrier-frequency": answer("Barrier frequency", { energy: 1 }),
  },
  ...afterDiabats({
    forecast: (job: TheoryJob) => (checkJob(job) ? [channelsStage(job)] : []),
    *plan(job, input) {
      return checkJob(job) ? outcomeOf(job, yield* rowsOf(channelsStage(job, input))) : { results: {}, warnings: [] };
    },
    prepare: channelsRunner,
  }),
};
