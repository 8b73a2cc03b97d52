/** Collapses of the amplitudes, at rates that come from moments of the nuclear position and momentum (Step 8). */

import { math } from "../../../formulas/math.js";
import { anyOf, dot, type Matrix, sum, type Vector } from "../../../kernel/algebra.js";
import { Complex } from "../../../kernel/complex.js";
import { choose, when } from "../../../kernel/control.js";
import { fold, numbersOf, viewOf, zip } from "../../../kernel/lists.js";
import type { IndexLike } from "../../../kernel/values.js";
import { type Mask, type Real, real, select } from "../../../kernel/values.js";
import type { Amplitudes } from "../../../models/electronic/adiabats.js";
import { pickAmplitude } from "../couplings.js";
import type { Walk, Walker } from "../walker.js";
import type { KeptStates } from "./basis.js";
import { relativeTo } from "./rows.js";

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
  readonly couplings: Matrix<Complex>;
  /** What each of the rule's `carriedAlong` has become. */
  readonly carriedAlong: readonly Amplitudes[];
}

/** How the moments are kept. A bath has one element in a moment, for its collective coordinate, along which all forces act. */
export interface MomentRule<Moments> {
  zero(basis: KeptStates): Moments;
  /** Vectors that the substeps are to carry along with the amplitudes. */
  carriedAlong(): readonly Amplitudes[];
  advance(moments: Moments, step: ElectronicStep): Moments;
  /** The moment of position on each state. */
  displacements(moments: Moments, basis: KeptStates): Matrix;
  /** The force between the active state and state n, times their separation. It holds collapses back where they are coupled. */
  restraint(step: ElectronicStep, walker: Walker): (n: IndexLike, separation: Vector) => Complex;
  reset(moments: Moments, states: readonly Mask[]): Moments;
}

/** The active state takes over the population of those that collapse, and keeps its phase. */
function collapse(amplitudes: Amplitudes, active: Real, collapsing: readonly Mask[]): Amplitudes {
  const own = pickAmplitude(amplitudes, active);
  const held = own.squaredModulus();
  const lost = viewOf([collapsing, amplitudes], (collapses, c) => select(collapses, c.squaredModulus(), 0));
  const gathered = fold(lost, held, (total, population) => total.add(population));
  const grown = choose(held.greaterThan(1e-200), own.scale(gathered.div(held).sqrt()), new Complex(gathered.sqrt()));
  return zip([amplitudes, collapsing, numbersOf(amplitudes)], (c, collapses, n) =>
    choose(active.equals(n), grown, choose(collapses, new Complex(0), c)),
  );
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
  const [separations, restraintOf] = [
    relativeTo(walker.active, rule.displacements(moments, basis)),
    rule.restraint(step, walker),
  ];
  const events = zip([separations, forces], (separation, force, n) => {
    const parting = dot(force, separation).mul(0.5);
    const between = restraintOf(n, separation);
    const restraint = basis.vectors.im ? between.squaredModulus().sqrt() : between.re.abs();
    const rate = math("parting - 2 * restraint", { parting, restraint });
    const draw = walk.random.uniform();
    const collapses = draw.lessThan(rate.mul(walk.dt));
    return { collapses, resets: collapses.or(draw.lessThan(parting.mul(-walk.dt))) };
  });
  const [collapsing, resetting] = [
    viewOf([events], ({ collapses }) => collapses),
    viewOf([events], ({ resets }) => resets),
  ];
  return when(anyOf(resetting), { amplitudes, moments, collapses: real(0) }, () => ({
    amplitudes: choose(anyOf(collapsing), collapse(amplitudes, walker.active, collapsing), amplitudes),
    moments: rule.reset(moments, resetting),
    collapses: sum(viewOf([collapsing], (collapses) => collapses.toReal())),
  }));
}
