/** The models on which the path integrals in mapping variables were published. */
import { integer, quantity } from "../../job/fields.js";
import { parseQuantity as atomic } from "../../job/units.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { MAX_MODES } from "../bath.js";
import { type BuiltInModel, model, of, type Parameter, positive, twoStates } from "./define.js";

/** The place of the electron and then that of the proton: on the donor, or on the acceptor. */
const PCET_STATES = ["DD", "DA", "AD", "AA"];

/** Tables I and IV to IX of Pierre et al., with an entry for each model. The diagonal is a s^2 + b s + c. */
const PCET = {
  mechanism: ["concerted", "proton first", "electron first"],
  cutoff: [3.72e-4, 4e-4, 3.72e-4],
  a: [Array<number>(4).fill(0.0015), [0.0015, 0.0018, 0.0018, 0.0016], Array<number>(4).fill(0.0015)],
  b: [
    [0.0075, 0.0055, -0.0055, -0.0075],
    [0.0072, 0.0058, -0.0061, -0.0083],
    [0.008, 0.0098, -0.0056, -0.013],
  ],
  c: [
    [-0.0041, 0.0072, 0.0072, -0.0041],
    [-0.0018, -0.0013, 0.0034, -0.0018],
    [0.0009, 0.013, -0.0095, 0.0009],
  ],
  /** The upper triangle, row by row. */
  couplings: [
    [9.7e-5, 2.5e-3, 1.8e-4, 1.8e-4, 2.5e-3, 9.7e-5],
    [1.1e-3, 1.2e-4, 1.2e-4, 1.2e-4, 1.2e-4, 1.4e-3],
    [6.9e-4, 2.5e-3, 1.8e-4, 1.8e-4, 2.5e-3, 6.9e-4],
  ],
};

function pcet(mechanism: string, entry: number): BuiltInModel {
  const coupling = (m: number, n: number): string => `V_${PCET_STATES[Math.min(m, n)]}_${PCET_STATES[Math.max(m, n)]}`;
  const pairs = PCET_STATES.flatMap((_, m) => PCET_STATES.slice(m + 1).map((_, k) => coupling(m, m + 1 + k)));
  const parameters: Record<string, Parameter> = Object.fromEntries([
    ...PCET_STATES.flatMap((state, n) => [
      [`a_${state}`, quantity("energy per area").default(PCET.a[entry][n])],
      [`b_${state}`, of("force", PCET.b[entry][n])],
      [`c_${state}`, of("energy", PCET.c[entry][n])],
    ]),
    ...pairs.map((name, k) => [name, of("energy", PCET.couplings[entry][k])]),
    ["mass", positive("mass", 22_000)],
    ["cutoff", positive("energy", PCET.cutoff[entry])],
    // The friction over mass times cutoff.
    ["damping", quantity("pure number", "not negative").default(1)],
    ["modes", integer(0, MAX_MODES).default(12)],
  ]);
  const parabola = (state: string): string => `a_${state} * s^2 + b_${state} * s + c_${state}`;
  return model(
    `pcet-${entry + 1}`,
    `Proton-coupled electron transfer among DD, DA, AD and AA, ${mechanism}, in a solvent coordinate with a bath`,
    parameters,
    ({ mass, cutoff, damping, modes }) => ({
      coordinates: { s: { mass } },
      potential: squareMatrix(PCET_STATES.length, (m, n) => (m === n ? parabola(PCET_STATES[n]) : coupling(m, n))),
      baths:
        modes > 0 ? [{ coordinate: "s", mass, viscous: { friction: damping * mass * cutoff, cutoff, modes } }] : [],
    }),
  );
}

export const PATH_INTEGRAL_MODELS: readonly BuiltInModel[] = [
  model(
    "coupled-wells",
    "Two shallow harmonic wells with a Gaussian coupling: model I of Ananth and Miller, at 8 K",
    {
      k1: quantity("energy per area").default(4e-5),
      k2: quantity("energy per area").default(3.2e-5),
      R1: of("length", -1.75),
      R2: of("length", 1.75),
      offset: of("energy", 2.28e-5),
      coupling: of("energy", 5e-5),
      alpha: of("inverse area", 0.4),
      mass: positive("mass", 3600),
    },
    ({ mass }) => ({
      coordinates: { R: { mass } },
      potential: twoStates("k1 * (R - R1)^2 / 2", "k2 * (R - R2)^2 / 2 + offset", "coupling * exp(-alpha * R^2)"),
    }),
  ),
  model(
    "charge-transfer-bridge",
    "A ground, a charge-transfer and a locally excited state on one mode: model II of Ananth and Miller, at 1500 K",
    {
      frequency: positive("energy", atomic("0.05 eV")),
      k_CT: of("energy", atomic("0.1 eV")),
      e_CT: of("energy", atomic("0.25 eV")),
      e_LE: of("energy", atomic("0.25 eV")),
      V_G_CT: of("energy", atomic("0.02 eV")),
      V_CT_LE: of("energy", atomic("0.03 eV")),
    },
    ({ frequency }) => {
      const well = "frequency * R^2 / 2";
      return {
        coordinates: { R: { mass: 1 / frequency } },
        potential: [
          [well, "V_G_CT", 0],
          ["V_G_CT", `${well} + k_CT * R + e_CT`, "V_CT_LE"],
          [0, "V_CT_LE", `${well} + e_LE`],
        ],
      };
    },
  ),
  model(
    "two-level",
    "bias sz + tunnelling sx, with no nuclei: model III of Ananth and Miller",
    { bias: of("energy", 0.5), tunnelling: of("energy", 1) },
    () => ({ potential: twoStates("bias", "-bias", "tunnelling") }),
  ),
  model(
    "displaced-oscillators",
    "Two displaced oscillators with a constant coupling, the first raised by an offset: the models of Ananth (2013)",
    {
      k: quantity("energy per area").default(1),
      slope: of("force", 1),
      offset: of("energy", 0),
      coupling: of("energy", 0.1),
      mass: positive("mass", 1),
    },
    ({ mass }) => ({
      coordinates: { R: { mass } },
      common: "k * R^2 / 2",
      potential: twoStates("slope * R + offset", "-slope * R", "coupling"),
    }),
  ),
  ...PCET.mechanism.map(pcet),
];
