/** Classical flight on the mean of two adiabatic surfaces, which is how an element of the density matrix moves. */
import { followSigns } from "../../dynamics/trajectories/frames.js";
import { verletStep } from "../../dynamics/trajectories/verlet.js";
import { math } from "../../formulas/math.js";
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

export function launch(nuclei: Nuclei, surfaces: Surfaces, pair: readonly Real[]): PairWalker {
  const on = onPair(surfaces, pair);
  return { ...on, nuclei, frame: surfaces.adiabats.vectors, phase: real(0) };
}

export function moveTo(walker: PairWalker, surfaces: Surfaces, pair: readonly Real[]): PairWalker {
  return { ...walker, ...onPair(surfaces, pair) };
}

/** A velocity Verlet step, with the phase by the trapezoid rule. A negative step runs back in time. */
export function pairStep(system: System, walker: PairWalker, step: RealLike): PairWalker {
  const { nuclei, found } = verletStep(system, walker, step, (moved) => {
    const surfaces = system.surfacesAt(moved);
    return { ...onPair(surfaces, walker.pair), frame: followSigns(surfaces.adiabats.vectors, walker.frame).vectors };
  });
  const phase = math("phase + (gap + next) * (step / 2)", { ...walker, next: found.gap, step });
  return { ...found, nuclei, phase };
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
  const { signs } = followSigns(surfaces.adiabats.vectors, frame);
  const direction = scaled(surfaces.couplingDirection(m, n), pick(signs, m).mul(pick(signs, n)));
  const along = dot(direction, velocity);
  const gap = pick(surfaces.adiabats.energies, m).sub(pick(surfaces.adiabats.energies, n));
  return { direction, along, gap, rate: select(gap.equals(0), 0, along.div(gap).neg()) };
}
