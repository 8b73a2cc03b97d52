/** Classical flight on the mean of two adiabatic surfaces, which is how an element of the density matrix moves. */
import { dot, type Matrix, scaled, type Vector } from "../../kernel/algebra.js";
import { pick, type Real, type RealLike, real, select } from "../../kernel/values.js";
import type { Surfaces } from "../../models/electronic/surfaces.js";
import type { Nuclei, System } from "../../models/nuclear/system.js";

export interface PairWalker {
  readonly nuclei: Nuclei;
  /** The adiabatic states, with signs that are continuous along the path. */
  readonly frame: Matrix;
  /** The states a and b, their mean force, and E_a - E_b. */
  readonly pair: readonly Real[];
  readonly force: Vector;
  readonly gap: Real;
  /** The integral of the gap over time. */
  readonly phase: Real;
}

function onPair(surfaces: Surfaces, pair: readonly Real[]): Pick<PairWalker, "pair" | "force" | "gap"> {
  const [first, second] = pair.map((state) => surfaces.force(state));
  const [a, b] = pair.map((state) => pick(surfaces.adiabats.energies, state));
  return { pair, force: first.map((component, k) => component.add(second[k]).mul(0.5)), gap: a.sub(b) };
}

/** For each state that `surfaces` has found, the sign that makes it continue `frame`. */
function signsOf(surfaces: Surfaces, frame: Matrix): Real[] {
  return surfaces.adiabats.vectors.map((vector, n) => select(dot(vector, frame[n]).lessThan(0), -1, 1));
}

export function launch(system: System, nuclei: Nuclei, surfaces: Surfaces, pair: readonly Real[]): PairWalker {
  const on = onPair(surfaces, pair);
  // A kick of no length gives the nuclei the shape that they have after every step.
  return { ...on, nuclei: system.accelerate(nuclei, on.force, 0), frame: surfaces.adiabats.vectors, phase: real(0) };
}

export function moveTo(walker: PairWalker, surfaces: Surfaces, pair: readonly Real[]): PairWalker {
  return { ...walker, ...onPair(surfaces, pair) };
}

/** A velocity Verlet step, with the phase by the trapezoid rule. A negative step runs back in time. */
export function verletStep(system: System, walker: PairWalker, step: RealLike): PairWalker {
  const half = real(step).mul(0.5);
  const moved = system.drift(system.kick(walker.nuclei, scaled(walker.force, half), half), step);
  const surfaces = system.surfacesAt(moved);
  const on = onPair(surfaces, walker.pair);
  const signs = signsOf(surfaces, walker.frame);
  return {
    ...on,
    nuclei: system.kick(moved, scaled(on.force, half), half),
    frame: surfaces.adiabats.vectors.map((vector, n) => scaled(vector, signs[n])),
    phase: walker.phase.add(walker.gap.add(on.gap).mul(half)),
  };
}

export interface Coupling {
  /** <m|grad V|n>, which is the coupling vector d = <m|grad n> times E_n - E_m. */
  readonly direction: Vector;
  /** velocity . direction */
  readonly along: Real;
  /** velocity . d */
  readonly rate: Real;
  /** E_m - E_n */
  readonly gap: Real;
}

export function couplingOf({ frame }: PairWalker, surfaces: Surfaces, velocity: Vector, m: Real, n: Real): Coupling {
  const signs = signsOf(surfaces, frame);
  const direction = scaled(surfaces.couplingDirection(m, n), pick(signs, m).mul(pick(signs, n)));
  const along = dot(direction, velocity);
  const gap = pick(surfaces.adiabats.energies, m).sub(pick(surfaces.adiabats.energies, n));
  return { direction, along, gap, rate: select(gap.equals(0), 0, along.div(gap).neg()) };
}
