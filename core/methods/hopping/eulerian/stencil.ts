/**
 * Upwind finite volumes for the two Liouville equations (Eqs. 25-30), with the two levels in the two lanes of a vector.
 * One layer of cells around the grid takes what flows out, and is emptied. As the limiter gives an empty cell beside an
 * empty one no slope, that single layer is enough, and one sweep through memory needs no special case at the edges.
 */
import { math } from "../../../formulas/math.js";
import { entry, repeat } from "../../../kernel/control.js";
import { LaneArray, Table } from "../../../kernel/memory.js";
import { compilePaired, type PairedKernel } from "../../../kernel/paired.js";
import { type Index, index, type Real, real, select } from "../../../kernel/values.js";
import { type Mesh, paddedCount } from "./mesh.js";

/** Half the monotonised central slope (Eq. 26), from the differences behind and ahead of a cell. */
function halfSlope(behind: Real, ahead: Real): Real {
  return math("max(min((a + b) / 4, max(min(a, b), 0)), min(max(a, b), 0))", { a: behind, b: ahead });
}

/** The same on plain numbers, for the few faces at which mass hops. Those are visited outside the kernel. */
function plainHalfSlope(behind: number, ahead: number): number {
  if (!(behind * ahead > 0)) return 0;
  const [central, least] = [(behind + ahead) * 0.25, Math.abs(behind) < Math.abs(ahead) ? behind : ahead];
  return Math.abs(central) < Math.abs(least) ? central : least;
}

/** The mass on a face as its upwind cell, at `at`, gives it. The downwind cell is `onward` further. */
export function faceValue(masses: Float64Array, at: number, onward: number, order: number): number {
  const own = masses[at];
  return order === 1 ? own : own + plainHalfSlope(own - masses[at - onward], masses[at + onward] - own);
}

/** What crosses the face between cells 0 and 1 along an axis, in the direction of rising index. */
function transfer(massAt: (offset: number) => Real, courant: Real, order: number): Real {
  const rising = courant.greaterThan(0);
  const [behind, own, ahead] = [-1, 0, 1].map((offset) => select(rising, massAt(offset), massAt(1 - offset)));
  return courant.mul(order === 1 ? own : own.add(halfSlope(own.sub(behind), ahead.sub(own))));
}

interface Arrays {
  /** The masses, and those of the stage. Each has `margin` empty cells at either end. */
  readonly sides: readonly LaneArray[];
  /** For each momentum axis, the Courant number at every padded position. */
  readonly momentumCourants: readonly LaneArray[];
  readonly outflow: LaneArray;
}

function traceStages(mesh: Mesh, dt: number, order: number, margin: number): Arrays {
  const { axes, strides, sliceSize } = mesh;
  const dimensions = axes.length / 2;
  const sides = [0, 1].map(() => new LaneArray(paddedCount(axes) + 2 * margin));
  const momentumCourants = mesh.momentumSpeeds.map(() => new LaneArray(paddedCount(axes) / sliceSize));
  const outflow = new LaneArray(1);
  // What crossed the lower face of each cell along an axis, left there by the neighbour before it.
  const entering = strides.map((stride) => new LaneArray(stride));
  const inside = axes.map(({ points }) => new Table([0, ...Array.from({ length: points }, () => 1), 0]));
  const positionCourants = mesh.positionSpeeds.map((speeds) => {
    const padded = Array.from({ length: sliceSize }, () => 0);
    for (const [cell, place] of mesh.momentum.places.entries()) padded[place] = speeds[cell] * dt;
    return new Table(padded);
  });
  const flat = (places: readonly Index[], first: number, end: number): Index =>
    places
      .slice(first, end)
      .reduce((sum, place, k) => sum.add(place.mul(strides[first + k] / strides[end - 1])), index(0));

  const stage = (from: LaneArray, to: LaneArray, averaged: boolean): void => {
    const update = (places: readonly Index[], alongMomenta: readonly Real[], isInside: Real): Real => {
      const cell = flat(places, 0, axes.length);
      const courants = [
        ...positionCourants.map((table) => table.get(flat(places, dimensions, axes.length))),
        ...alongMomenta,
      ];
      const own = from.get(cell.add(margin));
      const moved = courants.reduce((mass, courant, k) => {
        const near = [-1, 0, 1, 2].map((offset) =>
          offset === 0 ? own : from.get(cell.add(margin + offset * strides[k])),
        );
        const [leaving, slot] = [
          transfer((offset) => near[offset + 1], courant, order),
          flat(places, k + 1, axes.length),
        ];
        const gained = entering[k].get(slot).sub(leaving);
        entering[k].set(slot, leaving);
        return mass.add(gained);
      }, own);
      const kept = moved.mul(isInside);
      to.set(cell.add(margin), averaged ? kept.add(to.get(cell.add(margin))).mul(0.5) : kept);
      return moved.sub(kept);
    };
    const sweep = (places: readonly Index[], alongMomenta: readonly Real[], isInside: Real): Real => {
      const k = places.length;
      if (k === axes.length) return update(places, alongMomenta, isInside);
      const here =
        k === dimensions ? momentumCourants.map((array) => array.get(flat(places, 0, dimensions))) : alongMomenta;
      return repeat(axes[k].points + 2, real(0), (lost, place) =>
        lost.add(sweep([...places, place], here, isInside.mul(inside[k].get(place)))),
      );
    };
    outflow.set(0, sweep([], [], real(1)));
  };
  entry("predict", () => stage(sides[0], sides[1], false));
  if (order === 2) entry("correct", () => stage(sides[1], sides[0], true));
  return { sides, momentumCourants, outflow };
}

/** Masses lie in pairs, the lower level first: that of padded cell c on level n is at `origin + 2 c + n`. */
export class Stencil {
  readonly masses: Float64Array;
  readonly predicted: Float64Array;
  readonly origin: number;
  private readonly kernel: PairedKernel;
  private readonly outflow: Float64Array;

  constructor(mesh: Mesh, dt: number, order: number) {
    const margin = 2 * mesh.strides[0];
    const { kernel, handles } = compilePaired(() => traceStages(mesh, dt, order, margin));
    this.kernel = kernel;
    this.origin = 2 * margin;
    [this.masses, this.predicted] = handles.sides.map(kernel.view);
    this.outflow = kernel.view(handles.outflow);
    for (const [k, array] of handles.momentumCourants.entries()) {
      const courants = kernel.view(array);
      for (const [cell, place] of mesh.position.places.entries()) {
        for (const level of [0, 1]) courants[2 * place + level] = mesh.momentumSpeeds[k][level][cell] * dt;
      }
    }
  }

  /** Sets `predicted` to a forward Euler step of `masses`, and returns what flows out of each level. */
  predict(): number[] {
    this.kernel.run("predict");
    return [...this.outflow];
  }

  /** Sets `masses` to their mean with a forward Euler step of `predicted`, and returns what flows out in that step. */
  correct(): number[] {
    this.kernel.run("correct");
    return [...this.outflow];
  }
}
