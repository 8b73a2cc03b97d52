/** Thermal averages and correlation functions as sums over the levels, one level at a time. */

import { coordinateAxis, populationCorrelationAxes, stateAxis, timeAxis } from "../../../dynamics/axes.js";
import { type Grid, resultAxis } from "../../../dynamics/grids/grid.js";
import { type GridAxis, spacingOf, valuesOf } from "../../../dynamics/ranges.js";
import type { Axis } from "../../../estimators/result.js";
import type { Tally } from "../../../estimators/tally.js";
import type { TimeGrid } from "../../../job/schema.js";
import { expm1 } from "../../../kernel/elementary/exponential.js";
import { compilePointwise } from "../../../kernel/pointwise.js";
import { exp } from "../../../kernel/scalar.js";
import { select } from "../../../kernel/values.js";
import type { Model } from "../../../models/model.js";
import { total } from "../../../numerics/arrays.js";
import type { DenseEigensystem } from "../../../numerics/dense-eigen.js";
import { inner, phases } from "../../../numerics/fields.js";

/** A level with a smaller share of the population changes no digit. */
const NEGLIGIBLE = 1e-18;

export interface Thermal {
  readonly model: Model;
  readonly axes: readonly GridAxis[];
  readonly beta: number;
  /** The coordinate whose density is reported, if there is one. */
  readonly coordinate: number | undefined;
  readonly time: TimeGrid | undefined;
}

export function thermalAxes({ model, axes, coordinate, time }: Thermal): Record<string, Axis[]> {
  const densities = (k: number): Record<string, Axis[]> => {
    const axis = resultAxis("position", model.coordinates[k].name, valuesOf(axes[k]));
    return { density: [axis], "state-density": [stateAxis(model), axis] };
  };
  return {
    energy: [],
    "diabatic-population": [stateAxis(model)],
    position: [coordinateAxis(model)],
    ...(coordinate !== undefined && densities(coordinate)),
    ...(time && {
      "position-correlation": [timeAxis(time), coordinateAxis(model)],
      "population-correlation": populationCorrelationAxes(model, time),
      "kubo-population-correlation": populationCorrelationAxes(model, time).slice(0, -1),
    }),
  };
}

export class LevelSums {
  /** The thermal population of each level. */
  readonly weights: Float64Array;
  /** The mean of exp(-lambda gap) over lambda from 0 to beta, given beta times the gap. */
  private readonly smear = compilePointwise(1, ([x]) => [select(x.equals(0), 1, expm1(x.neg()).div(x).neg())]);

  constructor(
    private readonly thermal: Thermal,
    private readonly grid: Grid,
    private readonly levels: DenseEigensystem,
  ) {
    const factors = levels.values.map((energy) => exp(-thermal.beta * (energy - levels.values[0])));
    const partition = total(factors);
    this.weights = factors.map((factor) => factor / partition);
  }

  add(level: number, sums: Tally): void {
    const { grid } = this;
    const { coordinate, time } = this.thermal;
    const weight = this.weights[level];
    if (weight < NEGLIGIBLE) return;
    sums.energy[0] += weight * this.levels.values[level];
    for (const [cell, amplitude] of this.levels.vectors[level].entries()) {
      const [state, point, share] = [Math.floor(cell / grid.size), cell % grid.size, weight * amplitude * amplitude];
      sums["diabatic-population"][state] += share;
      for (const [k, positions] of grid.positions.entries()) sums.position[k] += share * positions[point];
      if (coordinate === undefined) continue;
      const [axis, place] = [grid.axes[coordinate], grid.placeOf(point, coordinate)];
      sums.density[place] += share / spacingOf(axis);
      sums["state-density"][state * axis.points + place] += share / spacingOf(axis);
    }
    if (time) this.correlate(level, time, sums);
  }

  private correlate(level: number, { intervals, every }: TimeGrid, sums: Tally): void {
    const { model, beta } = this.thermal;
    const { values, vectors } = this.levels;
    const { size, positions } = this.grid;
    const [weight, own] = [this.weights[level], vectors[level]];
    const gaps = values.map((energy) => energy - values[level]);
    // The Kubo transform is symmetric in its two levels, so each pair is counted twice at its lower one.
    const [smeared] = this.smear([gaps.map((gap) => beta * Math.abs(gap))]);
    const kubo = smeared.map((mean, other) => weight * mean * (1 + Math.sign(other - level)));

    const rowOf = (image: Float64Array): Float64Array => Float64Array.from(vectors, (vector) => inner(image, vector));
    const projectors = Array.from({ length: model.states }, (_, n) =>
      Float64Array.from(vectors, (vector) => inner(own.subarray(n * size, (n + 1) * size), vector.subarray(n * size))),
    );
    const displacements = positions.map((x) => rowOf(own.map((amplitude, cell) => amplitude * x[cell % size])));
    const squares = displacements.map((row) => row.map((element) => element * element));
    const pairs = projectors.flatMap((first) =>
      projectors.map((second) => first.map((element, k) => element * second[k])),
    );

    for (let output = 0; output <= intervals; output++) {
      const { re, im } = phases(gaps.map((gap) => gap * output * every));
      const symmetric = re.map((cosine, other) => cosine * kubo[other]);
      for (const [k, square] of squares.entries()) {
        sums["position-correlation"][output * squares.length + k] += inner(square, symmetric);
      }
      for (const [k, pair] of pairs.entries()) {
        const cell = output * pairs.length + k;
        sums["kubo-population-correlation"][cell] += inner(pair, symmetric);
        sums["population-correlation"][2 * cell] += weight * inner(pair, re);
        sums["population-correlation"][2 * cell + 1] += weight * inner(pair, im);
      }
    }
  }
}
