/** The initial wave function: a Gaussian packet times an electronic state. */

import { math } from "../../formulas/math.js";
import { dot, sum } from "../../kernel/algebra.js";
import { Complex } from "../../kernel/complex.js";
import { exp } from "../../kernel/elementary/exponential.js";
import { compilePointwise } from "../../kernel/pointwise.js";
import type { InitialConditions } from "../../models/initial.js";
import { total } from "../../numerics/arrays.js";
import { ComplexNumber } from "../../numerics/complex-number.js";
import type { ComplexField } from "../../numerics/fft.js";
import { TIE } from "../trajectories/degeneracy.js";
import type { Grid } from "./grid.js";
import type { GridSurfaces, StateOnGrid, Wavefunction } from "./surfaces.js";
import { onState } from "./surfaces.js";

/** A unit vector. */
export function gaussian(grid: Grid, { position, momentum, width = [] }: InitialConditions): ComplexField {
  const [re, im] = compilePointwise(position.length, (point) => {
    const offsets = math("point - position", { point, position });
    const envelope = exp(
      sum(math("(offsets / (2 * width))^2", { offsets, width: width.slice(0, point.length) })).neg(),
    );
    const value = Complex.phase(dot(offsets, momentum)).scale(envelope);
    return [value.re, value.im];
  })(grid.positions);
  const norm = Math.sqrt(total(re.map((value, k) => value * value + im[k] * im[k])));
  return { re: re.map((value) => value / norm), im: im.map((value) => value / norm) };
}

/**
 * Visits every point with its neighbour towards the centre, which has been visited before. A state that takes its sign from
 * that neighbour is continuous over the packet, and the cut that a conical intersection forces runs away from the packet.
 */
export function walkOutward(
  grid: Grid,
  centre: readonly number[],
  visit: (point: number, inward: number) => void,
): void {
  const middle = grid.axes.map(({ from, to, points }, k) =>
    Math.min(points - 1, Math.round(((centre[k] - from) / (to - from)) * points)),
  );
  const offsetsOf = (point: number): number[] => middle.map((place, k) => grid.placeOf(point, k) - place);
  const rings = Int32Array.from({ length: grid.size }, (_, point) => Math.max(...offsetsOf(point).map(Math.abs)));
  for (const point of Int32Array.from(rings.keys())
    .sort((a, b) => rings[a] - rings[b])
    .subarray(1)) {
    const inward =
      point - total(offsetsOf(point).map((offset, k) => Math.trunc((1.99 * offset) / rings[point]) * grid.strides[k]));
    visit(point, inward);
  }
}

/**
 * The components of an adiabatic state that is continuous over the packet. That takes a choice of sign or phase at each point, and in
 * a degenerate level the projection of the neighbour's state on the level.
 */
function continuous(
  grid: Grid,
  { energies, vectors }: GridSurfaces,
  state: number,
  centre: readonly number[],
): StateOnGrid {
  const aligned = vectors[state].map(({ re, im }) => ({ re: re.slice(), im: im?.slice() }));
  const levelAt = (point: number): StateOnGrid[] => {
    const resolution = TIE * Math.max(...energies.map((values) => Math.abs(values[point])));
    return vectors.filter((_, n) => Math.abs(energies[n][point] - energies[state][point]) <= resolution);
  };
  const at = (vector: StateOnGrid, point: number): ComplexNumber[] =>
    vector.map(({ re, im }) => new ComplexNumber(re[point], im?.[point] ?? 0));
  const sumOf = (terms: readonly ComplexNumber[]): ComplexNumber => terms.reduce((a, b) => a.add(b));
  walkOutward(grid, centre, (point, inward) => {
    const neighbour = at(aligned, inward);
    const level = (levelAt(inward).length > 1 ? levelAt(point) : [vectors[state]]).map((vector) => at(vector, point));
    const overlaps = level.map((vector) =>
      sumOf(vector.map((c, k) => new ComplexNumber(c.re, -c.im).mul(neighbour[k]))),
    );
    const norm = Math.sqrt(total(overlaps.map(({ re, im }) => re * re + im * im)));
    if (!(norm > 1e-100)) return;
    const shares = overlaps.map(({ re, im }) => new ComplexNumber(re / norm, im / norm));
    for (const [k, { re, im }] of aligned.entries()) {
      const component = sumOf(level.map((vector, n) => vector[k].mul(shares[n])));
      re[point] = component.re;
      if (im) im[point] = component.im;
    }
  });
  return aligned;
}

export function initialPacket(grid: Grid, surfaces: GridSurfaces, initial: InitialConditions): Wavefunction {
  const { re, im } = gaussian(grid, initial);
  if ("amplitudes" in initial.state) {
    return initial.state.amplitudes.map(([a, b]) => ({
      re: re.map((value, k) => a * value - b * im[k]),
      im: im.map((value, k) => a * value + b * re[k]),
    }));
  }
  return onState({ re, im }, continuous(grid, surfaces, initial.state.adiabatic, initial.position));
}
