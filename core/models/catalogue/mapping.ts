/** The models on which the mapping and semiclassical methods were published. */
import { type BuiltInModel, model, of, positive, twoStates } from "./define.js";

/** depth, steepness, minimum and offset of a Morse curve */
type Well = readonly [number, number, number, number];
/** The two states, then the height, centre and exponent of a Gaussian */
type Coupling = readonly [number, number, number, number, number];

function morse(letter: string, start: number, wells: readonly Well[], couplings: readonly Coupling[]): BuiltInModel {
  const element = (m: number, n: number): string | number => {
    const [depth, steepness, minimum, offset] = wells[n];
    if (m === n) return `${depth} * (1 - exp(-${steepness}*(x - ${minimum})))^2 + ${offset}`;
    const found = couplings.find(([a, b]) => a === Math.min(m, n) && b === Math.max(m, n));
    return found ? `${found[2]} * exp(-${found[4]}*(x - ${found[3]})^2)` : 0;
  };
  return model(
    `morse-${letter}`,
    `Photodissociation on three Morse curves (Coronado, Xing and Miller), from x = ${start}`,
    { mass: positive("mass", 20_000) },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: wells.map((_, m) => wells.map((_, n) => element(m, n))),
    }),
  );
}

function steps(name: string, summary: string, rise: number, slope: number, centre: number): BuiltInModel {
  return model(
    name,
    summary,
    {
      A0: of("energy", rise),
      A1: of("energy", 0.01),
      B: of("inverse length", slope),
      C: of("energy", 0.005),
      D: of("inverse area", 1),
      centre: of("length", centre),
      mass: positive("mass", 1980),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates("A0 * (1 + tanh(B*x))", "A1 * (1 - tanh(B*x))", "C * exp(-D*(x - centre)^2)"),
    }),
  );
}

export const MAPPING_MODELS: readonly BuiltInModel[] = [
  model(
    "one-mode-spin-boson",
    "(bias + coupling x) sz + tunnelling sx, on one harmonic coordinate",
    {
      bias: of("energy", 0),
      tunnelling: of("energy", 1),
      coupling: of("force", 1),
      frequency: positive("energy", 1),
      mass: positive("mass", 1),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      common: "mass * frequency^2 * x^2 / 2",
      potential: twoStates("bias + coupling*x", "-(bias + coupling*x)", "tunnelling"),
    }),
  ),
  morse(
    "a",
    2.9,
    [
      [0.003, 0.65, 5, 0],
      [0.004, 0.6, 4, 0.01],
      [0.003, 0.65, 6, 0.006],
    ],
    [
      [0, 1, 0.002, 3.4, 16],
      [1, 2, 0.002, 4.8, 16],
    ],
  ),
  morse(
    "b",
    3.3,
    [
      [0.02, 0.65, 4.5, 0],
      [0.01, 0.4, 4, 0.01],
      [0.003, 0.65, 4.4, 0.02],
    ],
    [
      [0, 1, 0.005, 3.66, 32],
      [0, 2, 0.005, 3.34, 32],
    ],
  ),
  morse(
    "c",
    2.1,
    [
      [0.02, 0.4, 4, 0.02],
      [0.02, 0.65, 4.5, 0],
      [0.003, 0.65, 6, 0.02],
    ],
    [
      [0, 1, 0.005, 3.4, 32],
      [0, 2, 0.005, 4.97, 32],
    ],
  ),
  model(
    "tully-1-tanh",
    "Tully's single avoided crossing, with smooth tanh curves",
    {
      A: of("energy", 0.01),
      B: of("inverse length", 1.6),
      C: of("energy", 0.005),
      D: of("inverse area", 1),
      mass: positive("mass", 2000),
    },
    ({ mass }) => ({
      coordinates: { x: { mass } },
      potential: twoStates("A * tanh(B*x)", "-A * tanh(B*x)", "C * exp(-D*x^2)"),
    }),
  ),
  steps("symmetric-crossing", "A rising and a falling step of equal height", 0.01, 1.6, 0),
  steps("asymmetric-crossing", "A high rising step and a low falling one", 0.04, 1, -0.7),
];
