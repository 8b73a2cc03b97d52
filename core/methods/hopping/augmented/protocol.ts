/** One step of augmented surface hopping: Steps 2 to 9 of Sec. 2.3. */

import { isUnresolved } from "../../../dynamics/trajectories/crossings.js";
import { math } from "../../../formulas/math.js";
import {
  complexSum,
  diagonalOf,
  type Matrix,
  multiply,
  pick,
  pickRow,
  scalarProducts,
  squareMatrix,
  transform,
  type Vector,
} from "../../../kernel/algebra.js";
import { choose, repeatWhile, when } from "../../../kernel/control.js";
import { type Mask, mask, type Real, type RealLike, real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { Basis, squaredModuli } from "../../../models/electronic/basis.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import type { Sampled } from "../../../models/nuclear/system.js";
import { couplingsFrom } from "../couplings.js";
import { followTrivialCrossings, type Overlaps, renumberedState, renumberedValues } from "../trivial-crossing.js";
import type { Walk, Walker } from "../walker.js";
import { complexCoupling } from "../walker.js";
import { basisAt, diabaticAmplitudes, follow, type KeptStates, lowest } from "./basis.js";
import { decohere, type MomentRule } from "./decoherence.js";
import { rowOf } from "./rows.js";
import { type Evolved, evolve, NO_TARGET } from "./substeps.js";
import { antiHermitianPart, logarithm, overlapOf, partwise, type Square, sharesOf } from "./turning.js";

/** A step that misses the energy threshold is cut in two at most this many times. */
const MAX_HALVINGS = 16;
const NONE: Square = new Basis([]);

export interface Settings {
  /** How many of the lowest adiabatic states are kept. */
  readonly states: number;
  readonly couplings: "logarithm" | "finite-difference" | "vectors";
  readonly needsTransitionForces: boolean;
  /** Undefined where the energy is not checked. */
  readonly threshold: number | undefined;
}

export interface AugmentedState<Moments = unknown> {
  readonly walker: Walker;
  /** With signs or phases that are continuous along the trajectory. */
  readonly basis: KeptStates;
  readonly amplitudes: Amplitudes;
  readonly moments: Moments;
  readonly collapses: Real;
  readonly refinedSteps: Real;
  readonly unresolved: Real;
  readonly capped: Mask;
}

interface Move {
  readonly walker: Walker;
  readonly basis: KeptStates;
}

/** A step that has been tried, before any hop. */
interface Trial extends Move, Evolved {
  /** The number that the active state has after any trivial crossing. */
  readonly followed: Real;
  readonly shares: Matrix;
  readonly couplings: Square;
  readonly unresolved: Real;
}

export class Protocol<Moments> {
  constructor(
    private readonly walk: Walk,
    private readonly settings: Settings,
    private readonly rule: MomentRule<Moments>,
  ) {}

  start(initial: Sampled): AugmentedState<Moments> {
    const { walker, surfaces, amplitudes } = this.walk.start(initial);
    const basis = this.basisOf(surfaces);
    const counts = {
      collapses: real(0),
      refinedSteps: real(0),
      unresolved: real(0),
      capped: mask(false),
    };
    return { walker, basis, amplitudes: basis.vectors.project(amplitudes), moments: this.rule.zero(basis), ...counts };
  }

  step(state: AugmentedState<Moments>): AugmentedState<Moments> {
    const { walk, rule } = this;
    const { trial, refined } = this.checkedTrial(state);
    const [amplitudes, ...carriedAlong] = trial.carried;
    const before = { ...state, active: state.walker.active };
    const step = {
      shares: trial.shares,
      couplings: trial.couplings.rows,
      before,
      after: { basis: trial.basis, amplitudes, active: trial.followed },
      carriedAlong,
    };
    const arrived = { ...trial.walker, survival: trial.survival };
    const walker = when(trial.target.equals(NO_TARGET).not(), arrived, () => {
      // A trial that has switched its force is on the target already.
      const turn = (target: Real): Real => pick(pickRow(trial.shares, state.walker.active), target).sqrt();
      const context = { from: state.walker.nuclei.position, isWhole: refined.not(), turn };
      const hop = (): Walker => {
        const surfaces = walk.system.surfacesAt(arrived.nuclei, this.frameOf(trial.basis));
        const coupling = complexCoupling(surfaces, arrived.active, () => diabaticAmplitudes(trial.basis, amplitudes));
        return walk.attempt(arrived, surfaces, trial.target, { ...context, ...coupling });
      };
      return walk.rearm(when(trial.target.equals(arrived.active).not(), arrived, hop));
    });
    const stayed = walker.active.equals(trial.followed);
    const moments = choose(stayed, rule.advance(state.moments, step), rule.zero(trial.basis));
    const decohered = decohere(walk, rule, moments, step, walker);
    return {
      ...decohered,
      walker,
      basis: trial.basis,
      collapses: state.collapses.add(decohered.collapses),
      refinedSteps: state.refinedSteps.add(refined.toReal()),
      unresolved: state.unresolved.add(trial.unresolved),
      capped: state.capped.or(trial.capped),
    };
  }

  /** Steps 2 to 5. */
  private checkedTrial(state: AugmentedState<Moments>): { trial: Trial; refined: Mask } {
    const { system, dt } = this.walk;
    const { threshold } = this.settings;
    const velocity = system.velocity(state.walker.nuclei);
    const complete = (move: Move): Trial => this.withElectrons(state, velocity, move);
    if (this.walk.langevin || threshold === undefined) {
      const move = this.move(state, state.walker, dt);
      return { trial: complete(move), refined: mask(false) };
    }

    const [energy, rewind] = [this.energyOf(state), system.remember()];
    const misses = (move: Move): Mask => this.energyOf(move).sub(energy).abs().greaterThan(threshold);
    const first = complete(this.move(state, state.walker, dt));
    const checked = when(misses(first), { trial: first, refined: mask(false) }, () => {
      const switched = this.switchForce(first);
      const refined = first.target.equals(NO_TARGET).or(misses(switched));
      const trial = when(refined, switched, () => {
        const { move, missed } = this.refine(state, rewind, misses);
        const again = complete(move);
        return { ...again, capped: again.capped.or(missed) };
      });
      return { trial, refined };
    });
    return checked;
  }

  /** The active state is followed through trivial crossings from the `start` of the step, also where that is taken in parts. */
  private move(start: Move, from: Walker, dt: RealLike): Move {
    const { active } = start.walker;
    const look = ({ adiabats }: Surfaces): { active: Real } => {
      const overlaps = overlapsBetween(start.basis.vectors, adiabats.basis);
      const followed = followTrivialCrossings(overlaps, active, (becomes) => renumberedState(becomes, active));
      // A crossing that an earlier part has passed stays passed, though the state has since changed too much to be known.
      const isLost = followed.equals(active).and(pick(overlaps.diagonal, active).lessThan(0.5));
      return { active: choose(isLost, from.active, followed) };
    };
    const { walker, surfaces } = this.walk.move(from, look, { dt, near: this.frameOf(start.basis) });
    return { walker, basis: this.basisOf(surfaces) };
  }

  /** Takes the step again in 2, 4, 8... parts, until it keeps the energy. */
  private refine(
    { walker, basis }: Move,
    rewind: () => void,
    misses: (move: Move) => Mask,
  ): { move: Move; missed: Mask } {
    return repeatWhile(
      MAX_HALVINGS,
      { move: { walker, basis }, parts: real(2), missed: mask(true) },
      ({ missed }) => missed,
      ({ parts }) => {
        rewind();
        const { move } = repeatWhile(
          1 << MAX_HALVINGS,
          { move: { walker, basis }, left: parts },
          ({ left }) => left.greaterThan(0),
          (now) => {
            const move = this.move({ walker, basis }, now.move.walker, real(this.walk.dt).div(parts));
            return { move, left: now.left.sub(1) };
          },
        );
        return { move, parts: parts.mul(2), missed: misses(move) };
      },
    );
  }

  /** Eq. 22: the last half kick comes from the target's force, which carries a trajectory through a narrow crossing. */
  private switchForce(trial: Trial): Trial {
    const { walker, basis, target } = trial;
    return { ...trial, walker: this.walk.switchForce(walker, target, rowOf(basis.forces, target)) };
  }

  /** Steps 3 and 4. A step that is taken again starts from the same `survival`, and so reuses its random number. */
  private withElectrons(state: AugmentedState<Moments>, velocity: Vector, { walker, basis: unsigned }: Move): Trial {
    const byVectors = this.settings.couplings === "vectors";
    const numbered = {
      isRenumbered: mask(false),
      bare: overlapOf(state.basis.vectors, unsigned.vectors),
      energies: state.basis.energies,
      carried: [state.amplitudes, ...this.rule.carriedAlong()],
      couplings: byVectors ? couplingsAlong(state.basis, velocity) : NONE,
    };
    const old = followTrivialCrossings(overlapsBetween(state.basis.vectors, unsigned.vectors), numbered, (becomes) => ({
      isRenumbered: mask(true),
      bare: numbered.bare.mixed(becomes),
      energies: renumberedValues(becomes, numbered.energies),
      carried: numbered.carried.map((vector) => transform(becomes, vector)),
      couplings: partwise(numbered.couplings, (T) => (byVectors ? scalarProducts(multiply(becomes, T), becomes) : T)),
    }));
    const { basis, overlap } = follow(old.bare, unsigned);
    const { dt, system } = this.walk;
    const angles = this.settings.couplings === "logarithm" ? logarithm : antiHermitianPart;
    const couplings = byVectors
      ? meanOf(old.couplings, couplingsAlong(basis, system.velocity(walker.nuclei)))
      : partwise(angles(overlap), (angle) => math("angle * (1 / dt)", { angle, dt }));
    return {
      walker,
      basis,
      followed: walker.active,
      shares: sharesOf(choose(old.isRenumbered, numbered.bare, overlap)),
      couplings,
      unresolved: isUnresolved(pick(diagonalOf(overlap.re), walker.active)),
      ...evolve(this.walk, walker, { before: old.energies, after: basis.energies, couplings }, old.carried),
    };
  }

  private energyOf({ walker, basis }: Move): Real {
    const { kinetic, springs } = this.walk.system.energies(walker.nuclei);
    return kinetic
      .add(springs)
      .add(pick(basis.energies, walker.active))
      .sub(walker.nuclei.work ?? 0);
  }

  /** Only a whole basis can be the first guess of a diagonalisation. */
  private frameOf({ vectors }: KeptStates): Basis | undefined {
    return this.settings.states === this.walk.system.model.states ? vectors : undefined;
  }

  private basisOf(surfaces: Surfaces): KeptStates {
    return basisAt(surfaces, this.settings.states, this.settings.needsTransitionForces);
  }
}

/** Of the kept states. */
function overlapsBetween(before: Basis, after: Basis): Overlaps {
  const kept = lowest(after, before.re.length);
  return { diagonal: squaredModuli(kept.ownOverlaps(before)), all: () => sharesOf(overlapOf(kept, before)) };
}

/** Eq. 3. */
function couplingsAlong({ energies, vectors, transitionForces }: KeptStates, velocity: Vector): Square {
  const forces = transitionForces.map(({ rows }) => rows);
  const rate = squareMatrix(energies.length, (k, n) =>
    complexSum(forces.map((force, j) => force[k][n].scale(velocity[j]))).scale(-1),
  );
  return Basis.of(couplingsFrom(rate, energies), Boolean(vectors.im));
}

function meanOf(before: Square, after: Square): Square {
  const mean = (a: Matrix, b: Matrix): Matrix => math("(a + b) / 2", { a, b });
  return new Basis(mean(before.re, after.re), before.im && after.im && mean(before.im, after.im));
}
