/**
 * FSSH-2 among three or more states. With c the adiabatic amplitudes before a step, G the overlap of the bases and b = G c,
 * W_nm = Re(conj(b_n) G_nm c_m) is the population that goes from m to n. Hops follow the net flux W_nm - W_mn, which
 * balances the populations exactly and vanishes between states that nothing couples.
 *
 * The eigenvectors of a degenerate level are arbitrary, so a trajectory that enters one is on the level as a whole, and
 * only sums over levels enter. States that merely come to have one energy later on stay apart.
 */
import { levelOf, overLevels, tiesOf } from "../../dynamics/trajectories/degeneracy.js";
import { math } from "../../formulas/math.js";
import {
  dot,
  type Matrix,
  multiply,
  placeOfSum,
  sum,
  transform,
  transpose,
  type Vector,
} from "../../kernel/algebra.js";
import { when } from "../../kernel/control.js";
import { type Mask, pick, type Real } from "../../kernel/values.js";
import type { Adiabats, Amplitudes } from "../../models/electronic/adiabats.js";
import { type Decoherence, decohered, unitPartOn } from "./corrections.js";
import type { HoppingScheme } from "./family.js";
import { followTrivialCrossings, overlapsOf, renumberedState, renumberedValues } from "./trivial-crossing.js";
import type { Walk, Walker } from "./walker.js";

interface State {
  readonly walker: Walker;
  readonly amplitudes: Amplitudes;
  /** At the walker's position. */
  readonly vectors: Matrix;
  readonly energies: Vector;
  /** Whether the active state has been degenerate ever since the trajectory entered it. */
  readonly isOnLevel: Mask;
}

/** The ties that count: all but those of an active state that stays apart. */
function joined(ties: readonly Mask[], active: Real, isOnLevel: Mask): Mask[] {
  return ties.map((tie, k) =>
    tie.and(
      isOnLevel.or(
        active
          .equals(k)
          .or(active.equals(k + 1))
          .not(),
      ),
    ),
  );
}

const isTied = (ties: readonly Mask[], state: Real): Mask => sum(levelOf(ties, state)).greaterThan(1);

const realProducts = (a: Amplitudes, b: Amplitudes): Vector => a.map((x, k) => x.conjugate().mul(b[k]).re);

/** The diabatic vector that has these adiabatic amplitudes, each times its factor. */
const combine = (vectors: Matrix, amplitudes: Amplitudes, factors: Vector): Amplitudes =>
  transform(
    transpose(vectors),
    amplitudes.map((c, k) => c.scale(factors[k])),
  );

/** The last step's states in today's order, and the active state at the new position. */
function arrive(walk: Walk, state: State, adiabats: Adiabats): { old: Matrix; ties: Mask[]; active: Real } {
  const tiesNow = tiesOf(adiabats.energies);
  const { vectors, energies, active } = followTrivialCrossings(
    { ...overlapsOf(adiabats, state.vectors), ties: tiesNow },
    { vectors: state.vectors, energies: state.energies, active: state.walker.active },
    (becomes) => ({
      vectors: multiply(becomes, state.vectors),
      energies: renumberedValues(becomes, state.energies),
      active: renumberedState(becomes, state.walker.active),
    }),
  );
  const ties = joined(
    tiesOf(energies).map((tie, k) => tie.or(tiesNow[k])),
    active,
    state.isOnLevel,
  );
  // Where the active level splits, its trajectories share out by the populations.
  const level = levelOf(ties, active);
  const splits = sum(level).greaterThan(sum(levelOf(tiesNow, active)));
  const drawn = when(splits, active, () => {
    const shares = math("level * populations", { level, populations: adiabats.populations(state.amplitudes) });
    return placeOfSum(shares, walk.random.uniform().mul(sum(shares)));
  });
  return { old: vectors, ties, active: drawn };
}

export const netFluxScheme = (decoherence: Decoherence): HoppingScheme<State> => ({
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    const { vectors, energies } = surfaces.adiabats;
    return { walker, amplitudes, vectors, energies, isOnLevel: isTied(tiesOf(energies), walker.active) };
  },

  step(walk, state) {
    const {
      walker: arrived,
      surfaces,
      seen,
    } = walk.move(state.walker, ({ adiabats }) => arrive(walk, state, adiabats));
    const [{ old, ties, active }, { vectors, energies }] = [seen, surfaces.adiabats];
    const [c, b] = [old, vectors].map((basis) => transform(basis, state.amplitudes));
    const [level, populations] = [levelOf(ties, active), b.map((part) => part.squaredModulus())];

    const outward = realProducts(b, transform(vectors, combine(old, c, level)));
    const inward = realProducts(c, transform(old, combine(vectors, b, level)));
    const net = overLevels(ties, math("outward - inward", { outward, inward }));
    const parts = { net, level, populations, whole: overLevels(ties, populations) };
    const flux = math("(1 - level) * max(net, 0) * (populations / max(whole, 1e-300))", parts);

    const tiesNow = tiesOf(energies);
    const isElsewhere = (n: Real): Mask => pick(levelOf(tiesNow, active), n).equals(0);
    const partOn = (n: Real, isWhole: Mask): Amplitudes =>
      transform(transpose(vectors), unitPartOn(levelOf(joined(tiesNow, n, isWhole), n), b));
    const { walker } = walk.maybeHop(arrived, surfaces, flux, dot(level, realProducts(c, c)), {
      from: state.walker.nuclei.position,
      coupling: (target) =>
        surfaces.couplingBetween(partOn(active, state.isOnLevel), partOn(target, isElsewhere(target))),
    });
    const hasEntered = walker.hops.greaterThan(arrived.hops).and(isElsewhere(walker.active));
    const isOnLevel = isTied(tiesNow, walker.active).and(state.isOnLevel.or(hasEntered));

    const evolved = surfaces.adiabats.evolve(state.amplitudes, walk.dt);
    const activeLevel = levelOf(joined(tiesNow, walker.active, isOnLevel), walker.active);
    const decided = { before: arrived, after: walker, energies, populations, level: activeLevel };
    const amplitudes = decohered(walk, decoherence, decided, evolved, (factors) =>
      combine(vectors, transform(vectors, evolved), factors),
    );
    return { walker, amplitudes, vectors, energies, isOnLevel };
  },

  diabaticAmplitudes: ({ amplitudes }) => amplitudes,
  ties: ({ energies, walker, isOnLevel }) => joined(tiesOf(energies), walker.active, isOnLevel),
});
