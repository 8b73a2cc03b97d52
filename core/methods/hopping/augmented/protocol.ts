/** One step of augmented surface hopping: Steps 2 to 9 of Sec. 2.3. */

import { isUnresolved } from "../../../dynamics/trajectories/crossings.js";
import { math } from "../../../formulas/math.js";
import {
  dot,
  type Matrix,
  multiply,
  pick,
  pickRow,
  scalarProducts,
  squareMatrix,
  transform,
  type Vector,
} from "../../../kernel/algebra.js";
import { realPart } from "../../../kernel/complex-algebra.js";
import { choose, repeatWhile, when } from "../../../kernel/control.js";
import { complexVector } from "../../../kernel/hermitian.js";
import { type Mask, mask, type Real, type RealLike, real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import type { Sampled } from "../../../models/nuclear/system.js";
import { couplingsFrom } from "../couplings.js";
import { followTrivialCrossings, type Overlaps, renumberedState, renumberedValues } from "../trivial-crossing.js";
import type { Walk, Walker } from "../walker.js";
import { antisymmetricPart, basisAt, follow, type KeptStates, logarithm } from "./basis.js";
import { decohere, type MomentRule } from "./decoherence.js";
import { type Evolved, evolve, NO_TARGET } from "./substeps.js";

/** A step that misses the energy threshold is cut in two at most this many times. */
const MAX_HALVINGS = 16;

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
  /** With signs that are continuous along the trajectory. */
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
  readonly couplings: Matrix;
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
    return { walker, basis, amplitudes: transform(basis.vectors, amplitudes), moments: this.rule.zero(), ...counts };
  }

  step(state: AugmentedState<Moments>): AugmentedState<Moments> {
    const { walk, rule } = this;
    const { trial, refined } = this.checkedTrial(state);
    const [amplitudes, ...carriedAlong] = trial.carried;
    const before = { ...state, active: state.walker.active };
    const step = { ...trial, before, after: { basis: trial.basis, amplitudes, active: trial.followed }, carriedAlong };
    const arrived = { ...trial.walker, survival: trial.survival };
    const walker = when(trial.target.equals(NO_TARGET).not(), arrived, () => {
      // A trial that has switched its force is on the target already.
      const turn = (target: Real): Real => pick(pickRow(trial.shares, state.walker.active), target).sqrt();
      const context = { from: state.walker.nuclei.position, isWhole: refined.not(), turn };
      const hop = (): Walker => walk.attempt(arrived, walk.system.surfacesAt(arrived.nuclei), trial.target, context);
      return walk.rearm(when(trial.target.equals(arrived.active).not(), arrived, hop));
    });
    const stayed = walker.active.equals(trial.followed);
    const moments = choose(stayed, rule.advance(state.moments, step), rule.zero());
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
    const look = ({ adiabats }: Surfaces): { active: Real } => ({
      active: followTrivialCrossings(overlapsBetween(start.basis.vectors, adiabats.vectors), active, (becomes) =>
        renumberedState(becomes, active),
      ),
    });
    const { walker, surfaces } = this.walk.move(from, look, { dt });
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
    return { ...trial, walker: this.walk.switchForce(walker, target, pickRow(basis.forces, target)) };
  }

  /** Steps 3 and 4. A step that is taken again starts from the same `survival`, and so reuses its random number. */
  private withElectrons(state: AugmentedState<Moments>, velocity: Vector, { walker, basis: unsigned }: Move): Trial {
    const byVectors = this.settings.couplings === "vectors";
    const numbered = {
      isRenumbered: mask(false),
      bare: scalarProducts(state.basis.vectors, unsigned.vectors),
      energies: state.basis.energies,
      carried: [state.amplitudes, ...this.rule.carriedAlong()],
      couplings: byVectors ? couplingsAlong(state.basis, velocity) : [],
    };
    const old = followTrivialCrossings(overlapsBetween(state.basis.vectors, unsigned.vectors), numbered, (becomes) => ({
      isRenumbered: mask(true),
      bare: multiply(becomes, numbered.bare),
      energies: renumberedValues(becomes, numbered.energies),
      carried: numbered.carried.map((vector) => transform(becomes, vector)),
      couplings: byVectors ? scalarProducts(multiply(becomes, numbered.couplings), becomes) : [],
    }));
    const { basis, overlap } = follow(old.bare, unsigned);
    const { dt, system } = this.walk;
    const couplings = byVectors
      ? math("(before + after) / 2", {
          before: old.couplings,
          after: couplingsAlong(basis, system.velocity(walker.nuclei)),
        })
      : math("angles * (1 / dt)", {
          angles: (this.settings.couplings === "logarithm" ? logarithm : antisymmetricPart)(overlap),
          dt,
        });
    return {
      walker,
      basis,
      followed: walker.active,
      shares: math("U^2", { U: choose(old.isRenumbered, numbered.bare, overlap) }),
      couplings,
      unresolved: isUnresolved(
        pick(
          overlap.map((row, n) => row[n]),
          walker.active,
        ),
      ),
      ...evolve(this.walk, walker, { before: old.energies, after: basis.energies, couplings }, old.carried),
    };
  }

  private energyOf({ walker, basis }: Move): Real {
    const { kinetic, springs } = this.walk.system.energies(walker.nuclei);
    return kinetic.add(springs).add(pick(basis.energies, walker.active));
  }

  private basisOf(surfaces: Surfaces): KeptStates {
    return basisAt(surfaces, this.settings.states, this.settings.needsTransitionForces);
  }
}

/** Of the kept states. */
function overlapsBetween(before: Matrix, after: Matrix): Overlaps {
  const kept = after.slice(0, before.length);
  return {
    diagonal: kept.map((vector, n) => dot(vector, before[n]).square()),
    all: () => math("U^2", { U: scalarProducts(kept, before) }),
  };
}

/** Eq. 3. */
function couplingsAlong({ energies, transitionForces }: KeptStates, velocity: Vector): Matrix {
  const rate = squareMatrix(energies.length, (k, n) =>
    dot(
      velocity,
      transitionForces.map((force) => force[k][n]),
    ).neg(),
  );
  return realPart(couplingsFrom(rate.map(complexVector), energies));
}
