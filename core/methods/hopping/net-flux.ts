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
import { anyOf, dot, pick, placeOfSum, sum, type Vector } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { when } from "../../kernel/control.js";
import { numbersOf, viewOf, zip } from "../../kernel/lists.js";
import type { Mask, Real } from "../../kernel/values.js";
import { mask } from "../../kernel/values.js";
import type { Adiabats, Amplitudes } from "../../models/electronic/adiabats.js";
import { type Basis, squaredModuli, unitPartOn, weighted } from "../../models/electronic/basis.js";
import { type Decoherence, decohered } from "./corrections.js";
import type { HoppingScheme } from "./family.js";
import { followTrivialCrossings, overlapsOf, renumberedState, renumberedValues } from "./trivial-crossing.js";
import type { Walk, Walker } from "./walker.js";

interface State {
  readonly walker: Walker;
  readonly amplitudes: Amplitudes;
  /** At the walker's position. */
  readonly basis: Basis;
  readonly energies: Vector;
  /** Whether the active state has been degenerate ever since the trajectory entered it. */
  readonly isOnLevel: Mask;
}

/** The ties that count: all but those of an active state that stays apart. */
function countedTies(ties: readonly Mask[], active: Real, isOnLevel: Mask): readonly Mask[] {
  return zip([ties, numbersOf(ties)], (tie, k) =>
    tie.and(
      isOnLevel.or(
        active
          .equals(k)
          .or(active.equals(k.add(1)))
          .not(),
      ),
    ),
  );
}

const isTied = (ties: readonly Mask[], state: Real): Mask => sum(levelOf(ties, state)).greaterThan(1);

const realProducts = (a: Amplitudes, b: Amplitudes): Vector => viewOf([a, b], (x, y) => x.conjugate().mul(y).re);

/** The last step's states in today's order, and the active state at the new position. */
function arrive(
  walk: Walk,
  state: State,
  adiabats: Adiabats,
): { old: Basis; ties: readonly Mask[]; tiesNow: readonly Mask[]; level: Vector; active: Real } {
  const tiesNow = tiesOf(adiabats.energies);
  const { basis, energies, active } = followTrivialCrossings(
    { ...overlapsOf(adiabats, state.basis), ties: tiesNow },
    { basis: state.basis, energies: state.energies, active: state.walker.active },
    (becomes) => ({
      basis: state.basis.mixed(becomes),
      energies: renumberedValues(becomes, state.energies),
      active: renumberedState(becomes, state.walker.active),
    }),
  );
  const ties = countedTies(
    viewOf([tiesOf(energies), tiesNow], (before, now) => before.or(now)),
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
  return { old: basis, ties, tiesNow, level, active: drawn };
}

export const netFluxScheme = (decoherence: Decoherence): HoppingScheme<State> => ({
  start(walk, initial) {
    const { walker, surfaces, amplitudes } = walk.start(initial);
    const { basis, energies } = surfaces.adiabats;
    return { walker, amplitudes, basis, energies, isOnLevel: isTied(tiesOf(energies), walker.active) };
  },

  step(walk, state) {
    const {
      walker: arrived,
      surfaces,
      seen,
    } = walk.move(state.walker, ({ adiabats }) => arrive(walk, state, adiabats), { near: state.basis });
    const [{ old, ties, tiesNow, level, active }, { basis, energies }] = [seen, surfaces.adiabats];
    const [c, b] = [old.project(state.amplitudes), basis.project(state.amplitudes)];
    const populations = squaredModuli(b);

    const outward = realProducts(b, basis.project(old.combine(weighted(c, level))));
    const inward = realProducts(c, old.project(basis.combine(weighted(b, level))));
    const net = overLevels(ties, math("outward - inward", { outward, inward }));
    const parts = { net, level, populations, whole: overLevels(ties, populations) };
    const flux = math("(1 - level) * max(net, 0) * (populations / max(whole, 1e-300))", parts);

    const isElsewhere = (n: Real): Mask => pick(levelOf(tiesNow, active), n).equals(0);
    const partOn = (n: Real, isWhole: Mask): Amplitudes =>
      basis.combine(unitPartOn(levelOf(countedTies(tiesNow, n, isWhole), n), b));
    const { walker } = walk.maybeHop(arrived, surfaces, flux, dot(level, realProducts(c, c)), {
      from: state.walker.nuclei.position,
      coupling: (target) =>
        surfaces.couplingBetween(partOn(active, state.isOnLevel), partOn(target, isElsewhere(target))),
    });
    const isOnLevel = when(anyOf(tiesNow), mask(false), () => {
      const hasEntered = walker.hops.greaterThan(arrived.hops).and(isElsewhere(walker.active));
      return isTied(tiesNow, walker.active).and(state.isOnLevel.or(hasEntered));
    });

    const evolved = zip([b, energies], (part, E) =>
      part.mul(Complex.phase(surfaces.adiabats.shift.sub(E).mul(walk.dt))),
    );
    const activeLevel = levelOf(countedTies(tiesNow, walker.active, isOnLevel), walker.active);
    const decided = { before: arrived, after: walker, energies, populations, level: activeLevel };
    const amplitudes = basis.combine(
      decohered(walk, decoherence, decided, evolved, (factors) => weighted(evolved, factors)),
    );
    return { walker, amplitudes, basis, energies, isOnLevel };
  },

  diabaticAmplitudes: ({ amplitudes }) => amplitudes,
  frame: ({ basis }) => basis,
  ties: ({ energies, walker, isOnLevel }) => countedTies(tiesOf(energies), walker.active, isOnLevel),
});
