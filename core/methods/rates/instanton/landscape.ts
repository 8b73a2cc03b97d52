/** The potential at one value of the solvent coordinate: its barrier, and what lies on each side. */

import { surfaceOf } from "../../../dynamics/expansions.js";
import type { Pointwise } from "../../../kernel/pointwise.js";
import { expm1, log } from "../../../kernel/scalar.js";
import { total } from "../../../numerics/arrays.js";
import {
  displaced,
  type Expansion,
  harmonicModes,
  modesOf,
  type Surface,
  scalarProduct,
  stationaryPoint,
  walk,
} from "../../../numerics/stationary.js";
import { justOff, otherSide, type Side } from "../reference/barrier.js";
import type { Directions } from "../reference/free-directions.js";
import { withoutFreeDirections } from "../reference/free-directions.js";
import { refuse } from "./obstacles.js";
import type { InstantonSystem } from "./options.js";

export interface ValleyEnd extends Expansion {
  /** `fall`: a slope that was followed no further, or a minimum that is not harmonic. */
  readonly kind: "well" | "free" | "fall";
}

export class Landscape {
  readonly surface: Surface;
  readonly saddle: Expansion;
  readonly reactant: ValleyEnd;
  readonly product: ValleyEnd;
  private readonly expand: Pointwise;
  private readonly free: Directions = [];

  constructor(
    private readonly system: InstantonSystem,
    expand: Pointwise,
    private readonly solvent: number,
    private readonly side: Side,
    readonly beta: number,
  ) {
    const search = (): Expansion | undefined =>
      stationaryPoint(this.surface, system.start, { scale: 1 / beta, index: 1 });
    this.expand = expand;
    this.surface = surfaceOf(expand, [solvent]);
    const isolated = search();
    if (!isolated) {
      ({ expand: this.expand, directions: this.free } = withoutFreeDirections(expand, system.start, beta, [solvent]));
      this.surface = surfaceOf(this.expand, [solvent]);
    }
    this.saddle = isolated ?? search() ?? refuse("no-barrier");
    this.reactant = this.endOf(side);
    if (this.reactant.kind === "fall") refuse("no-reactant");
    this.product = this.endOf(otherSide(side));
  }

  /** The lowest energy at which an orbit can turn on both sides. */
  get floor(): number {
    return Math.max(this.reactant.value, this.product.value);
  }

  get isLevel(): boolean {
    return Math.abs(this.reactant.value - this.product.value) < 1e-12 * (this.saddle.value - this.floor);
  }

  get crossoverBeta(): number {
    return (2 * Math.PI) / Math.sqrt(-modesOf(this.saddle).values[0]);
  }

  /** The value, gradient and Hessian at many points, which lie one after another. */
  expandAll(points: Float64Array): Float64Array[] {
    const { variables } = this.system;
    const solvent = new Float64Array(points.length / variables).fill(this.solvent);
    const columns = this.system.start.map((_, k) => solvent.map((_, point) => points[point * variables + k]));
    return this.expand([...columns, solvent]);
  }

  /** Points along the valley, from the reactant's side over the saddle, as far down as the floor. */
  valley(): (readonly number[])[] {
    const { saddle, floor } = this;
    const stride = (saddle.value - floor) / 64;
    const [back, forth] = [this.side, otherSide(this.side)].map(
      (side) =>
        walk(this.surface, justOff(saddle, side, stride / 4), { scale: stride, stride, floor: floor - stride }).trail,
    );
    return [...back.toReversed(), saddle, ...forth].map(({ position }) => position);
  }

  /** ln of the reactant's harmonic partition function with this many beads. A free one has it per unit of length. */
  logPartition(beads: number): number {
    const { reactant, beta } = this;
    const { values, vectors } = modesOf(reactant);
    const vibrations = values.slice(reactant.kind === "free" ? 1 : 0).map((square) => {
      const half = (beta * Math.sqrt(square)) / (2 * beads);
      const exponent = beads * log(half + Math.sqrt(1 + half * half));
      return -exponent - log(-expm1(-2 * exponent));
    });
    const inverseMass = this.squaredLength(vectors[0]);
    const translation = reactant.kind === "free" ? -log(2 * Math.PI * beta * inverseMass) / 2 : 0;
    return total(vibrations) + translation - beta * reactant.value;
  }

  /** ln of the classical harmonic rate times the classical partition function. */
  logClassicalFlux(): number {
    const { saddle, beta } = this;
    const vibrations = modesOf(saddle).values.slice(1);
    return (
      -log(2 * Math.PI * beta) - total(vibrations.map((square) => log(beta * Math.sqrt(square)))) - beta * saddle.value
    );
  }

  /**
   * Of a mass-weighted displacement, in plain coordinates. If those that move can translate together at no cost, what
   * counts is how far they move apart.
   */
  private squaredLength(mode: ArrayLike<number>): number {
    const { quantum } = this.system;
    const plain = quantum.map(({ mass }, k) => mode[k] / Math.sqrt(mass));
    const largest = Math.max(...plain.map(Math.abs));
    const moving = plain.map((part) => Math.abs(part) > 1e-6 * largest);
    const together = quantum.map(({ mass }, k) => (moving[k] ? Math.sqrt(mass) : 0));
    const overlaps = this.free.map((direction) => scalarProduct(together, direction));
    if (scalarProduct(overlaps, overlaps) < (1 - 1e-6) * scalarProduct(together, together))
      return total(quantum.map(({ mass }, k) => (mode[k] * mode[k]) / mass));
    const apart = Math.max(...plain) - Math.min(...plain);
    return apart * apart;
  }

  private endOf(side: Side): ValleyEnd {
    const { surface, saddle } = this;
    const scale = 1 / this.beta;
    const { trail, hasArrived } = walk(surface, justOff(saddle, side, 1e-3 * scale), { scale });
    const end = trail[trail.length - 1];
    const [isSoftest, ...others] = hasArrived ? harmonicModes(surface, end, scale) : [false, false];
    if (!others.every(Boolean)) return { ...end, kind: "fall" };
    if (isSoftest) return { ...end, kind: "well" };
    const [direction] = modesOf(end).vectors;
    const outward = total(direction.map((part, k) => part * (end.position[k] - saddle.position[k])));
    const beyond = surface(displaced(end.position, outward, direction));
    return { ...end, kind: Math.abs(beyond.value - end.value) < 1e-6 * scale ? "free" : "fall" };
  }
}
