/** The overlaps of coherent states with the initial packet and with the final states. */

import { logOverlap, variablesOf } from "../../dynamics/mapping/coherent-states.js";
import type { PhasePoint, Variables } from "../../dynamics/mapping/representations.js";
import { math } from "../../formulas/math.js";
import { sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { complexExp, innerProduct } from "../../kernel/complex-algebra.js";
import { forEach } from "../../kernel/control.js";
import { LaneArray, Table } from "../../kernel/memory.js";
import { type Real, real } from "../../kernel/values.js";
import type { IvrProblem } from "./problem.js";

/** The logarithm of the Filinov filter on the distance between two starting points. */
export function logFilter({ filter }: IvrProblem, a: PhasePoint, b: PhasePoint): Real {
  return sum(math("filter * ((qa - qb)^2 + (pa - pb)^2)", { filter, qa: a.q, qb: b.q, pa: a.p, pb: b.p })).mul(-0.5);
}

export function centreOf({ centre }: IvrProblem): PhasePoint {
  return { q: centre.q.map(real), p: centre.p.map(real) };
}

export function initialState({ amplitudes }: IvrProblem): Variables {
  return amplitudes.map(([re, im]) => new Complex(re, im));
}

/** <point|psi> for the initial packet, with one quantum in the oscillator of the initial state. */
export function initialOverlap(problem: IvrProblem, point: PhasePoint): Complex {
  const quantum = innerProduct(variablesOf(problem, point), initialState(problem)).scale(Math.SQRT1_2);
  return quantum.mul(complexExp(logOverlap(problem, point, centreOf(problem))));
}

/** <n|point> over the oscillators, for each diabatic state n. */
export function stateOverlaps(problem: IvrProblem, point: PhasePoint): Complex[] {
  const vacuum = complexExp(logOverlap(problem, centreOf(problem), point, problem.model.coordinates.length));
  return variablesOf(problem, point).map((z) => z.mul(vacuum).scale(Math.SQRT1_2));
}

/** <momentum|point> for the first coordinate. */
export function momentumOverlap({ gamma: [g] }: IvrProblem, momentum: Real, { q: [q], p: [p] }: PhasePoint): Complex {
  const exponent = new Complex(math("(momentum - p)^2 * (-0.5 / g)", { momentum, p, g }), momentum.mul(q).neg());
  return complexExp(exponent).scale(1 / Math.sqrt(Math.sqrt(Math.PI * g)));
}

/** The `count` values of `body` at each final momentum in turn. It runs as a loop, so a long list adds little code. */
export function overMomenta({ momenta }: IvrProblem, count: number, body: (momentum: Real) => readonly Real[]): Real[] {
  const [table, values] = [new Table(momenta.values), new LaneArray(count * momenta.values.length, "scratch")];
  forEach(table.length, (k) => values.setAll(body(table.get(k)), k.mul(count)));
  return values.toArray();
}
