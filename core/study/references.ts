/** Checks the reference data of a job against the results that it will give, before anything is computed. */
import type { Job } from "../dynamics/method.js";
import { type Axis, cellCount } from "../estimators/result.js";
import { JobError, type Path, plural, suggest } from "../job/errors.js";
import type { ReferenceSpec } from "../job/output.js";
import { expectedResults } from "./forecast.js";
import type { Presentation } from "./presentation.js";
import { axisDimension } from "./shown-units.js";

function checkCurves({ file, columns }: ReferenceSpec, axes: readonly Axis[], { model }: Job, path: Path): void {
  const labels = axes.filter(({ name }) => axisDimension(name) === undefined);
  const [given, most] = [file[0].length - 1, cellCount(labels)];
  if (!columns && given > most) {
    const problem = `has ${plural(given, "curve")} after its first column, and the result has ${most}.`;
    throw new JobError([...path, "file"], `${problem} Say what they are under columns, with null for one to skip.`);
  }
  for (const [k, place] of columns?.entries() ?? []) {
    for (const [name, value] of Object.entries(place ?? {})) {
      const at = [...path, "columns", k, name];
      const axis = labels.find((own) => own.name === name);
      if (!axis)
        throw new JobError(
          at,
          `is no axis of the result. ${
            suggest(
              name,
              labels.map((own) => own.name),
            ) || "Write {}."
          }`,
        );
      const known = [...axis.values.map(String), ...((/state$/.test(name) && model.labels) || [])];
      if (!known.includes(String(value)))
        throw new JobError(at, `cannot be ${value}. ${suggest(String(value), known)}`);
    }
  }
}

/** `jobs` are those of the points. The report tells of data that only real results show to be out of place. */
export function checkReferences({ references = [], units = {} }: Presentation, jobs: readonly Job[]): void {
  if (references.length === 0) return;
  const each = [...new Map(jobs.map((job) => [job.method.name, job])).values()];
  const expected = each.map((job) => ({ job, results: expectedResults(job) }));
  for (const [k, reference] of references.entries()) {
    const [path, { result, file, columns }] = [["output", "reference", k], reference];
    const used = Object.values(units);
    if (!reference.units && used.length > 0)
      throw new JobError(
        [...path, "units"],
        `is missing. Say which units the file has, as in [${used.join(", ")}] or [au].`,
      );
    if (file[0].length < 2)
      throw new JobError([...path, "file"], "has one column. Give the horizontal axis, and then the curves.");
    if (columns && columns.length !== file[0].length - 1) {
      const problem = `has ${plural(columns.length, "entry", "entries")}, and the file has ${plural(file[0].length - 1, "column")} after its first.`;
      throw new JobError([...path, "columns"], `${problem} Give one for each, with null for one to skip.`);
    }
    const giver = expected.find(({ results }) => results && Object.hasOwn(results, result));
    if (giver?.results) checkCurves(reference, giver.results[result].axes, giver.job, path);
    else if (expected.every(({ results }) => results)) {
      const names = new Set(expected.flatMap(({ results = {} }) => Object.keys(results)));
      throw new JobError(
        [...path, "result"],
        `is "${result}", which this job does not give. ${suggest(result, [...names])}`,
      );
    }
  }
}
