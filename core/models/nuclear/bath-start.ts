/** The distribution from which the modes of a bath start. */

import { tanh } from "../../kernel/scalar.js";
import { total } from "../../numerics/arrays.js";
import type { OperatorEntry } from "../bath-target.js";
import type { InitialConditions } from "../initial.js";

/** The standard deviation of the momentum of a mode of unit mass. That of its position is this over the frequency. */
export function momentumSpread({ sampling, beta }: InitialConditions["bath"], frequency: number): number {
  return Math.sqrt(sampling === "wigner" ? frequency / (2 * tanh((beta * frequency) / 2)) : 1 / beta);
}

/** The force of the initial state on the collective coordinate of a bath that couples through these entries. */
export function relaxingForce(entries: readonly OperatorEntry[], { state }: InitialConditions): number {
  const c = "amplitudes" in state ? state.amplitudes : [[1, 0]];
  const share = ({ row: m, column: n, value }: OperatorEntry): number =>
    (m === n ? 1 : 2) * value * (c[m][0] * c[n][0] + c[m][1] * c[n][1]);
  return -total(entries.map(share));
}
