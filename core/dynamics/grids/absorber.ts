/**
 * Layers at the ends of a grid that swallow what leaves, by Manolopoulos's potential (J. Chem. Phys. 117, 9552). It lets
 * nothing through, and has no parameter but its width.
 */
import * as z from "zod";
import { brief, JobError, type Path } from "../../job/errors.js";
import { mustBe, namesTo, quantity, section } from "../../job/fields.js";
import { atan, exp } from "../../kernel/scalar.js";
import { placeOfCoordinate } from "../../models/coordinates.js";
import type { Model } from "../../models/model.js";
import { type GridAxis, spacingOf } from "../ranges.js";
import type { Grid } from "./grid.js";
import { amplitudeOn, type GridSurfaces, type Wavefunction } from "./surfaces.js";

const width = quantity("length", "positive");
const ends = section("an end of an axis", {
  lower: width.optional().describe("The width of the layer at the lower end"),
  upper: width.optional().describe("The width of the layer at the upper end"),
});

export const absorberDeclaration = namesTo(
  z.union([width, ends], { error: mustBe("a width, or one for either end such as { upper: 4 }") }),
  "{ x: 4 }",
);

export interface Layer {
  readonly axis: number;
  readonly width: number;
  /** 1 at the upper end, and -1 at the lower. */
  readonly side: number;
}

/** The pole of the potential, in its own variable. */
const POLE = 2.62206;
/** Less than this share of the packet earns no warning. */
export const NOTICEABLE_LOSS = 1e-3;

export function layersOf(
  widths: z.output<typeof absorberDeclaration>,
  { coordinates }: Model,
  axes: readonly GridAxis[],
  path: Path,
): Layer[] {
  return Object.entries(widths).flatMap(([name, given]) => {
    const axis = placeOfCoordinate(
      coordinates.map((coordinate) => coordinate.name),
      name,
      [...path, name],
    );
    const { lower = 0, upper = 0 } = typeof given === "number" ? { lower: given, upper: given } : given;
    if (lower + upper >= axes[axis].to - axes[axis].from)
      throw new JobError([...path, name], "covers the whole axis. Narrow it, or widen the grid.");
    return [
      { axis, width: lower, side: -1 },
      { axis, width: upper, side: 1 },
    ].filter((layer) => layer.width > 0);
  });
}

/** How far a position is into a layer, from 0 to 1. */
export function depthIn({ axis, width, side }: Layer, axes: readonly GridAxis[], x: number): number {
  return 1 - (side > 0 ? axes[axis].to - x : x - axes[axis].from) / width;
}

export class Absorber {
  /** What has gone, from each diabatic state, and from each adiabatic state above and below the divide. */
  readonly lost: Readonly<Record<"diabatic" | "above" | "below", Float64Array>>;
  /** For each layer what it took, and the real and imaginary part of conj(psi) times its neighbour's, weighted alike. */
  readonly waves: Float64Array;
  /** For each layer its points, and what a step leaves of the amplitude there. */
  private readonly masks: { points: Int32Array; kept: Float64Array }[];

  /** `above` is the share of each point that lies above the divide. */
  constructor(
    private readonly layers: readonly Layer[],
    private readonly grid: Grid,
    private readonly surfaces: GridSurfaces,
    private readonly above: Float64Array,
    { states, coordinates }: Model,
    dt: number,
  ) {
    this.lost = {
      diabatic: new Float64Array(states),
      above: new Float64Array(states),
      below: new Float64Array(states),
    };
    this.waves = new Float64Array(3 * layers.length);
    this.masks = layers.map((layer) => {
      const depthOf = (point: number): number => depthIn(layer, grid.axes, grid.positions[layer.axis][point]);
      const points = new Int32Array(grid.size).map((_, point) => point).filter((point) => depthOf(point) > 0);
      const scale = (2 * Math.PI * Math.PI) / (coordinates[layer.axis].mass * layer.width * layer.width);
      const keptAt = (s: number): number =>
        exp(
          -Math.min(700, ((4 * dt * scale) / (POLE * POLE)) * (1 / ((1 - s) * (1 - s)) + 1 / ((1 + s) * (1 + s)) - 2)),
        );
      return { points, kept: Float64Array.from(points, (point) => keptAt(depthOf(point))) };
    });
  }

  /** For one step, on a wave function in position space whose squared norm is the number of points. */
  absorb(psi: Wavefunction): void {
    const { grid, lost, waves } = this;
    for (const [l, { points, kept }] of this.masks.entries()) {
      const { axis, side } = this.layers[l];
      const inward = -side * grid.strides[axis];
      for (const [k, point] of points.entries()) {
        const share = (1 - kept[k] * kept[k]) / grid.size;
        for (const [n, { re, im }] of psi.entries()) {
          const [x, y] = amplitudeOn(this.surfaces.vectors[n], psi, point);
          const [taken, onState] = [share * (re[point] * re[point] + im[point] * im[point]), share * (x * x + y * y)];
          lost.diabatic[n] += taken;
          lost.above[n] += onState * this.above[point];
          lost.below[n] += onState * (1 - this.above[point]);
          waves[3 * l] += taken;
          waves[3 * l + 1] += share * (re[point] * re[point + inward] + im[point] * im[point + inward]);
          waves[3 * l + 2] += share * (re[point] * im[point + inward] - im[point] * re[point + inward]);
        }
        for (const { re, im } of psi) {
          re[point] *= kept[k];
          im[point] *= kept[k];
        }
      }
    }
  }
}

/** A layer reflects under 1% of a wave that is no longer than it is wide. */
export function reflectionWarnings(
  layers: readonly Layer[],
  waves: Float64Array,
  axes: readonly GridAxis[],
  { coordinates }: Model,
): string[] {
  return layers.flatMap(({ axis, width }, l) => {
    const [taken, re, im] = waves.subarray(3 * l);
    const wavelength = (2 * Math.PI * spacingOf(axes[axis])) / (re > 0 ? atan(Math.abs(im) / re) : Math.PI / 2);
    const { name } = coordinates[axis];
    return taken > NOTICEABLE_LOSS && wavelength > width
      ? `The packet meets the absorbing layer in ${name} with a wavelength of ${brief(wavelength, 2)}, so part of it is reflected. Make method.absorb.${name} wider than that.`
      : [];
  });
}
