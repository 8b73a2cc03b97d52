/** Starting points from densities whose normalisation is known, as those of eqs. 27 to 30 of Church et al. are not. */

import type { BundleStart } from "../../dynamics/mapping/bundle.js";
import type { PhasePoint } from "../../dynamics/mapping/representations.js";
import { basisAround } from "../../dynamics/mapping/sampling.js";
import { math } from "../../formulas/math.js";
import { sum, transform, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { exp } from "../../kernel/elementary/exponential.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Real, select } from "../../kernel/values.js";
import { initialOverlap, initialState } from "./coherent-states.js";
import type { IvrProblem } from "./problem.js";

/** The share of midpoints that are drawn as for one quantum. The rest fill the hole in that density. */
const EXCITED_SHARE = 0.75;

const squaredNormals = (random: RandomStream, count: number): Real =>
  sum(math("normal^2", { normal: random.normalPair().slice(0, count) }));

/**
 * A Gaussian about the centre, `spread` times as wide as the Husimi function of a coherent state. `boost` is added to the
 * squared radius of the initial state's oscillator: each squared normal in it multiplies the density by that radius.
 */
function drawPoint(
  problem: IvrProblem,
  random: RandomStream,
  spread: number,
  boost: Real,
): { point: PhasePoint; normals: Complex[] } {
  const { model, centre, gamma } = problem;
  const named = model.coordinates.length;
  const plain = gamma.map(() => new Complex(...random.normalPair()));
  const stretch = math("sqrt(boost / square + 1)", { boost, square: plain[named].squaredModulus() });
  const normals = plain.with(named, plain[named].scale(stretch));
  const electronic = transform(transpose(basisAround(initialState(problem))), normals.slice(named));
  const offsets = [...normals.slice(0, named), ...electronic];
  const [re, im] = transpose(offsets.map((offset) => [offset.re, offset.im]));
  const q = math("q + re * (spread / sqrt(gamma))", { ...centre, re, spread, gamma });
  const p = math("p + im * (spread * sqrt(gamma))", { ...centre, im, spread, gamma });
  return { point: { q, p }, normals };
}

/** From |<z|psi>|^2. */
export function drawHusimi(problem: IvrProblem, random: RandomStream): BundleStart {
  const { point } = drawPoint(problem, random, 1, squaredNormals(random, 2));
  return { points: [point], density: initialOverlap(problem, point).squaredModulus() };
}

/** From |<z|psi>|, whose integral is 2 for each degree of freedom, and sqrt(pi/2) times that for the excited one. */
export function drawAmplitude(problem: IvrProblem, random: RandomStream): BundleStart {
  const { point } = drawPoint(problem, random, Math.SQRT2, squaredNormals(random, 1));
  const integral = problem.gamma.reduce((product) => 2 * product, Math.sqrt(Math.PI / 2));
  return { points: [point], density: initialOverlap(problem, point).squaredModulus().sqrt().div(integral) };
}

/** The midpoint and the difference have the Gaussian parts of the integrand, filter included. */
export function drawPair(problem: IvrProblem, random: RandomStream): BundleStart {
  const { model, gamma, filter } = problem;
  const boost = select(random.uniform().lessThan(EXCITED_SHARE), squaredNormals(random, 2), 0);
  const { point: middle, normals } = drawPoint(problem, random, 1, boost);
  const steps = gamma.map(() => new Complex(...random.normalPair()));
  const sharpness = gamma.map((g, k) => ({ q: Math.sqrt(filter[k] + g / 4), p: Math.sqrt(filter[k] + 1 / (4 * g)) }));
  const points = [-0.5, 0.5].map((side) => ({
    q: middle.q.map((q, k) => q.add(steps[k].re.mul(side / sharpness[k].q))),
    p: middle.p.map((p, k) => p.add(steps[k].im.mul(side / sharpness[k].p))),
  }));
  const gaussian = exp(sum([...normals, ...steps].map((normal) => normal.squaredModulus())).mul(-0.5));
  const square = normals[model.coordinates.length].squaredModulus();
  const mixture = math("square * (share / 2) + (1 - share)", { square, share: EXCITED_SHARE });
  return { points, density: gaussian.mul(mixture).mul(sharpness.reduce((product, { q, p }) => product * q * p, 1)) };
}
