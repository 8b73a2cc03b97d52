/** Barriers on one surface, and the electron-transfer systems of Kretchmer and Miller (2016, Sec. 3). */
import { integer, quantity, refinable } from "../../job/fields.js";
import { parseQuantity as atomic } from "../../job/units.js";
import { MAX_MODES } from "../bath.js";
import { type BuiltInModel, type Definition, model, of, type Parameter, positive, twoStates } from "./define.js";

type SolventParameter = "epsilon" | "coupling" | "friction" | "displacement" | "mass" | "frequency" | "modes";

function solventParameters(displacement: number, coupling: number): Record<SolventParameter, Parameter> {
  return {
    epsilon: of("energy", 0).describe("The driving force: how far state 1 lies below state 0"),
    coupling: of("energy", coupling),
    friction: quantity("pure number", "not negative").default(1).describe("In units of mass times frequency"),
    displacement: positive("length", displacement).describe("The wells are at s = -displacement and displacement"),
    mass: positive("mass", 1836).describe("Of the solvent coordinate s"),
    frequency: positive("energy", 0.00228).describe("Of s, and the cutoff of its bath"),
    modes: refinable("double", integer(1, MAX_MODES)).default(12),
  };
}

/** Eqs. 30 to 34. The reactant is state 0. */
function solventSystem(
  { mass, frequency, friction, modes }: Record<SolventParameter, number>,
  coupling = "coupling",
): Definition {
  const well = (sign: "+" | "-"): string => `mass * frequency^2 * (s ${sign} displacement)^2 / 2`;
  return {
    coordinates: { s: { mass } },
    potential: twoStates(well("+"), `${well("-")} - epsilon`, coupling),
    baths: [{ coordinate: "s", mass: 1, viscous: { friction: friction * mass * frequency, cutoff: frequency, modes } }],
  };
}

const systemA = (name: string, summary: string, displacement: number, coupling: number): BuiltInModel =>
  model(name, summary, solventParameters(displacement, coupling), (parameters) => solventSystem(parameters));

export const RATE_MODELS: readonly BuiltInModel[] = [
  model(
    "double-well",
    "A quartic double well, whose barrier is 10 kT at 300 K and has a frequency of 500 cm^-1",
    {
      barrier: positive("energy", atomic("2085 cm^-1")),
      x0: positive("length", 1.996958).describe("The wells are at x = -x0 and x0"),
      mass: positive("mass", 1836),
    },
    ({ mass }) => ({ coordinates: { x: { mass } }, potential: [["barrier * ((x / x0)^2 - 1)^2"]] }),
  ),
  model(
    "eckart",
    "The symmetric Eckart barrier in free space, with the parameters of H + H2",
    {
      barrier: positive("energy", atomic("0.425 eV")),
      width: positive("length", 0.734),
      mass: positive("mass", 1061),
    },
    ({ mass }) => ({ coordinates: { x: { mass } }, potential: [["barrier / cosh(x / width)^2"]] }),
  ),
  systemA("kc-a1", "Weakly coupled electron transfer, from the normal to the inverted regime (300 K)", 2.4, 6.67e-7),
  systemA("kc-a2", "Electron transfer from the Marcus regime to that of Zusman, as friction grows (300 K)", 2.4, 1e-4),
  systemA("kc-a3", "Electron transfer with a quantum solvent, down to weak friction (460 K)", 1.198, 2.28e-4),
  model(
    "kc-b",
    "kc-a1 with a coupling that falls with the distance q between donor and acceptor (300 K)",
    {
      ...solventParameters(2.4, 6.67e-7),
      q_frequency: positive("energy", 4e-4).describe("Of the donor-acceptor mode q"),
      q_mass: positive("mass", 51039),
      distance: positive("length", 12).describe("The mean of q, where the coupling has its stated value"),
      decay: of("inverse length", 3).describe("Of the coupling with q"),
      wall_energy: positive("energy", 0.1).describe("Of the repulsive Lennard-Jones wall at small q"),
      wall_radius: positive("length", 8),
    },
    (parameters) => {
      const system = solventSystem(parameters, "coupling * exp(-decay * (q - distance))");
      const wall = "if(q < 2^(1/6) * wall_radius, wall_energy * (2 * (wall_radius / q)^6 - 1)^2, 0)";
      return {
        ...system,
        coordinates: { ...system.coordinates, q: { mass: parameters.q_mass } },
        common: `q_mass * q_frequency^2 * (q - distance)^2 / 2 + ${wall}`,
      };
    },
  ),
];
