/**
 * The instanton as the first-order saddle of a ring polymer (Menzeleev et al. 2011, Eqs. 16 to 21). It retraces its own
 * path, so half the ring is enough, and its Hessian splits into the modes that keep that symmetry and those that break it.
 */

import { log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { BlockTridiagonal } from "../../../numerics/block-tridiagonal.js";
import { addMultiple, inner } from "../../../numerics/fields.js";
import { guessOrbit } from "./guess.js";
import type { Landscape } from "./landscape.js";
import { refuse } from "./obstacles.js";

const MAX_STEPS = 200;
/** The search ends when a step would change the action by less than this. */
const TOLERANCE = 1e-13;

export interface Instanton {
  /** ln of the rate times the reactant's partition function. */
  readonly logFlux: number;
  /** With energies counted from the reactant's. */
  readonly action: number;
  /** Eq. 22. */
  readonly alpha: number;
  /** The eigenvalue of the cyclic mode, which should be 0, over that of the unstable mode. */
  readonly pinning: number;
}

/** Half a ring. Its energy is in units in which the springs have a stiffness of 1. */
class HalfRing {
  readonly energy: number;
  readonly stretch: number;
  readonly gradient: Float64Array;
  private readonly blocks: Float64Array;
  /** The variables of a bead. */
  private readonly width: number;

  constructor(
    readonly position: Float64Array,
    landscape: Landscape,
    slice: number,
  ) {
    const width = landscape.saddle.position.length;
    this.width = width;
    const [values, ...derivatives] = landscape.expandAll(position);
    const [scale, area] = [slice * slice, width * width];
    const bonds = position.slice(width).map((x, k) => x - position[k]);
    this.stretch = inner(bonds, bonds);
    this.energy = scale * total(values.map((value) => value - landscape.reactant.value)) + this.stretch / 2;
    this.gradient = position.map(
      (_, k) =>
        scale * derivatives[k % width][Math.floor(k / width)] +
        (k >= width ? bonds[k - width] : 0) -
        (k < bonds.length ? bonds[k] : 0),
    );
    this.blocks = new Float64Array(position.length * width).map(
      (_, k) => scale * derivatives[width + (k % area)][Math.floor(k / area)],
    );
  }

  /** For displacements in which the other half mirrors this one (parity 1), or opposes it (parity -1). */
  hessian(parity: 1 | -1): BlockTridiagonal {
    const { width } = this;
    const blocks = this.blocks.slice();
    for (let k = 0; k < this.position.length; k++) {
      const isEnd = k < width || k >= this.position.length - width;
      blocks[k * width + (k % width)] += isEnd ? 2 - parity : 2;
    }
    return new BlockTridiagonal(blocks, width, -1);
  }
}

/** Newton's step, made to go up the lowest mode and down all others, with the terms of the change that it predicts. */
function followLowestMode(ring: HalfRing): { step: Float64Array; linear: number; quadratic: number; size: number } {
  const hessian = ring.hessian(1);
  const [lowest, second] = [hessian.eigenvalue(0), hessian.eigenvalue(1)];
  const mode = hessian.lowestVector(lowest, second - lowest);
  const slope = inner(ring.gradient, mode);
  const force = ring.gradient.map((part, k) => slope * mode[k] - part);
  const lift = Math.max(0, -1.5 * second);
  hessian.factorise(-lift);
  const step = hessian.solve(force);
  addMultiple(step, -inner(step, mode), mode);
  const [fall, length] = [inner(force, step), inner(step, step)];
  const climb = slope / Math.max(Math.abs(lowest), Number.EPSILON);
  addMultiple(step, climb, mode);
  return {
    step,
    linear: slope * climb - fall,
    quadratic: (lowest * climb * climb + fall - lift * length) / 2,
    size: slope * climb + fall,
  };
}

/** Moves the beads by a step, which is halved until the energy changes about as predicted. Returns false at the saddle. */
function improve(ring: HalfRing, landscape: Landscape, slice: number, steps: number): boolean {
  const { step, linear, quadratic, size } = followLowestMode(ring);
  if ((2 * size) / slice < TOLERANCE) return false;
  const rounding = slice * (1e-8 + 1e-14 * landscape.beta * Math.abs(landscape.reactant.value));
  for (let share = 1; share > 1e-15; share /= 2) {
    const moved = ring.position.map((x, k) => x + share * step[k]);
    const change = new HalfRing(moved, landscape, slice).energy - ring.energy;
    if (Math.abs(change - share * (linear + share * quadratic)) < (share * size) / 4 + rounding) {
      ring.position.set(moved);
      return true;
    }
  }
  return refuse("no-convergence", steps);
}

/** One step of the search, after `steps` others. It moves `half`, the beads of half the ring, until that is the instanton. */
export function searchStep(
  landscape: Landscape,
  beads: number,
  half: Float64Array,
  steps: number,
): Instanton | undefined {
  const { beta, crossoverBeta } = landscape;
  if (beta <= crossoverBeta) refuse("too-hot", crossoverBeta);
  if (steps === MAX_STEPS) refuse("no-convergence", steps);
  if (steps === 0) half.set(guessOrbit(landscape, beads));
  const ring = new HalfRing(half, landscape, beta / beads);
  return improve(ring, landscape, beta / beads, steps) ? undefined : instantonAt(ring, landscape, beads);
}

function instantonAt(ring: HalfRing, landscape: Landscape, beads: number): Instanton {
  const { beta, reactant } = landscape;
  const [even, odd] = [ring.hessian(1), ring.hessian(-1)];
  const [unstable, cyclic, next] = [even.eigenvalue(0), odd.eigenvalue(0), odd.eigenvalue(1)];
  const isFlat = Math.abs(unstable) < 100 * Number.EPSILON || unstable > 0;
  if (isFlat && landscape.isLevel && reactant.kind === "well") refuse("level-wells");
  const isCyclicUnstable = cyclic < -Math.abs(unstable) / 2;
  const index = even.factorise(0) + Math.max(Number(isCyclicUnstable), next < 0 ? odd.factorise(0) : 0);
  if (index !== 1) refuse("wrong-index", index);
  // A little below the cyclic mode's eigenvalue, its factor in the determinant is known and can be divided out.
  const offset = Math.sqrt(Number.EPSILON * (next - cyclic));
  odd.factorise(cyclic - offset);
  const logDeterminant = even.logDeterminant() + odd.logDeterminant() - log(offset);
  const slice = beta / beads;
  const action = (2 * ring.energy) / slice;
  return {
    logFlux:
      log(ring.stretch / (Math.PI * slice * slice * slice)) / 2 - logDeterminant / 2 - action - beta * reactant.value,
    action,
    alpha: (2 * Math.PI) / (beads * Math.sqrt(Math.abs(unstable))),
    pinning: Math.abs(cyclic / unstable),
  };
}
