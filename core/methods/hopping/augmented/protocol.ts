/** One step of augmented surface hopping: Steps 2 to 9 of Sec. 2.3. */

import type { Langevin } from "../../../dynamics/trajectories/langevin.js";
import { math } from "../../../formulas/math.js";
import { dot, type Matrix, pickRow, squareMatrix, transform, type Vector } from "../../../kernel/algebra.js";
import { choose, repeatWhile, when } from "../../../kernel/control.js";
import { type Mask, mask, pick, type Real, type RealLike, real } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import type { Surfaces } from "../../../models/electronic/surfaces.js";
import type { Sampled } from "../../../models/nuclear/system.js";
import { antisymmetric, couplingsFrom } from "../couplings.js";
import type { Walk, Walker } from "../walker.js";
import { antisymmetricPart, type Basis, basisAt, follow, logarithm } from "./basis.js";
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
  readonly langevin: Langevin | undefined;
}

export interface AugmentedState<Moments = unknown> {
  readonly walker: Walker;
  /** With signs that are continuous along the trajectory. */
  readonly basis: Basis;
  readonly amplitudes: Amplitudes;
  readonly moments: Moments;
  /** The energy that friction and noise have added. */
  readonly heat: Real;
  readonly collapses: Real;
  readonly refinedSteps: Real;
  readonly capped: Mask;
}

interface Move {
  readonly walker: Walker;
  readonly basis: Basis;
}

/** A step that has been tried, before any hop. */
interface Trial extends Move, Evolved {
  readonly overlap: Matrix;
  readonly couplings: Matrix;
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
    const counts = { heat: real(0), collapses: real(0), refinedSteps: real(0), capped: mask(false) };
    return { walker, basis, amplitudes: transform(basis.vectors, amplitudes), moments: this.rule.zero(), ...counts };
  }

  step(state: AugmentedState<Moments>): AugmentedState<Moments> {
    const { walk, rule } = this;
    const { trial, heat, refined } = this.checkedTrial(state);
    const [amplitudes, ...carriedAlong] = trial.carried;
    const step = { ...trial, before: state, after: { basis: trial.basis, amplitudes }, carriedAlong };
    const arrived = { ...trial.walker, survival: trial.survival };
    const walker = when(trial.target.equals(NO_TARGET).not(), arrived, () => {
      // A trial that has switched its force is on the target already.
      const hop = (): Walker => walk.attempt(arrived, walk.system.surfacesAt(arrived.nuclei), trial.target);
      return walk.rearm(when(trial.target.equals(arrived.active).not(), arrived, hop));
    });
    const stayed = walker.active.equals(state.walker.active);
    const moments = choose(stayed, rule.advance(state.moments, step, state.walker.active), rule.zero());
    const decohered = decohere(walk, rule, moments, step, walker);
    return {
      ...decohered,
      walker,
      basis: trial.basis,
      heat: state.heat.add(heat),
      collapses: state.collapses.add(decohered.collapses),
      refinedSteps: state.refinedSteps.add(refined.toReal()),
      capped: state.capped.or(trial.capped),
    };
  }

  /** Steps 2 to 5. */
  private checkedTrial(state: AugmentedState<Moments>): { trial: Trial; heat: Real; refined: Mask } {
    const { system, dt } = this.walk;
    const { threshold, langevin } = this.settings;
    const velocity = system.velocity(state.walker.nuclei);
    const complete = (move: Move): Trial => this.withElectrons(state, velocity, move);
    if (langevin) {
      const { walker, surfaces, heat } = this.walk.move(state.walker, { langevin });
      return { trial: complete({ walker, basis: this.basisOf(surfaces) }), heat, refined: mask(false) };
    }
    if (threshold === undefined)
      return { trial: complete(this.move(state.walker, dt)), heat: real(0), refined: mask(false) };

    const [energy, rewind] = [this.energyOf(state), system.remember()];
    const misses = (move: Move): Mask => this.energyOf(move).sub(energy).abs().greaterThan(threshold);
    const first = complete(this.move(state.walker, dt));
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
    return { ...checked, heat: real(0) };
  }

  private move(from: Walker, dt: RealLike): Move {
    const { walker, surfaces } = this.walk.move(from, { dt });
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
          (now) => ({ move: this.move(now.move.walker, real(this.walk.dt).div(parts)), left: now.left.sub(1) }),
        );
        return { move, parts: parts.mul(2), missed: misses(move) };
      },
    );
  }

  /** Eq. 22: the last half kick comes from the target's force, which carries a trajectory through a trivial crossing. */
  private switchForce(trial: Trial): Trial {
    const { walker, basis, target } = trial;
    const force = pickRow(basis.forces, target);
    const impulse = math("(force - old) * (dt / 2)", { force, old: walker.force, dt: this.walk.dt });
    const nuclei = this.walk.system.kick(walker.nuclei, impulse, 0);
    return { ...trial, walker: { ...walker, nuclei, active: target, force, hops: walker.hops.add(1) } };
  }

  /** Steps 3 and 4. A step that is taken again starts from the same `survival`, and so reuses its random number. */
  private withElectrons(state: AugmentedState<Moments>, velocity: Vector, { walker, basis: unsigned }: Move): Trial {
    const { basis, overlap } = follow(state.basis, unsigned);
    const couplings =
      this.settings.couplings === "vectors"
        ? meanCouplings([state.basis, basis], [velocity, this.walk.system.velocity(walker.nuclei)])
        : (this.settings.couplings === "logarithm" ? logarithm : antisymmetricPart)(overlap).map((row) =>
            row.map((angle) => angle.mul(1 / this.walk.dt)),
          );
    const drive = { before: state.basis.energies, after: basis.energies, couplings };
    return {
      walker,
      basis,
      overlap,
      couplings,
      ...evolve(this.walk, walker, drive, [state.amplitudes, ...this.rule.carriedAlong()]),
    };
  }

  private energyOf({ walker, basis }: Move): Real {
    const { kinetic, springs } = this.walk.system.energies(walker.nuclei);
    return kinetic.add(springs).add(pick(basis.energies, walker.active));
  }

  private basisOf(surfaces: Surfaces): Basis {
    return basisAt(surfaces, this.settings.states, this.settings.needsTransitionForces);
  }
}

/** Eq. 3, averaged over the two ends of the step. */
function meanCouplings(bases: readonly Basis[], velocities: readonly Vector[]): Matrix {
  const [before, after] = bases.map(({ energies, transitionForces }, end) => {
    const rate = squareMatrix(energies.length, (k, n) =>
      dot(
        velocities[end],
        transitionForces.map((force) => force[k][n]),
      ).neg(),
    );
    return couplingsFrom(rate, energies);
  });
  return antisymmetric(before.length, (k, n) => before[k][n].add(after[k][n]).mul(0.5));
}
