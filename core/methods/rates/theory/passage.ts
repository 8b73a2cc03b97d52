/** Classical passage over a harmonic barrier: transition-state theory, and its corrections for friction. */

import { surfaceOf } from "../../../dynamics/expansions.js";
import type { Pointwise } from "../../../kernel/pointwise.js";
import { log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import { bisect } from "../../../numerics/quadrature.js";
import { type Expansion, modesOf, type Surface, stationaryPoint } from "../../../numerics/stationary.js";
import { justOff, type Side } from "../reference/barrier.js";
import { withoutFreeDirections } from "../reference/free-directions.js";
import { frictionAlong } from "./classical-transfer.js";
import { refuse } from "./obstacles.js";
import type { MassWeightedSpace } from "./space.js";
import type { Transfer } from "./transfer.js";

export interface BarrierPassage {
  /** Gives the frequencies of the reactant. */
  readonly well: Expansion;
  readonly saddle: Expansion;
  /** The saddle without the wells that hold any free directions, which friction could couple to the reaction. */
  readonly unpinned?: Expansion;
  readonly height: number;
}

export function passageOnSurface(
  expand: Pointwise,
  start: readonly number[],
  side: Side,
  beta: number,
): BarrierPassage {
  const [scale, own] = [1 / beta, surfaceOf(expand)];
  const isolated = stationaryPoint(own, start, { scale, index: 1 });
  const surface = isolated ? own : surfaceOf(withoutFreeDirections(expand, start, beta).expand);
  const saddle = isolated ?? stationaryPoint(surface, start, { scale, index: 1 }) ?? refuse("no-barrier");
  const well = stationaryPoint(surface, justOff(saddle, side, 1e-3 * scale), { scale }) ?? refuse("no-well");
  return { well, saddle, unpinned: isolated ?? own(saddle.position), height: saddle.value - well.value };
}

/** Over the lower adiabat of two states, with the frequencies of the diabatic well (Pierre et al. 2017, Eq. 26). */
export function passageOnAdiabat(adiabat: Surface, transfer: Transfer, beta: number): BarrierPassage {
  const { reactant, product, pair } = transfer;
  const { position } = transfer.crossing ?? refuse("no-crossing");
  const isInverted =
    transfer.reorganisation <= transfer.drivingForce || pair.reactant(product.position).value <= product.value;
  if (isInverted) refuse("no-barrier");
  const saddle = stationaryPoint(adiabat, position, { scale: 1 / beta, index: 1 }) ?? refuse("no-barrier");
  const bottom = stationaryPoint(adiabat, reactant.position, { scale: 1 / beta }) ?? refuse("no-barrier");
  return { well: reactant, saddle, height: saddle.value - bottom.value };
}

type Friction = Parameters<MassWeightedSpace["resistance"]>[1];

/** The rate at which a displacement from the saddle grows. With no friction it is the barrier's frequency. */
export function growthRate(passage: BarrierPassage, space: MassWeightedSpace, friction: Friction): number {
  const saddle = passage.unpinned ?? passage.saddle;
  const isUnstable = (rate: number): boolean => {
    const added = space.resistance(rate, friction);
    return modesOf({ hessian: saddle.hessian.map((row, k) => row.with(k, row[k] + added[k])) }).values[0] < 0;
  };
  let above = Math.sqrt(-modesOf(saddle).values[0]);
  while (isUnstable(above)) above *= 2;
  return bisect(0, above, isUnstable);
}

/** ln k. No friction gives harmonic transition-state theory, a static one Kramers', and one with memory that of Grote and Hynes. */
export function barrierRate(
  passage: BarrierPassage,
  beta: number,
  space: MassWeightedSpace,
  friction: Friction,
): number {
  if (friction === "static") frictionAlong(space, modesOf(passage.saddle).vectors[0]);
  if (friction === "memory" && space.frictions().every((gamma) => gamma === 0)) refuse("no-friction");
  const [well, saddle] = [passage.well, passage.saddle].map((point) =>
    total(modesOf(point).values.map((curvature) => log(Math.abs(curvature)))),
  );
  return log(growthRate(passage, space, friction) / (2 * Math.PI)) + (well - saddle) / 2 - beta * passage.height;
}
