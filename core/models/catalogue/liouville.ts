/** The models on which solvers of the quantum-classical Liouville equation were tested. */
import { integer, quantity, refinable } from "../../job/fields.js";
import { parseQuantity } from "../../job/units.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { MAX_MODES } from "../bath.js";
import { type BuiltInModel, model, of, positive, twoStates } from "./define.js";
import { PROTON_WELL } from "./proton-well.js";

const WAVENUMBER = parseQuantity("1 cm^-1");
const FEMTOSECOND = parseQuantity("1 fs");

/** The upper triangle of Adolphs and Renger's Hamiltonian in cm^-1, less 12210 on the diagonal. */
const FMO_SITES = [
  [200, -87.7, 5.5, -5.9, 6.7, -13.7, -9.9],
  [320, 30.8, 8.2, 0.7, 11.8, 4.3],
  [0, -53.5, -2.2, -9.6, 6.0],
  [110, -70.7, -17.0, -63.3],
  [270, 81.1, -1.3],
  [420, 39.7],
  [230],
];

const debyeParameters = (reorganisation: number, cutoff: number) => ({
  reorganisation: quantity("energy", "not negative").default(reorganisation),
  cutoff: positive("energy", cutoff),
  highest: refinable("double", positive("energy", 2500 * WAVENUMBER)),
  modes: refinable("double", integer(1, MAX_MODES)).default(40),
});

export const LIOUVILLE_MODELS: readonly BuiltInModel[] = [
  model(
    "coupled-oscillator",
    "Two levels coupled by a quadratic function of one oscillator, in reduced units (Nielsen, Kapral and Ciccotti)",
    { gap: of("energy", 1), coupling: of("force", 0.05), curvature: of("inverse length", 0.8) },
    () => ({
      coordinates: { x: { mass: 1 } },
      common: "x^2 / 2",
      potential: twoStates("-gap / 2", "gap / 2", "coupling * x * (1 + curvature * x)"),
    }),
  ),
  PROTON_WELL,
  model(
    "exponential-morse",
    "A repulsive state that crosses a Morse well (Donoso and Martens)",
    {
      A: of("energy", 0.022782),
      B: of("energy", 0.022782),
      alpha: of("inverse length", 2),
      x1: of("length", 5.5),
      D: of("energy", 0.018225),
      beta: of("inverse length", 1),
      x2: of("length", 5.8),
      V: of("energy", 0.0012),
      c: of("inverse area", 4),
      xc: of("length", 6.15315),
      mass: positive("mass", 10_000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates(
        "A * exp(-alpha * (x - x1)) - B",
        "D * (exp(-2 * beta * (x - x2)) - 2 * exp(-beta * (x - x2)))",
        "V * exp(-c * (x - xc)^2)",
      ),
    }),
  ),
  model(
    "driven-electron-transfer",
    "Ground, donor and acceptor states in a Debye solvent, driven by a laser pulse",
    {
      donor: of("energy", 13_000 * WAVENUMBER),
      acceptor: of("energy", 13_000 * WAVENUMBER),
      coupling: of("energy", 50 * WAVENUMBER),
      area: of("pure number", 1),
      carrier: of("energy", 13_000 * WAVENUMBER),
      peak: of("time", 100 * FEMTOSECOND),
      fwhm: positive("time", 50 * FEMTOSECOND),
      rotating: integer(0, 1).default(1).describe("1 for the rotating-wave form, 0 for the laboratory frame"),
      ...debyeParameters(500 * WAVENUMBER, 50 * WAVENUMBER),
    },
    ({ rotating, reorganisation, cutoff, highest, modes }) => {
      const envelope = "area * sqrt(4 * log(2) / pi) / fwhm * exp(-4 * log(2) * ((t - peak) / fwhm)^2)";
      const pulse = rotating ? `-${envelope} / 2` : `-${envelope} * cos(carrier * (t - peak))`;
      const frame = rotating ? " - carrier" : "";
      return {
        time: "t",
        potential: [
          [0, pulse, 0],
          [pulse, `donor${frame}`, "coupling"],
          // The last term is the reorganisation energy of the modes that are kept.
          [0, "coupling", `acceptor${frame} + reorganisation * atan(highest / cutoff) * 2 / pi`],
        ],
        baths: [{ state: 2, mass: 1, debye: { reorganisation, cutoff, highest, modes } }],
      };
    },
  ),
  model(
    "fmo",
    "The seven sites of the Fenna-Matthews-Olson complex, each with a Debye bath",
    debyeParameters(35 * WAVENUMBER, 1 / (50 * FEMTOSECOND)),
    (debye) => ({
      potential: squareMatrix(FMO_SITES.length, (m, n) => `${FMO_SITES[Math.min(m, n)][Math.abs(m - n)]} cm^-1`),
      baths: FMO_SITES.map((_, state) => ({ state, mass: 1, debye })),
    }),
  ),
];
