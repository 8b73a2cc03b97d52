/** The numbers of a result that a job points at. */
import { brief, JobError, type Path, suggest } from "../job/errors.js";
import { quantity } from "../job/fields.js";
import { ownWord } from "../job/typography.js";
import { type Axis, cellCount } from "./result.js";

function placeOn({ name, values }: Axis, wanted: string | number, path: Path): number {
  const number = quantity().safeParse(wanted).data ?? Number.NaN;
  const place = values.findIndex((value) =>
    typeof value === "number" ? Math.abs(value - number) <= 1e-6 * Math.abs(value) : value === String(wanted),
  );
  if (place >= 0) return place;
  if (ownWord(String(wanted), ["last"])) return values.length - 1;
  const shown = values.map((value) => (typeof value === "number" ? brief(value, 7) : value));
  const choices = shown.length > 8 ? [...shown.slice(0, 3), "...", shown.at(-1)] : shown;
  throw new JobError(
    [...path, name],
    `is ${wanted}, which is not on that axis. Choose from: ${choices.join(", ")}, or write last.`,
  );
}

/** The places, among the flat numbers of the result `name`, that have these values on their axes. `at` stands at `path`. */
export function cellsAt(
  name: string,
  axes: readonly Axis[],
  at: Readonly<Record<string, string | number>>,
  path: Path,
): number[] {
  const names = axes.map((axis) => axis.name);
  const tests = Object.entries(at).map(([written, wanted]) => {
    const k = names.indexOf(written);
    if (k < 0)
      throw new JobError([...path, written], `is not an axis of ${name}. ${suggest(written, names) || "Remove it."}`);
    const [place, stride] = [placeOn(axes[k], wanted, path), cellCount(axes.slice(k + 1))];
    return (cell: number): boolean => Math.floor(cell / stride) % axes[k].values.length === place;
  });
  return [...Array(cellCount(axes)).keys()].filter((cell) => tests.every((test) => test(cell)));
}

/** The result that a job names at `path`, in any letter case. */
export function namedAmong(wanted: string, names: readonly string[], path: Path): string {
  const name = names.find((known) => known.toLowerCase() === wanted);
  if (name !== undefined) return name;
  throw new JobError(path, `is "${wanted}", which this job does not give. ${suggest(wanted, names)}`);
}
