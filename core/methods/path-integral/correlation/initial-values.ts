/**
 * The two initial-value representations of C_nk(t) = Tr[exp(-beta H) |n><n| |k><k|(t)], from the ends of an open chain.
 * They are derived afresh, as eqs. A4 to A7 of Ananth and Miller have misprints. Constant factors are left out, since
 * the result is normalised at every time.
 */

import type { Bundle, BundleView } from "../../../dynamics/mapping/bundle.js";
import { logOverlap, variablesOf } from "../../../dynamics/mapping/coherent-states.js";
import { squaredPrefactor } from "../../../dynamics/mapping/herman-kluk.js";
import type { PhasePoint, Variables } from "../../../dynamics/mapping/representations.js";
import { math } from "../../../formulas/math.js";
import { dot, type Matrix, scaled, sum, transpose, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { complexExp, innerProduct } from "../../../kernel/complex-algebra.js";
import type { RandomStream } from "../../../kernel/random.js";
import type { Model } from "../../../models/model.js";
import type { Links } from "../links.js";
import type { PathIntegral } from "../problem.js";
import type { PathChain } from "../sampling/chain.js";
import { sliceMatrix } from "../slices.js";

/** An end of the chain: its bead, and its mapping vector after the half slice there. */
interface ChainEnd {
  readonly position: Vector;
  readonly vector: Vector;
}

/** The first end carries the sign of the chain. */
export function endsOf({ model, beads, slice }: PathIntegral, chain: PathChain<Links>): [ChainEnd, ChainEnd] {
  const end = (bead: number, orient: (matrix: Matrix) => Matrix): ChainEnd => ({
    position: chain.path.positionAt(bead).slice(0, model.coordinates.length),
    vector: orient(sliceMatrix(chain.halfSlice(bead).parts, slice)).map((row) =>
      dot(row, chain.electrons.vectorAt(bead)),
    ),
  });
  const first = end(0, (matrix) => matrix);
  return [{ ...first, vector: scaled(first.vector, chain.sign) }, end(beads - 1, transpose)];
}

/** A sample of C_nk(t) is the product of `factors[n]` at the start and `evolved[k]` at time t. */
export interface InitialValueRepresentation {
  readonly trajectories: number;
  draw(ends: readonly [ChainEnd, ChainEnd], random: RandomStream): { points: PhasePoint[]; factors: Complex[] };
  readonly squaredPrefactor?: (...monodromies: Matrix[]) => Complex;
  evolved(bundle: Bundle, seen: BundleView): Complex[];
}

/** A Gaussian point about `centre`, at rest on average. */
function drawPoint(
  model: Model,
  centre: Vector,
  variances: { readonly nuclear: readonly (readonly [q: number, p: number])[]; readonly mapping: number },
  random: RandomStream,
): PhasePoint {
  const all = [...variances.nuclear, ...Array<number[]>(model.states).fill([variances.mapping, variances.mapping])];
  const pairs = all.map((pair) => random.normalPair().map((normal, k) => normal.mul(Math.sqrt(pair[k]))));
  return { q: pairs.map(([q], k) => q.add(centre[k] ?? 0)), p: pairs.map(([, p]) => p) };
}

const projection = (z: Variables, vector: Vector): Complex =>
  innerProduct(
    z,
    vector.map((element) => new Complex(element)),
  );

/** The Wigner transforms of the two half slices with |n><n| between them, and of |k><k|. */
export function linearised({ model, tau }: PathIntegral): InitialValueRepresentation {
  const nuclear = model.coordinates.map(({ mass }) => [tau / (4 * mass), mass / tau] as const);
  return {
    trajectories: 1,
    draw([first, last], random) {
      const ends = { a: first.position, b: last.position };
      const midpoint = math("(a + b) / 2", ends);
      const point = drawPoint(model, midpoint, { nuclear, mapping: 1 / 4 }, random);
      const phase = Complex.phase(dot(math("b - a", ends), point.p));
      const z = variablesOf({ model }, point);
      const factors = z.map((element, n) =>
        element
          .mul(projection(z, first.vector))
          .sub(new Complex(first.vector[n].mul(0.5)))
          .scale(last.vector[n])
          .mul(phase),
      );
      return { points: [point], factors };
    },
    evolved: (_, { paths: [{ end }] }) =>
      variablesOf({ model }, end).map((z) => new Complex(z.squaredModulus().sub(0.5))),
  };
}

/** A Herman-Kluk trajectory from each end. The coherent states are exp(-gamma x^2 / 2), with gamma 1 for the electrons. */
export function hermanKluk({ model, tau }: PathIntegral, nuclearGamma: readonly number[]): InitialValueRepresentation {
  const gamma = [...nuclearGamma, ...Array<number>(model.states).fill(1)];
  // The free half slice is exp(-c x^2 / 2), and its overlap with a coherent state has the momentum variance c + gamma.
  const narrowness = model.coordinates.map(({ mass }) => (2 * mass) / tau);
  const nuclear = narrowness.map((c, k) => [(c + gamma[k]) / (c * gamma[k]), c + gamma[k]] as const);
  const leave = ({ position }: ChainEnd, random: RandomStream): { point: PhasePoint; z: Variables; phase: Complex } => {
    const point = drawPoint(model, position, { nuclear, mapping: 1 }, random);
    const [q, p] = [point.q, point.p].map((all) => all.slice(0, position.length));
    const angles = math("(q - x) * p * (c / (c + gamma))", { q, p, x: position, c: narrowness, gamma: nuclearGamma });
    return { point, z: variablesOf({ model }, point), phase: Complex.phase(sum(angles)) };
  };
  return {
    trajectories: 2,
    draw([first, last], random) {
      const [ket, bra] = [first, last].map((end) => leave(end, random));
      const shared = ket.phase.mul(bra.phase.conjugate()).mul(projection(ket.z, first.vector));
      return { points: [ket.point, bra.point], factors: bra.z.map((z, n) => z.scale(last.vector[n]).mul(shared)) };
    },
    squaredPrefactor: (ket, bra) => squaredPrefactor({ gamma, filter: [] }, ket, bra),
    evolved({ moving }, { paths: [ket, bra], prefactor }) {
      // These actions lack the terms x . p / 2 at both ends, which cancel against the phases of the mapping states.
      const [action, otherAction] = moving.trajectories.map((trajectory) => new Complex(0, trajectory.action));
      const overlap = logOverlap({ gamma }, bra.end, ket.end, 0, model.coordinates.length);
      const amplitude = complexExp(overlap.add(action).sub(otherAction)).mul(prefactor);
      const others = variablesOf({ model }, bra.end);
      return variablesOf({ model }, ket.end).map((z, k) => z.mul(others[k].conjugate()).mul(amplitude));
    },
  };
}
