/** Transfer of electrons, protons and excitations, with the parameters of Jain, Alguire and Subotnik (2016). */

import { integer, quantity } from "../../job/fields.js";
import { parseQuantity as atomic } from "../../job/units.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { sincKinetic } from "../../numerics/sinc.js";
import { MAX_STATES, MOST_WRITTEN_OUT } from "../model.js";
import { type BuiltInModel, model, of, positive, twoStates } from "./define.js";

const oscillator = { mass: positive("mass", 1836), frequency: positive("energy", atomic("200 cm^-1")) };
const coupling = of("energy", atomic("50 cm^-1"));

export const TRANSFER_MODELS: readonly BuiltInModel[] = [
  model(
    "marcus",
    "Two displaced wells along one reaction coordinate: the spin-boson model, with friction for its bath",
    {
      ...oscillator,
      reorganisation: positive("energy", atomic("6374 cm^-1")),
      bias: of("energy", atomic("400 cm^-1")),
      coupling,
    },
    ({ mass }) => {
      const slope = "frequency * sqrt(mass * reorganisation / 2) * x";
      return {
        coordinates: { x: { mass } },
        common: "mass * frequency^2 * x^2 / 2",
        potential: twoStates(slope, `-${slope} - bias`, "coupling"),
      };
    },
  ),
  model(
    "holstein",
    "An open chain of sites, each coupled to its neighbours and to an oscillator of its own",
    {
      sites: integer(2, MAX_STATES).default(5),
      ...oscillator,
      g: of("force", atomic("3091.8 cm^-1/angstrom")),
      coupling,
    },
    ({ sites, mass }) => {
      const names = Array.from({ length: sites }, (_, k) => `x${k + 1}`);
      return {
        coordinates: Object.fromEntries(names.map((name) => [name, { mass }])),
        common: `mass * frequency^2 * (${names.map((name) => `${name}^2`).join(" + ")}) / 2`,
        potential: squareMatrix(sites, (m, n) =>
          m === n ? `g * ${names[m]}` : Math.abs(m - n) === 1 ? "coupling" : 0,
        ),
      };
    },
  ),
  model(
    "proton-transfer",
    "A quantum proton in a double well, with a diabatic state for each point of its grid, and two classical modes",
    {
      // The paper drops a digit of A, and prints the exponents of k1, k2 and k3 with the wrong sign.
      A: quantity("energy per area").default(atomic("-33367.6 cm^-1/angstrom^2")),
      B: quantity("energy per length^4").default(atomic("133501.2 cm^-1/angstrom^4")),
      k1: quantity("energy per area").default(atomic("1.5e4 cm^-1/angstrom^2")),
      k2: quantity("energy per length^3").default(atomic("-5e4 cm^-1/angstrom^3")),
      k3: quantity("energy per area").default(atomic("-7e3 cm^-1/angstrom^2")),
      w1: positive("energy", atomic("200 cm^-1")),
      w2: positive("energy", atomic("287 cm^-1")),
      mass: positive("mass", atomic("20 amu")),
      proton: positive("mass", atomic("1 amu")),
      points: integer(2, MOST_WRITTEN_OUT).default(31),
      reach: positive("length", atomic("2 angstrom")),
    },
    ({ mass, proton, points, reach }) => ({
      coordinates: { x1: { mass }, x2: { mass } },
      common: "mass * (w1^2 * x1^2 + w2^2 * x2^2) / 2 + k3 * x1 * x2",
      potential: squareMatrix(points, (m, n) => {
        const kinetic = sincKinetic(Math.abs(m - n), proton, (2 * reach) / (points - 1));
        const q = `(reach * ${2 * m + 1 - points} / ${points - 1})`;
        return m === n ? `${kinetic} + A * ${q}^2 + B * ${q}^4 + k1 * ${q} * x1 + k2 * ${q}^2 * x2` : kinetic;
      }),
    }),
  ),
  model(
    "shin-metiu",
    "A proton (X, Y) and an electron (x, y) in the plane of two fixed protons, with a conical intersection",
    {
      L: positive("length", (4 * Math.sqrt(3)) / 5),
      a: quantity("area", "positive").default(0.5),
      b: quantity("area", "positive").default(10),
      Qc: positive("length", 3.5),
      mass: positive("mass", 1836.15267),
    },
    ({ mass }) => {
      const attraction = ["(x + L/2)^2 + y^2", "(x - L/2)^2 + y^2", "(x - X)^2 + (y - Y)^2"].map(
        (r) => ` - 1/sqrt(a + ${r})`,
      );
      const repulsion = ["(X + L/2)^2 + Y^2", "(X - L/2)^2 + Y^2", "L^2"].map((r) => ` + 1/sqrt(b + ${r})`);
      return {
        coordinates: { X: { mass }, Y: { mass }, x: { mass: 1 }, y: { mass: 1 } },
        potential: [[["(X^2 + Y^2)^2 / Qc^4", ...repulsion, ...attraction].join("")]],
      };
    },
  ),
];
