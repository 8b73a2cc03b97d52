/** The results of a run as people are shown them, in the report and on the terminal: in order, with units and names. */

import type { Findings } from "../coordinator/inspect.js";
import { secondsByPoint } from "../coordinator/store/costs.js";
import type { Description } from "../core/dynamics/results.js";
import type { ReferenceSpec } from "../core/job/output.js";
import { described, descriptionOf } from "../core/study/document.js";
import type { FlatDocument } from "../core/study/flat.js";
import type { Study } from "../core/study/resolve.js";
import { pointJobsOf } from "../core/study/scanned.js";
import { type UnitChoice, unitOf } from "../core/study/shown-units.js";
import { scanDimensions } from "./dimensions.js";
import { orderOf, type Tier } from "./order.js";
import { type Ranking, rankingOf } from "./ranking.js";
import type { Points } from "./table.js";

export interface Shown extends Points, Pick<Description, "label" | "plot" | "headline"> {
  readonly name: string;
  readonly tier: Tier;
  readonly references: readonly ReferenceSpec[];
  /** Those of the run that declare themselves exact. */
  readonly exactMethods: readonly string[];
  readonly dimension: Description["dimension"];
}

export interface View {
  readonly document: FlatDocument;
  readonly units: UnitChoice;
  /** Those of the points of the scan. */
  readonly jobs: readonly unknown[];
  readonly results: readonly Shown[];
  readonly ranking: Ranking<Shown> | undefined;
}

/** The states of any other result are counted by rising energy. */
const OF_DIABATIC_STATES = /(^|-)(diabat|(semiclassical|equilibrium|traced)-population|population-correlation)/;

/** If every point gives them the same ones. */
function stateNamesOf(study: Study | undefined): readonly string[] | undefined {
  const names = study?.points.map(({ job }) => job.model.labels) ?? [];
  return new Set(names.map((labels) => JSON.stringify(labels))).size === 1 ? names[0] : undefined;
}

export function viewOf({ document: stored, presentation, study, directory }: Findings): View {
  const isBare = Object.values(stored.results).some(({ label }) => label === undefined);
  const document = study && isBare ? described(stored, study) : stored;
  const { units = {}, references = [] } = presentation;
  const jobs = study?.points.map(({ job }) => job.spec) ?? pointJobsOf(document.job);
  const scan = scanDimensions(Object.values(document.results)[0]?.scan ?? [], document.job, units);
  const stateNames = stateNamesOf(study);
  const exactMethods = [
    ...new Set(study?.points.flatMap(({ job: { method } }) => (method.takes.exact ? method.name : []))),
  ];
  const results = orderOf(
    document,
    jobs,
    references.map(({ result }) => result),
  ).map(([name, tier]): Shown => {
    const result = document.results[name];
    const { points, dimension = null } = result;
    return {
      ...descriptionOf(name, result),
      ...{ name, tier, scan, points, dimension, units, exactMethods, unit: unitOf(dimension, units) },
      references: references.filter((reference) => reference.result === name),
      stateNames: OF_DIABATIC_STATES.test(name) ? stateNames : undefined,
    };
  });
  const answers = results.filter(({ tier }) => tier !== "diagnostic");
  return {
    document,
    units,
    jobs,
    results,
    ranking: rankingOf(answers, jobs, exactMethods, () => secondsByPoint(directory)),
  };
}
