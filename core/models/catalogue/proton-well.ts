/**
 * A proton in a quartic double well, coupled linearly to one heavy oscillator (Wan and Schofield 2000), as a model of two
 * states. Energies are in units of the oscillator's quantum, and x in those of its length, so its mass is 1.
 */
import { integer, quantity } from "../../job/fields.js";
import { parseQuantity } from "../../job/units.js";
import { squareMatrix } from "../../kernel/algebra.js";
import { symmetricEigensystem } from "../../kernel/eigen.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import { cos, sin } from "../../kernel/scalar.js";
import { real } from "../../kernel/values.js";
import { total } from "../../numerics/arrays.js";
import { type Definition, model, twoStates } from "./define.js";

const QUANTUM = parseQuantity("100 cm^-1");
const ANGSTROM = parseQuantity("1 angstrom");
const KCAL = parseQuantity("1 kcal/mol") / QUANTUM;
const OSCILLATOR_LENGTH = 1 / Math.sqrt(parseQuantity("100 amu") * QUANTUM) / ANGSTROM;

/** A sinc basis for the proton's position q, in angstrom. */
const [SINC_POINTS, SINC_SPACING] = [40, 0.033];
const MOST_WELL_STATES = 12;

/** The reduced matrix is fitted by polynomials in the square of atan(x / SCALE), which covers every x. */
const [SCALE, NODES, DEGREE] = [6, 512, 24];

const dot = (a: readonly number[], b: readonly number[]): number => total(a.map((value, k) => value * b[k]));

/** The levels of the bare well, from the middle of the lowest two, and the matrix of q between them. */
interface Well {
  readonly levels: readonly number[];
  readonly dipoles: readonly (readonly number[])[];
}

/** The well has no parameters, so a scan solves it once. */
let solved: Well | undefined;

function solveWell(count: number): Well {
  const grid = Array.from({ length: SINC_POINTS }, (_, k) => (k - (SINC_POINTS - 1) / 2) * SINC_SPACING);
  const kinetic = 1 / (2 * parseQuantity("1 amu") * QUANTUM * ANGSTROM * ANGSTROM * SINC_SPACING * SINC_SPACING);
  const hamiltonian = squareMatrix(SINC_POINTS, (j, k) => {
    const square = grid[j] * grid[j];
    if (j === k) return (kinetic * Math.PI * Math.PI) / 3 + KCAL * square * ((9975 * square) / 4 - 565 / 2);
    return ((j - k) % 2 === 0 ? 2 : -2) * (kinetic / ((j - k) * (j - k)));
  });
  const numbers = compilePointwise(0, () => {
    const { values, vectors } = symmetricEigensystem(hamiltonian.map((row) => row.map(real)));
    return [...values.slice(0, count), ...vectors.slice(0, count).flat()];
  })([]).map(([value]) => value);
  const levels = numbers.splice(0, count);
  const states = levels.map(() => numbers.splice(0, SINC_POINTS));
  const dipole = (m: number, n: number): number => total(grid.map((q, k) => q * states[m][k] * states[n][k]));
  if (dipole(0, 1) < 0) states[1] = states[1].map((value) => -value);
  return { levels: levels.map((level) => level - (levels[0] + levels[1]) / 2), dipoles: squareMatrix(count, dipole) };
}

/**
 * The two lowest adiabatic states at rising positions from 0, in a basis that starts with the proton on either side and
 * turns as little as it can. Such a basis has no derivative coupling. Gives the parts along 1, sigma_z and sigma_x.
 */
function reduce({ levels, dipoles }: Well, coupling: number, positions: readonly number[]): number[][] {
  const count = levels.length;
  const columns = compilePointwise(1, ([x]) => {
    const matrix = squareMatrix(count, (m, n) => x.mul(-coupling * dipoles[m][n]).add(m === n ? levels[m] : 0));
    const { values, vectors } = symmetricEigensystem(matrix);
    return [values[0], values[1], ...vectors[0], ...vectors[1]];
  })([positions]);
  let frame = [1, -1].map((sign) => levels.map((_, n) => Math.SQRT1_2 * ([1, sign][n] ?? 0)));
  return positions.map((_, node) => {
    const [low, high, ...components] = columns.map((column) => column[node]);
    const [lower, found] = [components.slice(0, count), components.slice(count)];
    const handedness = dot(frame[0], lower) * dot(frame[1], found) - dot(frame[0], found) * dot(frame[1], lower);
    const upper = found.map((value) => (handedness < 0 ? -value : value));
    const turn = [dot(frame[0], lower) + dot(frame[1], upper), dot(frame[0], upper) - dot(frame[1], lower)];
    const [c, s] = turn.map((part) => part / Math.sqrt(dot(turn, turn)));
    frame = [lower.map((value, n) => c * value + s * upper[n]), lower.map((value, n) => c * upper[n] - s * value)];
    return [(low + high) / 2, ((c * c - s * s) * (low - high)) / 2, c * s * (high - low)];
  });
}

/** The truncated Chebyshev series through values at the Chebyshev `nodes`, as a formula in `variable`. */
function fit(nodes: readonly number[], values: readonly number[], variable: string): string {
  const powers: number[] = Array(DEGREE + 1).fill(0);
  // Each polynomial is held by its values at the nodes and by its coefficients. That of degree -1 equals that of 1.
  let previous = { at: nodes, terms: powers.map((_, k): number => (k === 1 ? 1 : 0)) };
  let present = { at: nodes.map(() => 1), terms: powers.map((_, k): number => (k === 0 ? 1 : 0)) };
  for (let degree = 0; degree <= DEGREE; degree++) {
    const { at, terms } = present;
    const amount = ((degree === 0 ? 1 : 2) * dot(at, values)) / nodes.length;
    for (const [k, term] of terms.entries()) powers[k] += amount * term;
    present = {
      at: at.map((value, k) => 2 * nodes[k] * value - previous.at[k]),
      terms: terms.map((_, k) => 2 * (terms[k - 1] ?? 0) - previous.terms[k]),
    };
    previous = { at, terms };
  }
  return powers.map(String).reduceRight((inner, term) => `${term} + ${variable} * (${inner})`);
}

function potential(count: number, coupling: number): Definition["potential"] {
  solved ??= solveWell(MOST_WELL_STATES);
  const { levels, dipoles } = solved;
  if (count === 2) {
    return twoStates(`-${dipoles[0][1]} * coupling * x`, `${dipoles[0][1]} * coupling * x`, `${levels[0]}`);
  }
  const nodes = Array.from({ length: NODES }, (_, k) => -cos((Math.PI * (k + 0.5)) / NODES));
  const angles = nodes.map((node) => (Math.PI / 2) * Math.sqrt((1 + node) / 2));
  const parts = reduce(
    { levels: levels.slice(0, count), dipoles },
    coupling,
    angles.map((angle) => (SCALE * sin(angle)) / cos(angle)),
  );
  // Each part grows like |x|, and that along sigma_z is odd.
  const [angle, growth] = [`atan(x / ${SCALE})`, `sqrt(1 + (x / ${SCALE})^2)`];
  const [mean, z, across] = [0, 1, 2].map((part) => {
    const values = angles.map((at, k) => (parts[k][part] * cos(at)) / (part === 1 ? at : 1));
    return `${growth} * (${fit(nodes, values, `(8 * (${angle} / pi)^2 - 1)`)})`;
  });
  return twoStates(`${mean} + ${angle} * ${z}`, `${mean} - ${angle} * ${z}`, across);
}

export const PROTON_WELL = model(
  "proton-well",
  "A proton in a double well, coupled to one oscillator, in reduced units (Wan and Schofield)",
  {
    basis: integer(2, MOST_WELL_STATES)
      .default(2)
      .describe("States of the bare well from which the two lowest adiabatic states are made"),
    coupling: quantity("pure number")
      .default(63.33 * KCAL * OSCILLATOR_LENGTH)
      .describe("The coupling is minus this times x times the proton's position in angstrom"),
  },
  ({ basis, coupling }) => ({
    coordinates: { x: { mass: 1 } },
    common: "x^2 / 2",
    potential: potential(basis, coupling),
  }),
);
