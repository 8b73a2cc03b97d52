/** Avoided crossings and intersections in one and two dimensions. */
import { type BuiltInModel, model, of, positive, twoStates } from "./define.js";

export const CROSSINGS: readonly BuiltInModel[] = [
  model(
    "tully-1",
    "Tully's single avoided crossing",
    {
      A: of("energy", 0.01),
      B: of("inverse length", 1.6),
      C: of("energy", 0.005),
      D: of("inverse area", 1),
      mass: positive("mass", 2000),
    },
    ({ mass }) => {
      // Written with sign(x), the slope would be 0 at exactly x = 0.
      const rise = "if(x < 0, -1, 1) * A * (1 - exp(-B*abs(x)))";
      return { coordinates: { x: { mass } }, potential: twoStates(rise, `-${rise}`, "C * exp(-D*x^2)") };
    },
  ),
  model(
    "tully-2",
    "Tully's dual avoided crossing",
    {
      A: of("energy", 0.1),
      B: of("inverse area", 0.28),
      C: of("energy", 0.015),
      D: of("inverse area", 0.06),
      E0: of("energy", 0.05),
      mass: positive("mass", 2000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates(0, "E0 - A * exp(-B*x^2)", "C * exp(-D*x^2)"),
    }),
  ),
  model(
    "tully-3",
    "Tully's extended coupling with reflection",
    { A: of("energy", 0.0006), B: of("energy", 0.1), C: of("inverse length", 0.9), mass: positive("mass", 2000) },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates("A", "-A", "B * if(x < 0, exp(-C*abs(x)), 2 - exp(-C*abs(x)))"),
    }),
  ),
  model(
    "lvc-2d",
    "Conical intersection of the bis(methylene) adamantyl cation, by linear vibronic coupling",
    {
      w1: of("energy", 7.743e-3),
      w2: of("energy", 6.68e-3),
      a: of("length", 31.05),
      c: of("force", 8.092e-5),
      bias: of("energy", 0),
    },
    () => ({
      coordinates: { x: { mass: 1 }, y: { mass: 1 } },
      common: "(w1^2 * (x^2 + a^2/4) + w2^2 * y^2) / 2",
      potential: twoStates("(w1^2*a*x + bias) / 2", "-(w1^2*a*x + bias) / 2", "c*y"),
    }),
  ),
  model(
    "jahn-teller",
    "The linear E x e cone with a scaled Planck constant h. Momenta and energies are those of scaled units over h",
    { h: positive("pure number", 0.01), confinement: of("pure number", 3) },
    ({ h }) => ({
      coordinates: { x: { mass: 1 / h }, y: { mass: 1 / h } },
      common: "confinement * (x^2 + y^2) / h",
      potential: twoStates("x/h", "-x/h", "y/h"),
    }),
  ),
  model(
    "well-2d",
    "A well that cuts through a flat surface: the dual avoided crossing in two dimensions",
    {
      A: of("energy", 0.15),
      B: of("inverse area", 0.14),
      C: of("energy", 0.015),
      D: of("inverse area", 0.06),
      E0: of("energy", 0.05),
      mass: positive("mass", 2000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass }, y: { mass } },
      potential: twoStates(
        "-E0",
        "-A * exp(-B * (0.75*(x + y)^2 + 0.25*(x - y)^2))",
        "C * exp(-D * (0.25*(x + y)^2 + 0.75*(x - y)^2))",
      ),
    }),
  ),
  model(
    "model-x",
    "Three states with three avoided crossings",
    { A: of("energy", 0.03), B: of("inverse length", 1.6), C: of("energy", 0.005), mass: positive("mass", 2000) },
    ({ mass }) => {
      const [left, middle, right] = ["(x + 7)", "x", "(x - 7)"].map((s) => ({
        step: `A*tanh(B*${s})`,
        bump: `C*exp(-${s}^2)`,
      }));
      return {
        coordinates: { x: { mass } },
        potential: [
          [`${middle.step} + ${left.step}`, middle.bump, left.bump],
          [middle.bump, `-${middle.step} - ${right.step}`, right.bump],
          [left.bump, right.bump, `${right.step} - ${left.step}`],
        ],
      };
    },
  ),
];
