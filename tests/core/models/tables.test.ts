import fc from "fast-check";
import { expect, test } from "vitest";
import { transform } from "../../../core/kernel/algebra.js";
import { Complex } from "../../../core/kernel/complex.js";
import { innerProduct } from "../../../core/kernel/complex-algebra.js";
import { resolveModel } from "../../../core/models/declaration.js";
import { densityOf } from "../../../core/models/electronic/basis.js";
import { hermitianOf, LocalPotential } from "../../../core/models/potential/potential.js";
import { TabledPotential } from "../../../core/models/potential/tabled.js";
import { expectNear } from "../../support/assertions.js";
import { compiled } from "../../support/kernels.js";

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("x", "y", "t", "a", "0.3", "exp(a)"),
    fc.tuple(tie("formula"), fc.constantFrom("+", "-", "*"), tie("formula")).map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom("-(#)", "(#)^2", "(#) / 3", "sin(#)", "1 / (2 + cos(#))"), tie("formula"))
      .map(([form, part]) => form.replace("#", part)),
  ),
}));

test("the tables of any formulas give the energy and the force of the formulas themselves", () => {
  fc.assert(
    fc.property(fc.array(formula, { minLength: 5, maxLength: 5 }), ([common, first, second, re, im]) => {
      const { model } = resolveModel({
        parameters: { a: 0.7 },
        coordinates: { x: { mass: 1 }, y: { mass: 2 } },
        time: "t",
        common,
        potential: [
          [first, re],
          [re, second],
        ],
        imaginary: [
          [0, im],
          [`-(${im})`, 0],
        ],
        baths: [
          {
            operator: [
              [1, 0.5],
              [0.5, 0],
            ],
            frequencies: [1],
            couplings: [0.2],
          },
          { coordinate: "y", frequencies: [2], couplings: [0.4] },
        ],
      });
      const c = [new Complex(0.6), new Complex(0.48, -0.64)];
      const [found] = compiled(5, (position) => {
        const [tabled, local] = [new TabledPotential(model, position), new LocalPotential(model, position)];
        const energy = (potential) => potential.common.add(innerProduct(c, transform(hermitianOf(potential), c)).re);
        const ofTables = [
          tabled.common.add(innerProduct(c, tabled.hamiltonian.times(c)).re),
          ...tabled.force(tabled.weightsOf(densityOf(c)), 1),
        ];
        return [...ofTables, energy(local), ...local.gradient((slope) => energy(slope).neg())];
      })([0.3, -0.8, 0.5, 0.2, 1.1]);
      expectNear(found.slice(0, 6), found.slice(6), 1e-12);
    }),
    { numRuns: 25 },
  );
});

test("a displaced well is found to be a polynomial, and a pulse is computed once for all elements", () => {
  const pulse = (dipole) => `${dipole} * exp(-t^2) * cos(3 * t)`;
  const { model } = resolveModel({
    coordinates: { x: { mass: 1 }, y: { mass: 1 } },
    time: "t",
    potential: [
      ["(x - 1)^2 / 2 + x * y", pulse(0.1)],
      [pulse(0.1), pulse(0.4)],
    ],
  });
  expect(model.potential.expansion().functions.map(({ variables }) => variables)).toEqual([[2]]);
});
