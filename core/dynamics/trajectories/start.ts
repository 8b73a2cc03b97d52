import { brief, JobError } from "../../job/errors.js";
import { betaOf, timeGridOf } from "../../job/schema.js";
import { type InitialConditions, initialConditions } from "../../models/initial.js";
import { type Model, modeCount, variableCount } from "../../models/model.js";
import { isOnePoint } from "../../models/nuclear/packet.js";
import { isLarge } from "../../models/nuclear/tabled-system.js";
import { tablesOf } from "../../models/potential/tables.js";
import { total } from "../../numerics/arrays.js";
import type { Job } from "../method.js";
import { startOffIntersection } from "./intersection.js";

/** What a method takes that draws its nuclei by `System.sample`. */
export const SAMPLED_STARTS = ["modes", "points"] as const;

export function startOf({ spec, model }: Job): { initial: InitialConditions; dt: number } {
  const initial = initialConditions(spec.initial, model, betaOf(spec));
  const dt = timeGridOf(spec).step;
  const fastest = model.baths.flatMap(({ frequencies }) => frequencies).reduce((a, b) => Math.max(a, b), 0);
  if (fastest * dt >= 2) {
    const problem = `is unstable for the fastest bath mode, of frequency ${brief(fastest)}. Use a step well below ${brief(2 / fastest)}.`;
    throw new JobError(["time", "step"], problem);
  }
  return { initial: "adiabatic" in initial.state ? startOffIntersection(model, initial, dt) : initial, dt };
}

/** The cost of one force, one diagonalisation and one pass over the bath. */
export function operationsPerForce(model: Model): number {
  const { states, coordinates } = model;
  return 100 * (1 + coordinates.length) + 8 * modeCount(model) + (states > 2 ? 80 * states * states * states : 0);
}

/** The same for a method that loops over the tables of a large model. One that `diagonalises` starts from a good guess. */
export function operationsOnTables(model: Model, diagonalises: boolean): number {
  if (!isLarge(model)) return operationsPerForce(model);
  const { states } = model;
  const { values, forces, couplings, functions, isComplex } = tablesOf(model);
  const potential = 3 * total([...values, ...forces].map(({ entries }) => entries)) + 100 * functions.length;
  const electrons = diagonalises
    ? 25 * states * states * states + 1000 * states
    : 250 * states + 50 * couplings.entries;
  return potential + electrons * (isComplex ? 3 : 1) + 10 * (variableCount(model) + modeCount(model));
}

/** Whether every trajectory starts from the same nuclei. */
export function hasFixedNuclei(model: Model, initial: InitialConditions): boolean {
  return isOnePoint(initial) && model.baths.length === 0;
}
