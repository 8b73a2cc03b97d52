/** The `wavefunction` of an Ehrenfest job, and the checks that it fits the rest of the job. */

import * as z from "zod";
import { MAX_LEVELS } from "../../../dynamics/grids/eigenstates.js";
import { comparedSteps } from "../../../dynamics/grids/limits.js";
import type { Job } from "../../../dynamics/method.js";
import { gridAxisDeclaration } from "../../../dynamics/ranges.js";
import { JobError } from "../../../job/errors.js";
import { choice, flag, integer, mustBe, section } from "../../../job/fields.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";
import { type InitialConditions, initialConditions } from "../../../models/initial.js";
import type { Model } from "../../../models/model.js";
import { type Composition, compositionWeights } from "../../../numerics/composition.js";
import type { CoordinateRoles } from "./flows.js";
import { INTEGRATORS, type IntegratorChoice } from "./integrators.js";

export const PATH = ["method", "wavefunction"];

export const wavefunctionDeclaration = section("a key of wavefunction", {
  grid: z
    .record(z.string(), gridAxisDeclaration, {
      error: mustBe("a map from coordinates to axes, such as { x: { from: -10, to: 10, points: 64 } }"),
    })
    .describe("A periodic axis for each quantum coordinate"),
  level: integer(0, MAX_LEVELS - 1)
    .optional()
    .describe("Start on this adiabatic level, counted from 0; by default on the Gaussian of initial"),
  levels: integer(0, MAX_LEVELS)
    .default(3)
    .describe("How many levels to report. They are found afresh at every output time, and 0 saves that"),
  integrator: choice(INTEGRATORS)
    .default("vtv")
    .describe("vtv and tvt take any order and composition. The others are those of the paper's Appendix A"),
  "electronic-steps": integer(1, 1e6)
    .default(100)
    .describe("For two-time-step and three-time-step: steps of the wave function in one of the nuclei"),
  "coupling-steps": integer(1, 1e6)
    .default(10)
    .describe("For three-time-step: positions of the nuclei that those steps see"),
  "compare-steps": comparedSteps,
  reversibility: flag().default(false).describe("Also run there and back"),
  density: flag().default(false).describe("Also report density, over time and each quantum coordinate"),
});

export type WavefunctionOptions = z.output<typeof wavefunctionDeclaration>;

export type WavefunctionJob = Job<{
  readonly order: number;
  readonly composition: Composition;
  readonly "energy-tolerance"?: number | undefined;
}>;

export function coordinateRolesOf(
  { coordinates, states, baths }: Model,
  { grid }: WavefunctionOptions,
): CoordinateRoles {
  if (states > 1 || baths.length > 0) {
    throw new JobError(
      PATH,
      "needs a potential that is one formula, and no bath. Remove it to run on a diabatic matrix.",
    );
  }
  const names = coordinates.map(({ name }) => name);
  for (const name of Object.keys(grid)) placeOfCoordinate(names, name, [...PATH, "grid", name]);
  const [quantum, classical] = [true, false].map((wanted) =>
    [...names.keys()].filter((k) => Object.hasOwn(grid, names[k]) === wanted),
  );
  if (quantum.length === 0 || classical.length === 0) {
    throw new JobError([...PATH, "grid"], "must hold at least one coordinate, and leave at least one classical.");
  }
  return { classical, quantum, axes: quantum.map((k) => grid[names[k]]) };
}

export function integratorOf(
  { options: { order, composition } }: WavefunctionJob,
  options: WavefunctionOptions,
): IntegratorChoice {
  const { integrator, "electronic-steps": electronicSteps, "coupling-steps": couplingSteps } = options;
  if (integrator.endsWith("time-step") && order > 2) {
    throw new JobError(
      ["method", "order"],
      `has no meaning for the ${integrator} method. Remove it, or use vtv or tvt.`,
    );
  }
  if (integrator === "three-time-step" && electronicSteps % couplingSteps !== 0) {
    throw new JobError(
      [...PATH, "electronic-steps"],
      `must be a multiple of coupling-steps, which is ${couplingSteps}.`,
    );
  }
  return { integrator, weights: compositionWeights(order, composition), electronicSteps, couplingSteps };
}

export function initialOf(
  { spec, model }: Job,
  { level }: WavefunctionOptions,
  { quantum, axes }: CoordinateRoles,
): InitialConditions {
  const initial = initialConditions(spec.initial, model, undefined);
  if ((level === undefined) === (initial.width === undefined)) {
    throw new JobError(PATH, "needs one start. Give either its level, or initial.width for a Gaussian packet.");
  }
  const outside = quantum.find(
    (k, axis) => initial.position[k] <= axes[axis].from || initial.position[k] >= axes[axis].to,
  );
  if (level === undefined && outside !== undefined) {
    throw new JobError(["initial", "position", outside], "lies outside the grid. Widen method.wavefunction.grid.");
  }
  return initial;
}
