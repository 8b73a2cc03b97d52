/** Finds the coordinate that an option of a method refers to. */
import { JobError, type Path, suggest } from "../job/errors.js";

/** `path` is where the job has the name: as a value, or as the last key. */
export function placeOfCoordinate(names: readonly string[], name: string, path: Path): number {
  if (names.includes(name)) return names.indexOf(name);
  const problem = path.at(-1) === name ? "is not a coordinate" : `is "${name}", which is not a coordinate`;
  throw new JobError(path, `${problem}. ${suggest(name, names) || "Define it under model.coordinates."}`);
}

/** With no `name`, the first. `path` is that of the option whose key `coordinate` gives the name. */
export function coordinateNamed(
  { coordinates }: { readonly coordinates: readonly { readonly name: string }[] },
  name: string | undefined,
  path: Path,
): number {
  const names = coordinates.map((coordinate) => coordinate.name);
  if (names.length === 0) throw new JobError(path, "needs a named coordinate, and this model has none. Remove it.");
  return name === undefined ? 0 : placeOfCoordinate(names, name, [...path, "coordinate"]);
}
