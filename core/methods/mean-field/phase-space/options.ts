/** The options of ehrenfest-liouville, and the initial wave function and density that they describe. */

import type * as z from "zod";
import { Grid } from "../../../dynamics/grids/grid.js";
import { comparedSteps, courantLimit } from "../../../dynamics/grids/limits.js";
import type { Job } from "../../../dynamics/method.js";
import { gridAxisDeclaration, momentumAxisDeclaration, spacingOf, valuesOf } from "../../../dynamics/ranges.js";
import { math } from "../../../formulas/math.js";
import { JobError, type Path } from "../../../job/errors.js";
import { flag, integer, quantity, section, text } from "../../../job/fields.js";
import { Complex } from "../../../kernel/complex.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import type { Real } from "../../../kernel/values.js";
import { placeOfCoordinate } from "../../../models/coordinates.js";
import { initialConditions } from "../../../models/initial.js";
import { functionOf } from "../../../models/scope.js";
import { total } from "../../../numerics/arrays.js";
import { type ComplexField, squaredNorm } from "../../../numerics/fields.js";

export const options = section("an option of ehrenfest-liouville", {
  quantum: section("a key of quantum", {
    coordinate: text().describe("The name of the quantum coordinate"),
    grid: gridAxisDeclaration,
    amplitude: text()
      .optional()
      .describe("A formula in that coordinate and the parameters; by default the Gaussian of initial"),
    action: text().optional().describe("Another such formula; by default 0"),
    normalise: flag()
      .default(true)
      .describe(
        "The force on the classical coordinate grows with the mass of the wave function. The paper's numbers need false",
      ),
  }).describe("The wave function, amplitude exp(i action / hbar)"),
  classical: section("a key of classical", {
    grid: gridAxisDeclaration,
    "momentum-grid": momentumAxisDeclaration,
    density: text()
      .optional()
      .describe(
        "A formula in that coordinate, say y, and its momentum, p_y, whose sum over the grid is scaled to 1; by default the Wigner function of initial",
      ),
  }).describe("The other coordinate, as a density in phase space"),
  hbar: quantity("pure number", "positive").default(1).describe("The scaled Planck constant"),
  order: integer(1, 2).default(2).describe("1: the paper's splitting. 2: Strang's, with a Heun step for the density"),
  "courant-limit": courantLimit,
  "compare-steps": comparedSteps,
  density: flag()
    .default(false)
    .describe("Also report the final wavefunction, density, current, kinetic-density and phase-space-density"),
});

export type LiouvilleJob = Job<z.output<typeof options>>;

/** The numbers of the quantum coordinate and of the classical one. */
export function rolesOf({ model: { coordinates }, options: { quantum } }: LiouvilleJob): [number, number] {
  const names = coordinates.map(({ name }) => name);
  const x = placeOfCoordinate(names, quantum.coordinate, ["method", "quantum", "coordinate"]);
  return [x, 1 - x];
}

/** The Gaussian of `initial` for one coordinate, where the formula at `path` is not given. */
function packetOf({ spec, model }: Job, k: number, path: Path): { position: number; momentum: number; width: number } {
  if (!spec.initial?.width) throw new JobError(path, "is missing. Give a formula, or initial.width for a Gaussian.");
  const { position, momentum, width = [] } = initialConditions(spec.initial, model, undefined);
  return { position: position[k], momentum: momentum[k], width: width[k] };
}

/** Values times the root of the spacing, so that the squared norm is the mass. */
export function initialWavefunction(job: LiouvilleJob): ComplexField {
  const { quantum, hbar } = job.options;
  const path = ["method", "quantum", "amplitude"];
  const [re, im] = compilePointwise(1, ([x]) => {
    const formula = (key: "amplitude" | "action"): Real =>
      functionOf(job.model, quantum[key] ?? "0", [quantum.coordinate], ["method", "quantum", key])([x]);
    let [amplitude, action] = [formula("amplitude"), formula("action")];
    if (quantum.amplitude === undefined) {
      const packet = { ...packetOf(job, rolesOf(job)[0], path), x, action };
      amplitude = math("exp(-((x - position) / (2 * width))^2)", packet);
      action = math("action + (x - position) * momentum", packet);
    }
    const value = Complex.phase(action.div(hbar)).scale(amplitude.mul(Math.sqrt(spacingOf(quantum.grid))));
    return [value.re, value.im];
  })([valuesOf(quantum.grid)]);
  const norm = Math.sqrt(squaredNorm({ re, im }));
  if (!(norm > 0 && Number.isFinite(norm))) {
    throw new JobError(
      path,
      "gives a wave function that is zero or not finite on the grid. Correct it, or the action.",
    );
  }
  return quantum.normalise ? { re: re.map((value) => value / norm), im: im.map((value) => value / norm) } : { re, im };
}

/** The mass in each cell, with the momentum running fastest. The masses add up to 1. */
export function initialDensity(job: LiouvilleJob): Float64Array {
  const { classical, hbar } = job.options;
  const path = ["method", "classical", "density"];
  const [, number] = rolesOf(job);
  const { name } = job.model.coordinates[number];
  const [values] = compilePointwise(2, ([y, p]) => {
    if (classical.density !== undefined)
      return [functionOf(job.model, classical.density, [name, `p_${name}`], path)([y, p])];
    const packet = { ...packetOf(job, number, path), y, p, hbar };
    return [math("exp(-(((y - position) / width)^2 + ((p - momentum) * (2 * width / hbar))^2) / 2)", packet)];
  })(new Grid([classical.grid, classical["momentum-grid"]]).positions);
  const mass = total(values);
  if (!(mass > 0 && Number.isFinite(mass)) || values.some((value) => value < 0)) {
    throw new JobError(path, "must be finite and not negative on the grid, and not zero all over it.");
  }
  return values.map((value) => value / mass);
}
