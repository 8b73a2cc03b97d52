/** Finds the coordinate that an option of a method refers to. */
import { JobError, type Path, suggest } from "../job/errors.js";
import type { Model } from "./model.js";

/** With no `name`, the first. `path` is that of the option whose key `coordinate` gives the name. */
export function coordinateNamed({ coordinates }: Model, name: string | undefined, path: Path): number {
  const names = coordinates.map((coordinate) => coordinate.name);
  if (names.length === 0) throw new JobError(path, "needs a named coordinate, and this model has none. Remove it.");
  if (name === undefined) return 0;
  if (names.includes(name)) return names.indexOf(name);
  throw new JobError([...path, "coordinate"], `is "${name}", which is not a coordinate. ${suggest(name, names)}`);
}
