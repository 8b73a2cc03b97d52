/** Electronic states at a cone. Those of twofold levels have a second pair of components, whose potential is the conjugate. */

import { scaled, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { choose } from "../../kernel/control.js";
import { type Real, type RealLike, real } from "../../kernel/values.js";
import type { Amplitudes } from "../../models/electronic/adiabats.js";
import type { InitialConditions } from "../../models/initial.js";
import { axisOf, signOf } from "./cone.js";

/** The trace-free potential matrix of a vector, times a state. */
export function applyField([z, x, y]: Vector, state: Amplitudes): Amplitudes {
  return state.map((own, a) => {
    const [isFirst, partner] = [a % 2 === 0, state[a ^ 1]];
    const across = new Complex(x, isFirst === a < 2 ? y : y.neg());
    return own.scale(isFirst ? z : z.neg()).add(partner.mul(across));
  });
}

/** The part of a state on one level: its weight, and its direction. A part that is lost in rounding keeps the old direction. */
export function partOn(level: RealLike, v: Vector, state: Amplitudes): { weight: Real; state: Amplitudes } {
  const axis = scaled(axisOf(v), signOf(level));
  const part = applyField(axis, state).map((image, a) => image.add(state[a]).scale(0.5));
  const weight = sum(part.map((component) => component.squaredModulus()));
  const unit = part.map((component) => component.scale(weight.sqrt().reciprocal()));
  return { weight, state: choose(weight.greaterThan(1e-20), unit, [...state]) };
}

/** The initial state's part on each level. Of twofold levels, the even adiabatic states lie in the first pair of diabatic ones. */
export function initialParts(
  { state }: InitialConditions,
  states: number,
  v: Vector,
): { weight: Real; state: Amplitudes }[] {
  if ("amplitudes" in state) {
    const amplitudes = state.amplitudes.map(([re, im]) => new Complex(re, im));
    return [0, 1].map((level) => partOn(level, v, amplitudes));
  }
  const pairs = states / 2;
  const [level, pair] = [Math.floor(state.adiabatic / pairs), state.adiabatic % pairs];
  const [first, second] = [0, 1].map((k) => {
    const diabat = Array.from({ length: states }, (_, a) => new Complex(a === 2 * pair + k ? 1 : 0));
    return partOn(level, v, diabat).state;
  });
  const eigenstate = choose(v[0].mul(signOf(level)).atLeast(0), first, second);
  return [0, 1].map((k) => ({ weight: real(k === level ? 1 : 0), state: eigenstate }));
}
