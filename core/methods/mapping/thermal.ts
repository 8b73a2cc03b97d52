/** The Boltzmann distribution of nonadiabatic ring-polymer dynamics with one bead (Cook et al. 2023, eqs. 53 to 60). */

import type { Sampler } from "../../dynamics/mapping/sampling.js";
import { math } from "../../formulas/math.js";
import { brief, JobError } from "../../job/errors.js";
import { dot, sum, transpose, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { type Real, real } from "../../kernel/values.js";
import { diagonalise } from "../../models/electronic/surfaces.js";
import type { InitialConditions } from "../../models/initial.js";
import type { Model } from "../../models/model.js";
import { LocalPotential, potentialAt } from "../../models/potential/potential.js";

/** The lowest adiabatic energy at `centre`, and the curvatures of the mean diabatic potential there. */
function landscape(model: Model, centre: readonly number[]): { floor: number; curvatures: number[] } {
  const [floor, ...curvatures] = compilePointwise(centre.length, (inputs) => {
    const potential = new LocalPotential(model, [...inputs, ...model.baths.map(() => real(0))]);
    const { common, matrix } = potential;
    const mean = common.add(sum(matrix.map((row, n) => row[n])).div(model.states));
    return [common.add(diagonalise(matrix).energies[0]), ...potential.curvaturesOf(mean).slice(0, inputs.length)];
  })(centre.map((x) => [x])).map(([value]) => value);
  return { floor, curvatures };
}

function harmonicWidths({ coordinates }: Model, curvatures: readonly number[], beta: number): number[] {
  return curvatures.map((curvature, k) => {
    if (curvature > 0 && Number.isFinite(curvature)) return 1 / Math.sqrt(beta * curvature);
    const problem = `is missing, and thermal sampling cannot take it from the mean potential, whose curvature in ${coordinates[k].name} is ${brief(curvature)} at initial.position. Give widths that cover the thermal distribution.`;
    throw new JobError(["initial", "width"], problem);
  });
}

/**
 * Positions are drawn from a Gaussian, and the weight holds the Boltzmann factor over its density. In a harmonic mean
 * potential the default Gaussian cancels that part of the factor, and the weight is the paper's W times a constant.
 */
export function thermalSampler(model: Model, initial: InitialConditions): Sampler {
  const { beta } = initial.bath;
  if (!Number.isFinite(beta)) {
    throw new JobError(["temperature"], "is missing or 0, and thermal sampling needs it. Add temperature or beta.");
  }
  if (model.potential.isComplex) {
    throw new JobError(["method", "sampling"], "is thermal, whose weight needs a real potential. Use focused or full.");
  }
  const { floor, curvatures } = landscape(model, initial.position);
  const widths = initial.width ?? harmonicWidths(model, curvatures, beta);
  const centred: InitialConditions = {
    ...initial,
    width: undefined,
    bath: { beta, sampling: "classical", centre: "origin" },
  };

  /** exp(-beta V/2) X for the whole potential, times exp(boost). */
  const damped = (position: Vector, x: Vector, boost: Real): Vector => {
    const { common, matrix } = potentialAt(model, position);
    const { energies, vectors } = diagonalise(matrix);
    const factors = math("exp(boost - (E + common - floor) * (beta / 2))", { boost, E: energies, common, floor, beta });
    const components = vectors.map((vector, n) => dot(vector, x).mul(factors[n]));
    return transpose(vectors).map((row) => dot(row, components));
  };

  return {
    weighted: true,
    deterministic: false,
    draw(system, random) {
      const centre = system.sample(centred, random);
      const normals = model.coordinates.map(() => random.normalPair());
      const position = centre.position.map((x, k) => (k < widths.length ? x.add(normals[k][0].mul(widths[k])) : x));
      const momentum = model.coordinates.map(({ mass }, k) => normals[k][1].mul(Math.sqrt(mass / beta)));
      const variables = Array.from({ length: model.states }, () =>
        new Complex(...random.normalPair()).scale(Math.SQRT1_2),
      );
      const boost = sum(normals.map(([a]) => a.square())).mul(0.25);
      const terms = damped(
        position,
        variables.map(({ re }) => re),
        boost,
      ).map((x, n) => x.mul(variables[n].im));
      // W A_n is formed as a product, because A_n alone divides by a root of W.
      const root = sum(terms);
      return {
        nuclei: { ...centre, position, momentum },
        variables,
        weight: root.square(),
        shares: terms.map((term) => term.mul(root)),
      };
    },
  };
}
