/** Cuts through the potential of a job, over the stretch of each coordinate where something happens. */

import { bisectCenter, extent, max, range, sort } from "d3-array";
import type { Job } from "../core/dynamics/method.js";
import { brief } from "../core/job/errors.js";
import { betaOf } from "../core/job/schema.js";
import type { Vector } from "../core/kernel/algebra.js";
import { sum } from "../core/kernel/algebra.js";
import { hermitianEigensystem } from "../core/kernel/eigen.js";
import { sized } from "../core/kernel/lists.js";
import { compilePointwise } from "../core/kernel/pointwise.js";
import { type Real, real } from "../core/kernel/values.js";
import { type Bath, reorganisationEnergy } from "../core/models/bath.js";
import { TabledSurfaces } from "../core/models/electronic/tabled-surfaces.js";
import type { Model } from "../core/models/model.js";
import { hasManyVariables, MOST_WRITTEN_OUT } from "../core/models/model.js";
import { isLarge } from "../core/models/nuclear/tabled-system.js";
import { hermitianOf, potentialAt } from "../core/models/potential/potential.js";
import { total } from "../core/numerics/arrays.js";
import type { UnitChoice } from "../core/study/shown-units.js";
import { unitOf } from "../core/study/shown-units.js";
import type { Curves, Series, Spot } from "./charts/chart.js";
import { labelWith } from "./wording.js";

const MOST_CUTS = 3;
const MOST_LEVELS = 4;
const POINTS = 161;
/** From -1000 to 1000, ever more finely towards 0, since nothing says on what scale a model lives. */
const SURVEY = range(-400, 401).map((k) => 0.0123 * Math.sinh(0.03 * k + 1e-3));
/** A thermal system keeps within about this many kT of its lowest point. */
const THERMAL_REACH = 8;

/** Of a model with more states, the adiabats would take longer to draw than many a run. */
const hasAdiabats = ({ states }: Model): boolean => states <= MOST_WRITTEN_OUT;

/** The lowest adiabats and then the diabats, along variable `k`: a named coordinate, or that of a bath. */
type Cutter = (k: number, values: readonly number[]) => Float64Array[];

function energiesOf(model: Model, position: Vector, diabats: readonly number[]): { common: Real; energies: Real[] } {
  if (!isLarge(model)) {
    const potential = potentialAt(model, position, real(0));
    const { values } = hermitianEigensystem(hermitianOf(potential));
    return {
      ...potential,
      energies: [...values.slice(0, diabats.length), ...diabats.map((n) => potential.matrix[n][n])],
    };
  }
  const variables = sized([...position, ...(model.potential.isDriven ? [real(0)] : [])], hasManyVariables(model));
  const surfaces = new TabledSurfaces(model, variables);
  const { common, hamiltonian } = surfaces.potential;
  const adiabats = hasAdiabats(model) ? diabats.map((_, n) => surfaces.adiabats.energies[n]) : [];
  return { common, energies: [...adiabats, ...diabats.map((n) => hamiltonian.diagonal[n])] };
}

/** Only the first `cuts` variables may change, so that the others need no columns. */
function cutterOf(model: Model, start: readonly number[], cuts: number, levels: number): Cutter {
  const named = model.coordinates.length;
  const surfaces = compilePointwise(cuts, (free) => {
    const at = start.map((fixed, k) => free[k] ?? real(fixed));
    // A bath on a coordinate relaxes with it. Any other bath has the least energy that its collective coordinate allows.
    const stiffness = model.baths.map(reorganisationEnergy);
    const collective = model.baths.map(({ target }, b) =>
      "coordinate" in target ? at[target.coordinate].mul(2 * stiffness[b]) : at[named + b],
    );
    const { common, energies } = energiesOf(model, [...at.slice(0, named), ...collective], range(levels));
    const floor = common.add(
      sum(collective.map((value, b) => (stiffness[b] > 0 ? value.square().div(4 * stiffness[b]) : 0))),
    );
    return energies.map((energy) => energy.add(floor));
  });
  return (k, values) => surfaces(start.slice(0, cuts).map((fixed, j) => (j === k ? values : values.map(() => fixed))));
}

/** The places of the survey where a curve turns, by more than rounding. */
function turningPoints(curve: Float64Array): number[] {
  const bend = (k: number, side: number): number => {
    const rise = curve[k + side] - curve[k];
    return Math.abs(rise) > 1e-11 * Math.abs(curve[k]) + 1e-14 ? Math.sign(rise) : 0;
  };
  return range(1, curve.length - 1).filter((k) => bend(k, -1) * bend(k, 1) > 0);
}

interface Stretch {
  readonly from: number;
  readonly to: number;
  /** Higher energies are of no interest. */
  readonly ceiling: number;
}

/** The wells, barriers and crossings nearest to the start, less those that lie far up a wall. */
function featuresOf(adiabats: readonly Float64Array[], start: number): number[] {
  const [ground] = adiabats;
  const gaps = adiabats.slice(1).map((upper, n) => upper.map((energy, k) => energy - adiabats[n][k]));
  const turns = sort(new Set([...adiabats, ...gaps].flatMap(turningPoints)), (k) => Math.abs(SURVEY[k] - start)).slice(
    0,
    12,
  );
  const [lowest = 0, highest = 0] = extent(adiabats.flatMap((curve) => turns.slice(0, 3).map((k) => curve[k])));
  return turns.filter((k) => ground[k] <= lowest + 3 * (highest - lowest));
}

/** The stretch that holds those, the starting packet, and what heat can reach. */
function stretchOf(
  adiabats: readonly Float64Array[],
  start: number | undefined,
  spread: number,
  heat: number,
): Stretch {
  const [ground] = adiabats;
  const turns = featuresOf(adiabats, start ?? 0);
  const landmarks = start === undefined && turns.length > 0 ? turns : [...turns, bisectCenter(SURVEY, start ?? 0)];
  const energiesAt = (places: readonly number[], curves = adiabats): number[] =>
    curves.flatMap((curve) => places.map((k) => curve[k])).filter(Number.isFinite);
  const [lowest, highest] = [Math.min(...energiesAt(landmarks)), Math.max(...energiesAt(landmarks))];
  const reach = Math.max(...energiesAt(landmarks, [ground]), lowest + THERMAL_REACH * heat);
  const wall = (from: number, side: number): number | undefined => {
    for (let k = from; k >= 0 && k < SURVEY.length; k += side)
      if (!(ground[k] <= reach + 0.3 * (highest - lowest))) return SURVEY[k];
    return undefined;
  };
  const [first, last] = [Math.min(...landmarks), Math.max(...landmarks)];
  const low = Math.min(SURVEY[first], (start ?? SURVEY[first]) - spread);
  const high = Math.max(SURVEY[last], (start ?? SURVEY[last]) + spread);
  // Where no wall closes a side, a packet leaves as far as it came.
  const centre = turns.length > 0 ? (SURVEY[Math.min(...turns)] + SURVEY[Math.max(...turns)]) / 2 : 0;
  const open = Math.max(centre - low, high - centre) || 5;
  const walls = [wall(first, -1), wall(last, 1)];
  const [from, to] = [Math.min(low, walls[0] ?? centre - open), Math.max(high, walls[1] ?? centre + open)];
  const exits = [from, to].flatMap((end, side) => (walls[side] === undefined ? bisectCenter(SURVEY, end) : []));
  const margin = 0.08 * (to - from) + (to - from < 0.01 ? 1 : 0);
  const span = Math.max(highest, reach, ...energiesAt(exits)) - lowest;
  return { from: from - margin, to: to + margin, ceiling: span > 0 ? lowest + 1.6 * span : Number.POSITIVE_INFINITY };
}

/** A bath says on what scale it lives: its wells lie where the states pull it, and heat and zero-point motion spread it. */
function bathStretch(bath: Bath, heat: number): Stretch {
  const stiffness = 2 * reorganisationEnergy(bath);
  const pull = "entries" in bath.target ? (max(bath.target.entries, ({ value }) => Math.abs(value)) ?? 0) : 0;
  const zeroPoint = total(bath.couplings.map((c, j) => (c * c) / (2 * bath.frequencies[j])));
  const reach = stiffness * pull + 3 * Math.sqrt(Math.max(stiffness * heat, zeroPoint)) || 1;
  return { from: -reach, to: reach, ceiling: Number.POSITIVE_INFINITY };
}

/** Along the first coordinates, or the collective coordinate of a bath if there are none. The others stay at the start. */
export function potentialCharts({ model, spec }: Job, label: string, units: UnitChoice = {}): Curves[] {
  const { position, width } = spec.initial ?? {};
  const names = [...model.coordinates.map(({ name }) => name), ...model.baths.map((_, b) => `Σ c R of bath ${b}`)];
  const start = names.map((_, k) => position?.[k] ?? 0);
  const levels = Math.min(model.states, MOST_LEVELS);
  const heat = 1 / (betaOf(spec) ?? Number.POSITIVE_INFINITY);
  const cuts = Math.min(MOST_CUTS, model.coordinates.length || 1, names.length);
  const cut = cutterOf(model, start, cuts, levels);
  const nameOf = (n: number): string =>
    hasAdiabats(model) ? `adiabatic ${n}` : (model.labels?.[n] ?? `diabatic ${n}`);
  return names.slice(0, cuts).flatMap((name, k): Curves[] => {
    const { from, to, ceiling } =
      k < model.coordinates.length
        ? stretchOf(cut(k, SURVEY).slice(0, levels), position?.[k], 3 * (width?.[k] ?? 0), heat)
        : bathStretch(model.baths[0], heat);
    const places = range(POINTS).map((point) => from + ((to - from) * point) / (POINTS - 1));
    const curves = cut(k, places).slice(0, levels > 1 ? undefined : 1);
    if (!curves[0].some(Number.isFinite)) return [];
    const energy = unitOf({ energy: 1 }, units);
    const length = unitOf(k < model.coordinates.length ? { length: 1 } : { energy: 1 }, units);
    const series = curves.map(
      (energies, n): Series<Spot> => ({
        label: levels === 1 || n > levels ? "" : n < levels ? nameOf(n) : "diabatic",
        colour: n < levels ? n : "grey",
        dashes: n < levels ? 0 : 1,
        items: places.map((x, point) => ({
          x: x / length.size,
          mean: Number.isFinite(energies[point]) ? energies[point] / energy.size : null,
          stderr: 0,
        })),
      }),
    );
    const others = model.coordinates.flatMap((other, j) =>
      j === k ? [] : `${other.name} = ${brief(start[j] / length.size)}`,
    );
    const notes = [
      label,
      others.length > 3 ? "the other coordinates at their start" : others.join(", "),
      model.solvent && "without the water",
      model.potential.isDriven && "at time 0",
      levels < model.states && `${levels} of ${model.states} states`,
    ];
    return [
      {
        kind: "curves",
        title: "Potential",
        valueLabel: labelWith("Potential energy", energy),
        subtitle: notes.filter(Boolean).join("; "),
        xLabel: labelWith(name, length),
        style: "band",
        series,
        isOrdered: false,
        including: [],
        ceiling: ceiling / energy.size,
        mark: position?.[k] === undefined ? undefined : { x: position[k] / length.size, label: "start" },
      },
    ];
  });
}
