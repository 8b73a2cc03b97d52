/** The option that turns a light particle's coordinates into diabatic states. */

import type * as z from "zod";
import { eigenstateMemory } from "../../../../dynamics/grids/eigenstates.js";
import { pointCount } from "../../../../dynamics/grids/grid.js";
import { checkMemory } from "../../../../dynamics/memory-limit.js";
import { rangeDeclaration, stepOf } from "../../../../dynamics/ranges.js";
import { JobError, plural } from "../../../../job/errors.js";
import { choice, namesTo, quantity, refinable, section } from "../../../../job/fields.js";
import { placeOfCoordinate } from "../../../../models/coordinates.js";
import { MOST_WRITTEN_OUT, type Model } from "../../../../models/model.js";

const MAX_CONFINED_POINTS = 1024;

export const diabatiseDeclaration = section("a key of diabatise", {
  positions: namesTo(
    refinable("range", rangeDeclaration(8, 8192, "length")),
    "{ q: { from: -16, to: 16, points: 384 } }",
  ).describe("{ from, to, points }, ends included, for each coordinate of the particle. It transfers along the first"),
  boundary: quantity("length").default(0).describe("Divides the state below from the state above"),
  basis: choice(["rotated", "confined"])
    .default("rotated")
    .describe("rotated: mixtures of the two lowest eigenstates. confined: the ground state of each side alone"),
  solvent: rangeDeclaration(3, 1000, "length")
    .optional()
    .describe(
      "{ from, to, points } of the remaining coordinate, for the quadratic fits. Couplings are read in its middle",
    ),
})
  .optional()
  .describe("Replaces the coordinates of a light particle by two states, one on each side of a boundary");

export type Diabatise = NonNullable<z.output<typeof diabatiseDeclaration>>;

/** The places in the model of the particle's coordinates, and of the solvent's, if there is one. */
export function splitCoordinates(model: Model, options: Diabatise): { light: number[]; solvent?: number } {
  const fail = (key: string[], problem: string): never => {
    throw new JobError(["method", "diabatise", ...key], problem);
  };
  const names = model.coordinates.map(({ name }) => name);
  const axes = Object.values(options.positions);
  const light = Object.keys(options.positions).map((name) =>
    placeOfCoordinate(names, name, ["method", "diabatise", "positions", name]),
  );
  const others = [...names.keys()].filter((k) => !light.includes(k));
  if (light.length === 0) fail(["positions"], "is empty. Name the coordinate of the light particle.");
  if (others.length > 1) fail(["positions"], `leaves ${plural(others.length, "coordinate")}, and may leave only one.`);
  if (others.length === 1 && !options.solvent) {
    fail(["solvent"], `is missing. Give the range of ${names[others[0]]}, such as { from: -3, to: 3, points: 7 }.`);
  }
  if (others.length === 0 && options.solvent) fail(["solvent"], "has no coordinate left to stand for. Remove it.");
  const margin = 2 * stepOf(axes[0]);
  if (options.boundary < axes[0].from + margin || options.boundary > axes[0].to - margin) {
    fail(["boundary"], "must lie well within the first axis of the grid.");
  }
  if (options.basis === "confined" && (light.length > 1 || axes[0].points > MAX_CONFINED_POINTS)) {
    fail(["basis"], `is confined, which takes one axis of up to ${MAX_CONFINED_POINTS} points. Use rotated.`);
  }
  if (2 * model.states > MOST_WRITTEN_OUT) fail([], `would make over ${MOST_WRITTEN_OUT} states.`);
  if (model.baths.some(({ target }) => !("coordinate" in target) || light.includes(target.coordinate))) {
    fail([], "needs every bath to act on the solvent coordinate, and not on the particle or the states.");
  }
  checkMemory(pointCount(axes) * eigenstateMemory(2), ["method", "diabatise", "positions"]);
  return { light, solvent: others[0] };
}
