import { expect, test } from "vitest";
import { compileExpansion, surfaceOf } from "../../../core/dynamics/expansions.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { potentialAt } from "../../../core/models/potential/potential.js";
import { expectNear } from "../../support/assertions.js";

/** The first and last rows of Tables X to XIII of Menzeleev et al. (2011): a, b, c, and the inner and outer edges. */
test.each([
  ["sb1", 0, 0.164567, 2.002721, 3.683127, -4.062912, -8.106702],
  ["sb1", 0.4, 0.164183, 1.995754, 3.621971, -4.062912, -8.092782],
  ["sb1", 0, 0.164567, -2.002721, 3.683127, 4.062912, 8.106702],
  ["sb1", 0.4, 0.186882, -2.276615, 4.235157, 4.062912, 8.119207],
  ["sb2", 0, 0.15748, 1.596286, 1.609286, -3.05, -7.086414],
  ["sb2", -0.1, 0.157657, 1.598848, 1.627656, -3.05, -7.091336],
  ["sb2", 0, 0.15748, -1.596286, 1.609286, 3.05, 7.086414],
  ["sb2", -0.1, 0.152053, -1.540504, 1.537256, 3.05, 7.081357],
])("electron-%s at epsilon = %d has the paper's cap %d, %d, %d", (name, epsilon, a, b, c, inner, outer) => {
  const { model } = resolveModel({ name: `electron-${name}`, parameters: { epsilon } });
  const energy = (position) => potentialAt({ ...model, baths: [] }, position).matrix[0][0];
  const surface = surfaceOf(compileExpansion(1, energy, 1), [0]);
  const q = (inner + outer) / 2;
  const {
    value,
    gradient: [slope],
    hessian: [[curvature]],
  } = surface([q]);
  expectNear([curvature / 2, slope - curvature * q, value - slope * q + (curvature * q * q) / 2], [a, b, c], 1e-5);
  for (const [edge, outward] of [
    [inner, inner - q],
    [outer, outer - q],
  ]) {
    const [within, beyond] = [-1e-5, 1e-5].map((step) => surface([edge + step * Math.sign(outward)]));
    expectNear(within.hessian[0][0], curvature, 1e-12);
    expect(beyond.hessian[0][0]).toBeLessThan(0);
    expectNear(beyond.value, within.value, 1e-4);
  }
});
