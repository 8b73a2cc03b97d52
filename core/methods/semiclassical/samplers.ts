/** Starting points from densities whose normalisation is known, as those of eqs. 27 to 30 of Church et al. are not. */
import type { BundleStart } from "../../dynamics/mapping/bundle.js";
import type { PhasePoint } from "../../dynamics/mapping/representations.js";
import { basisAround } from "../../dynamics/mapping/sampling.js";
import { sum, transform, transpose } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { exp } from "../../kernel/elementary/exponential.js";
import type { RandomStream } from "../../kernel/random.js";
import { type Real, select } from "../../kernel/values.js";
import { initialOverlap, initialState } from "./coherent-states.js";
import type { Problem } from "./problem.js";

/** The share of midpoints that are drawn as for one quantum. The rest fill the hole in that density. */
const EXCITED_SHARE = 0.75;

const squaredNormals = (random: RandomStream, count: number): Real =>
  sum(
    random
      .normalPair()
      .slice(0, count)
      .map((normal) => normal.square()),
  );

/**
 * A Gaussian about the centre, `spread` times as wide as the Husimi function of a coherent state. `boost` is added to the
 * squared radius of the initial state's oscillator: each squared normal in it multiplies the density by that radius.
 */
function drawPoint(
  problem: Problem,
  random: RandomStream,
  spread: number,
  boost: Real,
): { point: PhasePoint; normals: Complex[] } {
  const { model, centre, gamma } = problem;
  const named = model.coordinates.length;
  const plain = gamma.map(() => new Complex(...random.normalPair()));
  const normals = plain.with(named, plain[named].scale(boost.div(plain[named].squaredModulus()).add(1).sqrt()));
  const electronic = transform(transpose(basisAround(initialState(problem))), normals.slice(named));
  const offsets = [...normals.slice(0, named), ...electronic];
  const q = offsets.map(({ re }, k) => re.mul(spread / Math.sqrt(gamma[k])).add(centre.q[k]));
  const p = offsets.map(({ im }, k) => im.mul(spread * Math.sqrt(gamma[k])).add(centre.p[k]));
  return { point: { q, p }, normals };
}

/** From |<z|psi>|^2. */
export function drawHusimi(problem: Problem, random: RandomStream): BundleStart {
  const { point } = drawPoint(problem, random, 1, squaredNormals(random, 2));
  return { points: [point], density: initialOverlap(problem, point).squaredModulus() };
}

/** From |<z|psi>|, whose integral is 2 for each degree of freedom, and sqrt(pi/2) times that for the excited one. */
export function drawAmplitude(problem: Problem, random: RandomStream): BundleStart {
  const { point } = drawPoint(problem, random, Math.SQRT2, squaredNormals(random, 1));
  const integral = problem.gamma.reduce((product) => 2 * product, Math.sqrt(Math.PI / 2));
  return { points: [point], density: initialOverlap(problem, point).squaredModulus().sqrt().div(integral) };
}

/** The midpoint and the difference have the Gaussian parts of the integrand, filter included. */
export function drawPair(problem: Problem, random: RandomStream): BundleStart {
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
  const mixture = normals[model.coordinates.length]
    .squaredModulus()
    .mul(EXCITED_SHARE / 2)
    .add(1 - EXCITED_SHARE);
  return { points, density: gaussian.mul(mixture).mul(sharpness.reduce((product, { q, p }) => product * q * p, 1)) };
}
