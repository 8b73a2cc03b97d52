/** What the ring-polymer rate methods ask of a job. */

import { brief, JobError, type Path } from "../../job/errors.js";
import { placeOfCoordinate } from "../../models/coordinates.js";
import type { Model } from "../../models/model.js";
import { checkMemory } from "../memory-limit.js";
import type { Purpose } from "./group.js";
import { degreesOfFreedom, type ThermalSystem } from "./mechanics.js";

/** The value for each coordinate, from one for all or from a map of some. */
export function perCoordinate<Value extends number>(
  given: Value | Readonly<Record<string, Value>> | undefined,
  { coordinates }: Model,
  path: Path,
): (Value | undefined)[] {
  const names = coordinates.map(({ name }) => name);
  if (typeof given !== "object") return names.map(() => given);
  for (const name of Object.keys(given)) placeOfCoordinate(names, name, [...path, name]);
  return names.map((name) => (Object.hasOwn(given, name) ? given[name] : undefined));
}

/** Refuses a step at which the fastest mode of a bath would be unstable. The springs of a ring never are. */
export function checkStep(system: ThermalSystem, { coordinates, baths }: Model, purpose: Purpose, step: number): void {
  checkMemory(256 * degreesOfFreedom(system), ["method", "beads"], "Use fewer beads.");
  for (const [k, { name, masses }] of system.kinds.entries()) {
    const squares = masses[purpose].map((mass, ring) => {
      const own = baths[k - coordinates.length]?.frequencies[ring] ?? 0;
      return (own * own * masses.dynamics[ring]) / mass;
    });
    const fastest = Math.sqrt(squares.reduce((a, b) => Math.max(a, b)));
    if (fastest * step < 1.8) continue;
    throw new JobError(
      purpose === "dynamics" ? ["time", "step"] : ["method", "sampling", "step"],
      `is unstable for the fastest mode of ${name}, of frequency ${brief(fastest)}. Use a step of about ${brief(0.5 / fastest, 2)}.`,
    );
  }
}
