/** How far the results of a calculation are from the error that the job asks for. */
import { type Axis, cellCount, type Outcome } from "../../estimators/result.js";
import { brief, JobError, suggest } from "../../job/errors.js";
import { quantity } from "../../job/fields.js";
import type { TargetSpec } from "../../job/schema.js";
import { ownWord } from "../../job/typography.js";

function placeOn({ name, values }: Axis, wanted: string | number): number {
  const number = quantity().safeParse(wanted).data ?? Number.NaN;
  const place = values.findIndex((value) =>
    typeof value === "number" ? Math.abs(value - number) <= 1e-6 * Math.abs(value) : value === String(wanted),
  );
  if (place >= 0) return place;
  if (ownWord(String(wanted), ["last"])) return values.length - 1;
  const shown = values.map((value) => (typeof value === "number" ? brief(value, 7) : value));
  const choices = shown.length > 8 ? [...shown.slice(0, 3), "...", shown.at(-1)] : shown;
  throw new JobError(
    ["target", "at", name],
    `is ${wanted}, which is not on that axis. Choose from: ${choices.join(", ")}, or write last.`,
  );
}

/** The numbers that a target is about. Throws a JobError if the results have no such thing. */
export function aimedAt(target: TargetSpec, results: Outcome["results"]): { mean: number; stderr: number }[] {
  const name = Object.keys(results).find((known) => known.toLowerCase() === target.result);
  if (name === undefined) {
    const remedy = suggest(target.result, Object.keys(results));
    throw new JobError(["target", "result"], `is "${target.result}", which this job does not give. ${remedy}`);
  }
  const { axes, mean, stderr } = results[name];
  const names = axes.map((axis) => axis.name);
  const tests = Object.entries(target.at ?? {}).map(([written, wanted]) => {
    const k = names.indexOf(written);
    if (k < 0)
      throw new JobError(
        ["target", "at", written],
        `is not an axis of ${name}. ${suggest(written, names) || "Remove it."}`,
      );
    const [place, stride] = [placeOn(axes[k], wanted), cellCount(axes.slice(k + 1))];
    return (cell: number): boolean => Math.floor(cell / stride) % axes[k].values.length === place;
  });
  return mean.flatMap((value, cell) =>
    tests.every((test) => test(cell)) ? { mean: value, stderr: stderr[cell] } : [],
  );
}

/**
 * The largest error, or relative error, among those numbers; NaN if one is unknown. A number that the samples do not
 * define is passed over, and so is one with no spread, such as a population at time 0. So the answer is 0 if no sample
 * has yet differed from another, which proves nothing.
 */
export function largestError(target: TargetSpec, results: Outcome["results"]): number {
  const defined = aimedAt(target, results).filter(({ mean }) => Number.isFinite(mean));
  if (defined.length === 0) return Number.NaN;
  // Equal samples may differ by rounding, as populations that add up to 1 do.
  return defined
    .filter(({ mean, stderr }) => !(stderr <= 1e-13 * Math.abs(mean)))
    .reduce((most, { mean, stderr }) => Math.max(most, target.relative ? stderr / Math.abs(mean) : stderr), 0);
}
