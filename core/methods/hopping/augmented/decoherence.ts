/** Collapses of the amplitudes, at rates that come from moments of the nuclear position and momentum (Step 8). */

import { math } from "../../../formulas/math.js";
import { anyOf, dot, type Matrix, pickRow, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { choose, when } from "../../../kernel/control.js";
import { type Mask, type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { pickAmplitude } from "../couplings.js";
import type { Walk, Walker } from "../walker.js";
import type { KeptStates } from "./basis.js";

interface StepEnd {
  readonly basis: KeptStates;
  readonly amplitudes: Amplitudes;
  readonly active: Real;
}

/** The electronic side of one classical step. */
export interface ElectronicStep {
  /** The two ends of the step, before any hop. A trivial crossing gives their states different numbers. */
  readonly before: StepEnd;
  readonly after: StepEnd;
  /** Element [k][n] is the share of old state k that is in new state n. */
  readonly shares: Matrix;
  readonly couplings: Matrix;
  /** What each of the rule's `carriedAlong` has become. */
  readonly carriedAlong: readonly Amplitudes[];
}

/** How the moments are kept. A bath has one element in a moment, for its collective coordinate, along which all forces act. */
export interface MomentRule<Moments> {
  zero(): Moments;
  /** Vectors that the substeps are to carry along with the amplitudes. */
  carriedAlong(): readonly Amplitudes[];
  advance(moments: Moments, step: ElectronicStep): Moments;
  /** The moment of position on each state. */
  displacements(moments: Moments): readonly Vector[];
  /** The force between the active state and state n, times their separation. It holds collapses back where they are coupled. */
  restraint(step: ElectronicStep, walker: Walker, n: number, separation: Vector): Real;
  reset(moments: Moments, states: readonly Mask[]): Moments;
}

/** Each state's vector less that of the active state. */
export function relativeTo(active: Real, vectors: readonly Vector[]): Vector[] {
  const own = pickRow(vectors, active);
  return vectors.map((vector) => math("vector - own", { vector, own }));
}

/** The active state takes over the population of those that collapse, and keeps its phase. */
function collapse(amplitudes: Amplitudes, active: Real, collapsing: readonly Mask[]): Amplitudes {
  const own = pickAmplitude(amplitudes, active);
  const held = own.squaredModulus();
  const gathered = amplitudes.reduce((total, c, n) => total.add(select(collapsing[n], c.squaredModulus(), 0)), held);
  const grown = choose(held.greaterThan(1e-200), own.scale(gathered.div(held).sqrt()), new Complex(gathered.sqrt()));
  return amplitudes.map((c, n) => choose(active.equals(n), grown, choose(collapsing[n], new Complex(0), c)));
}

/** Eqs. 18 or 54, and 19. Both rates are 0 for the active state. */
export function decohere<Moments>(
  walk: Walk,
  rule: MomentRule<Moments>,
  moments: Moments,
  step: ElectronicStep,
  walker: Walker,
): { amplitudes: Amplitudes; moments: Moments; collapses: Real } {
  const { basis, amplitudes } = step.after;
  const forces = relativeTo(walker.active, basis.forces);
  const events = relativeTo(walker.active, rule.displacements(moments)).map((separation, n) => {
    const parting = dot(forces[n], separation).mul(0.5);
    const rate = math("parting - 2 * abs(restraint)", {
      parting,
      restraint: rule.restraint(step, walker, n, separation),
    });
    const draw = walk.random.uniform();
    const collapses = draw.lessThan(rate.mul(walk.dt));
    return { collapses, resets: collapses.or(draw.lessThan(parting.mul(-walk.dt))) };
  });
  const [collapsing, resetting] = [events.map(({ collapses }) => collapses), events.map(({ resets }) => resets)];
  return when(anyOf(resetting), { amplitudes, moments, collapses: real(0) }, () => ({
    amplitudes: choose(anyOf(collapsing), collapse(amplitudes, walker.active, collapsing), amplitudes),
    moments: rule.reset(moments, resetting),
    collapses: collapsing.reduce((count, collapses) => count.add(collapses.toReal()), real(0)),
  }));
}
